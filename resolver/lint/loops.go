package lint

import (
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// checkLoop reports a journey that ends in a loop, and returns whether it does.
// The finding names the rules that go round, and not those that only lead there.
func (p *pass) checkLoop(journey resolver.Journey) bool {
	switch end := journey.End(); {
	case end == resolver.EndLoop && !journey.InternalLoop:
		p.reportRedirectLoop(journey)
		return true
	case end == resolver.EndLoop || end == resolver.EndError:
		// An internal loop whose URL doubles fails before Sling would give up on it.
		return p.checkInternalLoop(journey)
	}
	return false
}

func (p *pass) reportRedirectLoop(journey resolver.Journey) {
	// The last request is inside the loop, so its own journey has only the members.
	var members []resolver.Source
	for _, hop := range p.site.Follow(journey.Last().Request).Hops {
		members = append(members, hop.Result.Source)
	}
	example := journey.Hops[0].Request
	for _, hop := range journey.Hops {
		if slices.Contains(members, hop.Result.Source) {
			example = hop.Request
			break
		}
	}
	p.reportLoop(members, example, "The browser is redirected without end")
}

// checkInternalLoop traces the last request of a journey to find the rules that
// hand it round inside Sling. It returns whether there is such a loop.
func (p *pass) checkInternalLoop(journey resolver.Journey) bool {
	req := journey.Last().Request
	_, trace, _ := p.site.TraceResolve(req) // The steps up to an error count too.
	var seen, repeated []resolver.Source
	for _, step := range trace {
		if step.Kind != resolver.StepRule {
			continue
		}
		if slices.Contains(seen, step.Source) {
			repeated = append(repeated, step.Source)
		} else {
			seen = append(seen, step.Source)
		}
	}
	members := repeated
	if len(members) == 0 && journey.InternalLoop {
		members = seen // The trace stops before the first repeat.
	}
	if len(members) == 0 {
		return false
	}
	p.reportLoop(members, req, "The request is handed on inside Sling without end")
	return true
}

// reportLoop files the finding under the member with the first path, so that it
// is the same finding from wherever the loop is entered.
func (p *pass) reportLoop(members []resolver.Source, example resolver.Request, effect string) {
	slices.SortFunc(members, func(a, b resolver.Source) int { return strings.Compare(a.Path, b.Path) })
	members = slices.Compact(members)
	f := Finding{Code: RedirectLoop, Path: members[0].Path, Example: example.URL()}
	if len(members) == 1 {
		p.report(f, "%s, because %s matches its own target.", effect, members[0])
		return
	}
	f.Other = members[1].Path
	if len(members) == 2 {
		p.report(f, "%s, because %s and %s lead back to each other.", effect, members[0], members[1])
		return
	}
	more := len(members) - 2
	p.report(f, "%s, because %s, %s and %d more lead round in a circle.", effect, members[0], members[1], more)
}
