package views

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// A Journey is where a URL leads, hop by hop.
type Journey struct {
	resolver.Journey
	Traces   []resolver.Trace // one for each hop
	Page     *resolver.Node   // where it ends, if at a node
	Nearest  string           // if it finds no page, the page that the longest beginning of its URL leads to
	Types    Types
	Provider string // of the resource where it ends, if that is mounted
	Offer    CheckOffer
}

// hopOutcome names one answer, for a badge.
func hopOutcome(result resolver.Result) (Tone, string) {
	switch result.Kind {
	case resolver.Found:
		return Good, "Found"
	case resolver.Missing:
		return Bad, "Not found"
	case resolver.Star:
		return Info, "Placeholder"
	case resolver.Redirect:
		return Info, strconv.Itoa(result.Status)
	}
	return Bad, "Error"
}

// lastOutcome names how a journey ends, for a badge.
func lastOutcome(j resolver.Journey) (Tone, string) {
	switch j.End() {
	case resolver.EndError:
		return Bad, "Error"
	case resolver.EndLoop:
		return Bad, "Loop"
	}
	return hopOutcome(j.Last().Result)
}

// firstOutcome is lastOutcome, but shows a redirect that ends well as a redirect.
func firstOutcome(j resolver.Journey) (Tone, string) {
	if tone, text := lastOutcome(j); tone == Bad {
		return tone, text
	}
	return hopOutcome(j.Hops[0].Result)
}

// Brief returns the journey without its traces, and with Loop set for a loop among
// the internal rules too.
func (j *Journey) Brief() resolver.Journey {
	brief := j.Journey
	brief.Loop = j.End() == resolver.EndLoop
	return brief
}

func (j *Journey) outcome() (Tone, string) { return lastOutcome(j.Journey) }

func (j *Journey) headline() string {
	switch j.End() {
	case resolver.EndError:
		return "A rule fails on this URL"
	case resolver.EndLoop:
		if j.Loop {
			return "The redirects never end"
		}
		return "The rules hand this URL round in a circle"
	case resolver.EndFound:
		return pageName(j.Last().Result.Path, j.Page)
	case resolver.EndLeaves:
		return "Redirects to a host that no rule knows"
	case resolver.EndStar:
		return "Stands for a page yet to be created"
	}
	return "No page has this URL"
}

func (j *Journey) announcement() string {
	_, outcome := j.outcome()
	return outcome + ": " + j.headline()
}

func pageName(path string, page *resolver.Node) string {
	return cmp.Or(page.Title(), page.Name(), path)
}

func pathParameters(result resolver.Result) string {
	var text strings.Builder
	for _, name := range slices.Sorted(maps.Keys(result.Params)) {
		fmt.Fprintf(&text, ";%s=%s", name, result.Params[name])
	}
	return text.String()
}
