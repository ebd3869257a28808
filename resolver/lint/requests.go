package lint

import (
	"slices"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/internal/javaregex"
)

// unlikelyRest is appended to a sample's path to get a request that no narrower
// rule is meant for.
const unlikelyRest = "any-other/page.html"

// checkRequests follows a few sample requests for each rule to their end.
func (p *pass) checkRequests() {
	var dead []deadTarget
	for entry, addresses := range p.scope.survey.Rules() {
		switch {
		case p.canceled():
			return
		case len(addresses) == 0:
			p.checkShadowed(entry)
		case entry.Plugin != "":
			dead = append(dead, p.followPluginSamples(entry, addresses)...)
		default:
			if target, isDead := p.followSamples(entry, addresses); isDead {
				dead = append(dead, target)
			}
		}
	}
	p.reportDeadTargets(dead)
}

// isRedirect reports whether an entry answers with a redirect.
func isRedirect(entry resolver.Entry) bool { return entry.Status != 0 }

// followSamples reports the loops, broken redirects and chains among the samples that a rule wins.
// If none of them finds anything, the rule's target may be dead.
func (p *pass) followSamples(entry resolver.Entry, addresses []resolver.Address) (target deadTarget, isDead bool) {
	var missing []string // the paths at which samples found nothing
	for i, address := range addresses {
		last := address.Result
		if !p.site.IsFinal(last) {
			journey := p.site.Follow(address.Request)
			if p.checkLoop(journey) || p.checkLocation(journey) {
				return deadTarget{}, false
			}
			if i == 0 && isRedirect(entry) {
				p.checkChain(entry, journey)
			}
			last = journey.Last().Result
		}
		if last.Kind == resolver.Missing {
			missing = append(missing, last.Path)
		}
	}
	if len(missing) < len(addresses) {
		return deadTarget{}, false
	}
	return p.findDeadTarget(entry, addresses[0].Request, missing[0])
}

// checkShadowed tries more requests on a rule that won none of its first
// samples, and reports it if other rules win them all.
func (p *pass) checkShadowed(entry resolver.Entry) {
	pattern, err := javaregex.Compile(entry.Pattern)
	if err != nil || entry.Check() != nil {
		return // checkRule reports these.
	}
	rulesOnly := p.site.WithoutVanities()
	var winners []resolver.Address // the first request that each other rule wins
	for _, req := range widenedSamples(entry, pattern) {
		if entry.Plugin != "" && reachesPlugin(rulesOnly, req, entry.Source) {
			return
		}
		result, err := rulesOnly.Resolve(req)
		if err != nil || result.Source == entry.Source {
			// The path is made up, so only a loop would prove anything.
			p.checkLoop(p.site.Follow(req))
			return
		}
		sameRule := func(winner resolver.Address) bool { return winner.Result.Source == result.Source }
		if !slices.ContainsFunc(winners, sameRule) {
			winners = append(winners, resolver.Address{Request: req, Result: result})
		}
	}
	if len(winners) > 0 {
		p.reportShadowed(entry, winners)
	}
}

// widenedSamples returns an entry's samples, as they are and with more path, as
// far as its pattern matches them.
func widenedSamples(entry resolver.Entry, pattern *javaregex.Pattern) []resolver.Request {
	var requests []resolver.Request
	for _, sample := range entry.Samples() {
		for _, rest := range [...]string{"", unlikelyRest, "/" + unlikelyRest, ".html"} {
			req := withPath(sample, sample.Path+rest)
			if _, matches, _ := pattern.Find(req.Subject()); matches {
				requests = append(requests, req)
			}
		}
	}
	return requests
}

func (p *pass) reportShadowed(entry resolver.Entry, winners []resolver.Address) {
	last := winners[len(winners)-1]
	winner := last.Result.Source
	bothServePages := !isRedirect(entry) && last.Result.Kind != resolver.Redirect
	if bothServePages && resolver.Within(winner.Path, entry.Source.Path) {
		return // Its own child serves the pages, and it is there to make the links.
	}
	f := Finding{Code: ShadowedRule, Path: entry.Source.Path, Other: winner.Path, Example: last.Request.URL()}
	if len(winners) > 1 {
		p.report(f, "This rule can never win, because %s and others match all that it does and go first.", winner)
	} else {
		p.report(f, "This rule can never win, because %s matches all that it does and goes first.", winner)
	}
}
