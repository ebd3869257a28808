package impact

import (
	"fmt"

	"github.com/waymark/waymark/resolver"
)

// An End is how a request ends, once its redirects have been followed.
type End string

// The ways in which a request can end.
const (
	Page    End = "page"
	Missing End = "missing"
	Leaves  End = "leaves" // for a host that no rule knows
	Loop    End = "loop"   // of redirects, or of internal rules
	Failure End = "error"  // a rule cannot be run
)

// An Outcome is where a URL leads or, in a row about a link, that link.
type Outcome struct {
	End      End    `json:"end,omitempty"`
	Path     string `json:"path,omitempty"`     // the page, or the path that is missing
	Status   int    `json:"status,omitempty"`   // of the first redirect, if there is one
	Location string `json:"location,omitempty"` // of the first redirect
	Link     string `json:"link,omitempty"`
	// PathInfo is the selectors, extension and suffix with which the page is opened.
	// A row has it only if both outcomes are pages, and they differ in it.
	PathInfo string `json:"pathInfo,omitempty"`
}

// works reports whether a visitor gets somewhere.
func (o Outcome) works() bool { return o.End == Page || o.End == Leaves }

// String describes the outcome in a few words.
func (o Outcome) String() string {
	switch {
	case o.End == "":
		return o.Link
	case o.Location == "":
		return o.describeEnd()
	case o.End == Leaves:
		return fmt.Sprintf("%d to %s", o.Status, o.Location)
	}
	return fmt.Sprintf("%d to %s, then %s", o.Status, o.Location, o.describeEnd())
}

func (o Outcome) describeEnd() string {
	switch o.End {
	case Page:
		return o.Path
	case Missing:
		return "not found (" + o.Path + ")"
	case Loop:
		return "a loop"
	case Failure:
		return "an error"
	}
	return ""
}

// outcomeOf returns where a request leads.
func outcomeOf(r *resolver.Resolver, req resolver.Request) Outcome {
	result, err := r.Resolve(req)
	if err != nil {
		return Outcome{End: Failure}
	}
	return outcomeFrom(r, req, result)
}

// outcomeFrom is outcomeOf for a request whose first result is known. Most
// results are final, and are not resolved a second time.
func outcomeFrom(r *resolver.Resolver, req resolver.Request, first resolver.Result) Outcome {
	if r.IsFinal(first) {
		return summarize(resolver.Journey{Hops: []resolver.Hop{{Result: first}}})
	}
	return summarize(r.Follow(req))
}

func summarize(journey resolver.Journey) Outcome {
	first := &journey.Hops[0]
	outcome := Outcome{Status: first.Result.Status, Location: first.Location}
	switch journey.End() {
	case resolver.EndFound:
		outcome.End = Page
		outcome.Path = journey.Last().Result.Path
	case resolver.EndMissing, resolver.EndStar:
		outcome.End = Missing
		outcome.Path = journey.Last().Result.Path
	case resolver.EndLeaves:
		outcome.End = Leaves
	case resolver.EndLoop:
		outcome.End = Loop
	case resolver.EndError:
		outcome.End = Failure
	}
	return outcome
}

// linkOf returns a page's best link, as an outcome.
func linkOf(r *resolver.Resolver, page string) Outcome {
	link, err := r.Link(resolver.PagePath(page), resolver.Request{})
	if err != nil {
		return Outcome{End: Failure}
	}
	return Outcome{Link: link}
}

// classify names the difference between two outcomes of one URL, and reports
// whether it is worth a row.
func classify(before, after Outcome) (kind Kind, differs bool) {
	if before == after {
		return "", false
	}
	if after.works() {
		// A URL that merely begins to work does no harm.
		sameTarget := before.Location == after.Location && before.Path == after.Path
		return Retargeted, before.works() || !sameTarget
	}
	// A site may have been imported without its pages. So a URL that finds no page
	// in either version still counts if it is sent elsewhere, or no longer redirects.
	lostRedirect := before.Location != "" && after.Location == ""
	worseThanMissing := before.End == Missing && after.End != Missing
	if before.works() || lostRedirect || worseThanMissing {
		return Broken, true
	}
	return Retargeted, true
}
