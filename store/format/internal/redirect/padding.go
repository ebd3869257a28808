package redirect

import (
	"context"
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/mapkey"
)

// maxPads is the most padding that a rule gets to go ahead of others.
const maxPads = 128

// initialMatch returns a new rule's sling:match, padded so that its pattern is
// longer than that of its host's own entry. Most rules then win at once, which
// spares the rounds of padUntilWinning.
func (p *planner) initialMatch(source Source) string {
	match := source.match()
	length := utf8.RuneCountInString("^" + originKey(source.Origin) + match)
	missing := max(p.hostEntryLength(source.Origin)+1-length, 0)
	pads := (missing + len(mapkey.Padding) - 1) / len(mapkey.Padding) // rounded up
	return padMatch(match, min(pads, maxPads))
}

// hostEntryLength returns the length of the pattern that answers an origin's
// ordinary requests. For every host, it is the longest of those.
func (p *planner) hostEntryLength(origin mapkey.Origin) int {
	length, cached := p.hostEntryLengths[origin]
	if cached {
		return length
	}
	for _, o := range p.originsToWin(origin) {
		hostRule, _ := p.env.Rule(firstMatch(p.env, o.Request("/any-page")).Path)
		for _, entry := range hostRule.Incoming {
			length = max(length, utf8.RuneCountInString(entry.Pattern))
		}
	}
	p.hostEntryLengths[origin] = length
	return length
}

// padAll pads the rules from the broadest to the narrowest, so that the narrowest
// ends up first. A rule for one host is narrower than one for every host. A rule
// with a query is narrower than any without, since it passes other requests on.
func (p *planner) padAll(ctx context.Context, rules []*plannedRule) {
	var plain, withQuery []*plannedRule
	for _, r := range rules {
		if r.Source.hasQuery() {
			withQuery = append(withQuery, r)
		} else {
			plain = append(plain, r)
		}
	}
	everyHost, oneHost := p.splitByHost(plain)
	p.padUntilWinning(ctx, everyHost)
	p.padUntilWinning(ctx, oneHost)

	everyHost, oneHost = p.splitByHost(withQuery)
	oneHost = append(oneHost, p.queryRulesAtRisk(rules)...)
	p.padUntilWinning(ctx, everyHost)
	p.padUntilWinning(ctx, oneHost)
}

// splitByHost parts the rules for every host from those for one. To the latter it
// adds the stored rules for one host that one of the former could hide.
func (p *planner) splitByHost(rules []*plannedRule) (everyHost, oneHost []*plannedRule) {
	included := map[Source]bool{}
	for _, r := range rules {
		if isEveryHost(r.Source.Origin) {
			everyHost = append(everyHost, r)
			continue
		}
		oneHost = append(oneHost, r)
		included[r.Source] = true
		p.addHostRule(r.rule)
	}
	for _, r := range everyHost {
		for _, own := range p.hostRules[r.Source] {
			if included[own.Source] {
				continue
			}
			oneHost = append(oneHost, &plannedRule{rule: own})
			included[own.Source] = true
			warning := fmt.Sprintf("On %s, the rule %s keeps this path.", own.Source.Origin, own.path)
			r.warnings = append(r.warnings, warning)
		}
	}
	return everyHost, oneHost
}

// queryRulesAtRisk returns the stored rules with a query that work, and that a
// planned rule for the same path with no query could hide.
func (p *planner) queryRulesAtRisk(planned []*plannedRule) (atRisk []*plannedRule) {
	plannedSources := map[Source]bool{}
	plainPaths := map[string]bool{}
	for _, r := range planned {
		plannedSources[r.Source] = true
		if !r.Source.hasQuery() {
			plainPaths[r.Source.Path] = true
		}
	}
	for _, r := range p.rules {
		couldBeHidden := r.Source.hasQuery() && plainPaths[r.Source.Path]
		if couldBeHidden && !plannedSources[r.Source] && p.whyNotListed(r) == "" {
			atRisk = append(atRisk, &plannedRule{rule: r})
		}
	}
	return atRisk
}

// padUntilWinning pads the rules that lose somewhere, twice as much each round,
// and leaves each with the last padding that won it an origin. Rules for
// different sources never compete, so one round can try them all.
func (p *planner) padUntilWinning(ctx context.Context, rules []*plannedRule) {
	winsEverywhere := func(r *plannedRule) bool { return len(r.lost) == 0 }
	for _, r := range rules {
		if ctx.Err() != nil {
			return
		}
		r.lost = p.lostOrigins(p.plannedEnv(), r.Redirect)
	}
	losers := slices.DeleteFunc(slices.Clone(rules), winsEverywhere)
	for pads := 1; len(losers) > 0 && pads <= maxPads && ctx.Err() == nil; pads *= 2 {
		p.tryPadding(losers, pads)
		losers = slices.DeleteFunc(losers, winsEverywhere)
	}
	for _, r := range rules {
		if r.pads > 0 {
			p.set(r.path, r.paddedMatch(r.pads))
		}
	}
}

// tryPadding pads the rules in a copy of the planned tree, and records in each
// rule where that makes it win.
func (p *planner) tryPadding(rules []*plannedRule, pads int) {
	editor := p.tree.Commit().Edit()
	for _, r := range rules {
		p.merge(editor, r.path, r.paddedMatch(pads))
	}
	padded := resolver.New(editor.Commit(), p.env.Settings())
	for _, r := range rules {
		lostBefore := len(r.lost)
		r.lost = slices.DeleteFunc(r.lost, func(origin mapkey.Origin) bool { return r.worksOn(padded, origin) })
		if len(r.lost) < lostBefore {
			r.pads = pads
		}
	}
}

func (r *plannedRule) paddedMatch(pads int) resolver.Props {
	return resolver.Props{}.With(resolver.PropMatch, resolver.Text(padMatch(r.match, pads)))
}
