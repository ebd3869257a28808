package lint

import (
	"cmp"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/internal/javaregex"
)

// anyRest goes on from a sample in a way that no narrower rule is meant for.
const anyRest = "any-other/page.html"

// checkJourneys follows a few requests for each rule to their end.
func (p *pass) checkJourneys() {
	var dead []deadTarget
	for entry, addresses := range p.scope.survey.Rules() {
		switch {
		case p.abandoned():
			return
		case len(addresses) == 0:
			p.checkShadowed(entry)
		case entry.Plugin != "":
			dead = append(dead, p.followPlugin(entry, addresses)...)
		default:
			dead = append(dead, p.follow(entry, addresses)...)
		}
	}
	p.reportDead(dead)
}

// follow checks the journeys of one rule, and returns its target if that is dead.
func (p *pass) follow(entry resolver.Entry, addresses []resolver.Address) []deadTarget {
	var ends []resolver.Result
	for _, address := range addresses {
		if entry.Status == 0 && strings.Contains(entry.Replacements[0], "://") && p.checkHops(address.Request) {
			return nil
		}
		end := address.Result
		if end.Kind == resolver.Redirect {
			journey := p.site.Follow(address.Request)
			if p.checkLoop(journey) {
				return nil
			}
			if len(ends) == 0 && entry.Status != 0 {
				p.checkChain(entry, journey)
			}
			end = journey.Last().Result
		}
		ends = append(ends, end)
	}
	if slices.ContainsFunc(ends, func(end resolver.Result) bool { return end.Kind != resolver.Missing }) {
		return nil
	}
	return p.deadTarget(entry, addresses[0].Request, ends[0].Path)
}

// checkShadowed tries harder with a rule that took none of its first samples.
func (p *pass) checkShadowed(entry resolver.Entry) {
	pattern, err := javaregex.Compile(entry.Pattern)
	if err != nil || entry.Check() != nil {
		return
	}
	f, plain := Finding{Code: ShadowedRule, Path: entry.Source.Path}, p.site.WithoutVanities()
	var winners []resolver.Result
	for _, sample := range entry.Samples() {
		for _, rest := range [...]string{"", anyRest, "/" + anyRest, ".html"} {
			req := withPath(sample, sample.Path+rest)
			if _, matches, _ := pattern.Find(req.Subject()); !matches {
				continue
			}
			if entry.Plugin != "" && asks(plain, req, entry.Source) {
				return
			}
			result, err := plain.Resolve(req)
			if err != nil || result.Source == entry.Source {
				// It is a made-up path, so only a loop would prove anything.
				if !p.checkHops(req) {
					p.checkLoop(p.site.Follow(req))
				}
				return
			}
			if !slices.ContainsFunc(winners, func(w resolver.Result) bool { return w.Source == result.Source }) {
				f.Example, f.Other, winners = req.URL(), result.Source.Path, append(winners, result)
			}
		}
	}
	if len(winners) == 0 {
		return
	}
	switch last := winners[len(winners)-1]; {
	case entry.Status == 0 && last.Kind != resolver.Redirect && resolver.Within(f.Other, f.Path):
		// Its own child serves the pages, and it is there to make the links.
	case len(winners) > 1:
		p.report(f, "This rule can never win, because %s and others match all that it does and go first.", last.Source)
	default:
		p.report(f, "This rule can never win, because %s matches all that it does and goes first.", last.Source)
	}
}

// checkLoop reports the rules that go round, and not those that only lead there.
func (p *pass) checkLoop(journey resolver.Journey) bool {
	if !journey.Loop {
		return false
	}
	var members []resolver.Source
	for _, hop := range p.site.Follow(journey.Last().Request).Hops {
		members = append(members, hop.Result.Source)
	}
	entrance := slices.IndexFunc(journey.Hops, func(hop resolver.Hop) bool { return slices.Contains(members, hop.Result.Source) })
	p.reportLoop(members, journey.Hops[max(entrance, 0)].Request, "The browser is redirected without end")
	return true
}

// checkHops reports a loop of internal hops.
func (p *pass) checkHops(req resolver.Request) bool {
	_, trace, err := p.site.TraceResolve(req)
	var met, members []resolver.Source
	for _, step := range trace {
		switch {
		case step.Kind != resolver.StepRule:
		case slices.Contains(met, step.Source):
			members = append(members, step.Source)
		default:
			met = append(met, step.Source)
		}
	}
	// A loop whose address doubles fails before Sling would give up on it.
	gaveUp := slices.ContainsFunc(trace, func(step resolver.Step) bool { return step.Kind == resolver.StepLoop })
	if !gaveUp && (err == nil || len(members) == 0) {
		return false
	}
	if len(members) == 0 {
		members = met
	}
	p.reportLoop(members, req, "The request is handed on inside Sling without end")
	return true
}

func (p *pass) reportLoop(members []resolver.Source, example resolver.Request, what string) {
	slices.SortFunc(members, func(a, b resolver.Source) int { return strings.Compare(a.Path, b.Path) })
	members = slices.Compact(members)
	f := Finding{Code: RedirectLoop, Path: members[0].Path, Example: example.URL()}
	if len(members) == 1 {
		p.report(f, "%s, because %s matches its own target.", what, members[0])
		return
	}
	f.Other = members[1].Path
	if len(members) > 2 {
		p.report(f, "%s, because %s, %s and %d more lead round in a circle.", what, members[0], members[1], len(members)-2)
		return
	}
	p.report(f, "%s, because %s and %s lead back to each other.", what, members[0], members[1])
}

func redirects(journey resolver.Journey) int {
	if journey.Last().Result.Kind == resolver.Redirect {
		return len(journey.Hops)
	}
	return len(journey.Hops) - 1
}

// checkChain spares a rule for many URLs of which only a few go on.
func (p *pass) checkChain(entry resolver.Entry, journey resolver.Journey) {
	if redirects(journey) < 2 {
		return
	}
	first, rest := journey.Hops[0].Request, ""
	example := first.URL()
	wider := p.site.Follow(withPath(first, first.Path+anyRest))
	if wider.Hops[0].Result.Source == entry.Source && wider.Hops[0].Location != journey.Hops[0].Location {
		if journey, rest = wider, anyRest; redirects(journey) < 2 || journey.Loop {
			return
		}
	}
	p.reportChain(Finding{Path: entry.Source.Path, Example: example, Fix: shortenChain(entry, journey, rest)}, journey, rest)
}

func (p *pass) reportChain(f Finding, journey resolver.Journey, rest string) {
	f.Code, f.Other = RedirectChain, journey.Hops[1].Result.Source.Path
	p.report(f, "It takes %d redirects to reach %s, where one would do.", redirects(journey), strings.TrimSuffix(endOf(journey), rest))
}

func endOf(journey resolver.Journey) string {
	return cmp.Or(journey.Last().Location, journey.Last().Request.URL())
}
