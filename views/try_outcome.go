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
	switch {
	case j.Err != nil:
		return Bad, "Error"
	case j.Loop:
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

// Brief returns the journey for a place that shows no trace. A loop among the
// internal rules, which only the trace reveals, counts as a loop there too.
func (j *Journey) Brief() resolver.Journey {
	brief := j.Journey
	brief.Loop = brief.Loop || j.loopsInside()
	return brief
}

func (j *Journey) outcome() (Tone, string) { return lastOutcome(j.Brief()) }

// loopsInside reports whether the last hop's rules hand the request round for ever, unseen by the browser.
func (j *Journey) loopsInside() bool {
	lastTrace := j.Traces[len(j.Traces)-1]
	return slices.ContainsFunc(lastTrace, func(s resolver.Step) bool { return s.Kind == resolver.StepLoop })
}

func (j *Journey) headline() string {
	last := j.Last()
	switch {
	case j.Err != nil:
		return "A rule fails on this URL"
	case j.Loop:
		return "The redirects never end"
	case j.loopsInside():
		return "The rules hand this URL round in a circle"
	case last.Result.Kind == resolver.Found:
		return pageName(last.Result.Path, j.Page)
	case last.Result.Kind == resolver.Redirect:
		return "Redirects to a host that no rule knows"
	case last.Result.Kind == resolver.Star:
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
