package impact

import (
	"fmt"

	"github.com/waymark/waymark/resolver"
)

// An End is how a visit ends, once its redirects have been followed.
type End string

// The ends of a visit.
const (
	Page    End = "page"
	Missing End = "missing"
	Leaves  End = "leaves" // for a host that no rule knows
	Loop    End = "loop"
	Failure End = "error" // a rule cannot be run
)

// An Outcome is where a URL leads or, in a row about a link, that link.
type Outcome struct {
	End      End    `json:"end,omitempty"`
	Path     string `json:"path,omitempty"`     // the page, or the path that is missing
	Status   int    `json:"status,omitempty"`   // of the first redirect, if there is one
	Location string `json:"location,omitempty"` // of the first redirect
	Link     string `json:"link,omitempty"`
}

// works reports whether a visitor gets somewhere.
func (o Outcome) works() bool { return o.End == Page || o.End == Leaves }

// String describes the outcome in a few words.
func (o Outcome) String() string {
	end := map[End]string{Page: o.Path, Missing: "not found (" + o.Path + ")", Loop: "a loop", Failure: "an error"}[o.End]
	switch {
	case o.End == "":
		return o.Link
	case o.Location == "":
		return end
	case o.End == Leaves:
		return fmt.Sprintf("%d to %s", o.Status, o.Location)
	}
	return fmt.Sprintf("%d to %s, then %s", o.Status, o.Location, end)
}

// outcomeOf goes on from the first answer to a request.
func outcomeOf(r *resolver.Resolver, req resolver.Request, result resolver.Result, err error) Outcome {
	var o Outcome
	loop := false
	if result.Kind == resolver.Redirect {
		journey := r.Follow(req)
		o.Status, o.Location = result.Status, journey.Hops[0].Location
		result, loop, err = journey.Last().Result, journey.Loop, journey.Err
	}
	switch {
	case loop:
		o.End = Loop
	case err != nil:
		o.End = Failure
	case result.Kind == resolver.Redirect:
		o.End = Leaves
	case result.Kind == resolver.Found:
		o.End, o.Path = Page, result.Path
	default:
		o.End, o.Path = Missing, result.Path
	}
	return o
}

func linkOf(r *resolver.Resolver, page string) Outcome {
	link, err := r.Link(resolver.PagePath(page), resolver.Request{})
	if err != nil {
		return Outcome{End: Failure}
	}
	return Outcome{Link: link}
}

// judge names the difference between two outcomes of one URL.
//
// A site may have been imported without its pages, so a URL that is missing on
// both sides still counts if it is sent elsewhere, or no longer redirects.
func judge(before, after Outcome) (kind Kind, differs bool) {
	switch {
	case before == after:
		return "", false
	case after.works():
		// A URL that merely begins to work is no harm.
		return Retargeted, before.works() || before.Location != after.Location || before.Path != after.Path
	case before.works(), before.Location != "" && after.Location == "", before.End == Missing && after.End != Missing:
		return Broken, true
	}
	return Retargeted, true
}
