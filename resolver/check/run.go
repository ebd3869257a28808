package check

import (
	"fmt"

	"github.com/waymark/waymark/resolver"
)

// A Verdict is a check with what really happens.
type Verdict struct {
	Check
	Passed bool   `json:"passed"`
	Got    string `json:"got"` // in a few words that go on from "it"
}

// Run puts the check to its own environment of a snapshot.
func (c Check) Run(snapshot *resolver.Snapshot) Verdict {
	site, err := snapshot.Resolver(c.Environment)
	if err != nil {
		return c.unanswered(err)
	}
	if err := c.Validate(); err != nil {
		return c.unanswered(err)
	}
	req, _ := c.Request() // Validate has parsed it
	if c.Page != "" {
		link, err := site.Link(c.Page, req)
		if err != nil {
			return c.unanswered(err)
		}
		return Verdict{c, link == c.Expect, "has the link " + link}
	}
	journey := site.Follow(req)
	if journey.Err != nil && len(journey.Hops) == 1 {
		return c.unanswered(journey.Err)
	}
	return Verdict{c, c.metBy(journey), describe(journey)}
}

func (c Check) unanswered(err error) Verdict {
	return Verdict{c, false, "cannot be answered: " + err.Error()}
}

func (c Check) metBy(journey resolver.Journey) bool {
	first, end := journey.Hops[0], journey.Last().Result
	status := map[resolver.Kind]int{resolver.Found: 200, resolver.Missing: 404, resolver.Redirect: first.Result.Status}[first.Result.Kind]
	switch {
	case c.Status != 0 && c.Status != status:
		return false
	case c.Expect == Missing:
		return first.Result.Kind == resolver.Missing
	case first.Result.Kind == resolver.Redirect:
		if c.Expect == first.Result.Target || c.Expect == first.Location || c.Expect == first.Request.Origin()+first.Location {
			return true
		}
	}
	return end.Kind == resolver.Found && c.Expect == end.Path
}

func describe(journey resolver.Journey) string {
	first, last := journey.Hops[0], journey.Last().Result
	end := map[resolver.Kind]string{
		resolver.Found: "reaches " + last.Path, resolver.Missing: "is not found", resolver.Star: "stands for a page to come",
	}[last.Kind]
	if first.Result.Kind != resolver.Redirect {
		return end
	}
	redirect := fmt.Sprintf("redirects (%d) to %s", first.Result.Status, first.Location)
	switch {
	case journey.Loop:
		return redirect + ", and then loops"
	case end != "":
		return redirect + ", and then " + end
	}
	return redirect
}

// Expecting returns the check that a URL keeps doing what it does now.
func Expecting(site *resolver.Resolver, url string, header resolver.Header) (Check, error) {
	c := Check{Environment: site.Name(), URL: url, Header: header, Expect: Missing}
	req, err := c.Request()
	if err != nil {
		return Check{}, err
	}
	result, err := site.Resolve(req)
	switch result.Kind {
	case resolver.Found:
		c.Expect = result.Path
	case resolver.Redirect:
		c.Status = result.Status
		c.Expect, err = site.Location(result, req)
	case resolver.Star:
		err = fmt.Errorf("%s stands for a page to come, which no check can expect", url)
	default:
	}
	return c, err
}

// Broken returns the verdicts of the saved checks that a change makes fail. A
// check that failed already, or that the change itself writes, is not among them.
func Broken(before, after *resolver.Snapshot) []Verdict {
	broken := []Verdict{}
	for path, c := range Saved(after.Tree()) {
		if verdict := c.Run(after); !verdict.Passed && Read(before.Tree().Node(path).Props()) == c && c.Run(before).Passed {
			broken = append(broken, verdict)
		}
	}
	return broken
}
