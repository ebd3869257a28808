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
func (p *planner) initialMatch(source Source, match string) string {
	length := utf8.RuneCountInString("^"+source.key()) - len(source.match()) + len(match)
	return padMatch(match, min(padsToExceed(length, p.hostEntryLength(source.Origin)), maxPads))
}

// padsToExceed returns how much padding makes a pattern longer than another.
func padsToExceed(length, other int) int {
	missing := max(other+1-length, 0)
	return (missing + len(mapkey.Padding) - 1) / len(mapkey.Padding) // rounded up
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

// padAll pads the literal rules from the broadest to the narrowest, so that the narrowest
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

// hiddenRules returns the stored literal rules that no row names, and that have
// stopped working somewhere, as they do behind a new pattern.
func (p *planner) hiddenRules(planned []*plannedRule) (hidden []*plannedRule) {
	plannedSources := map[Source]bool{}
	for _, r := range planned {
		plannedSources[r.Source] = true
	}
	for _, r := range p.rules {
		if !r.literal || plannedSources[r.Source] {
			continue
		}
		if len(p.lostOrigins(p.plannedEnv(), r.Redirect)) > len(p.lostOrigins(p.env, r.Redirect)) {
			hidden = append(hidden, &plannedRule{rule: r})
		}
	}
	return hidden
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
// and leaves each with the last padding that won it an origin. Literal rules
// never compete, and patterns are put in order later, so one round can try them all.
func (p *planner) padUntilWinning(ctx context.Context, rules []*plannedRule) {
	winsEverywhere := func(r *plannedRule) bool { return len(r.lost) == 0 }
	for _, r := range rules {
		if ctx.Err() != nil {
			return
		}
		r.lost = p.whereLost(r)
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

// whereLost lists the origins on which a rule does not win in the planned tree.
func (p *planner) whereLost(r *plannedRule) []mapkey.Origin {
	env := p.plannedEnv()
	if !r.Source.isPattern() {
		yields := func(origin mapkey.Origin) bool { return r.want != nil && r.want.behind[origin] != nil }
		return slices.DeleteFunc(p.lostOrigins(env, r.Redirect), yields)
	}
	origins := slices.Clone(p.originsToWin(r.Source.Origin))
	return slices.DeleteFunc(origins, func(origin mapkey.Origin) bool { return p.wins(env, r, origin) })
}

// wins reports whether a rule is far enough ahead at an origin.
func (p *planner) wins(env *resolver.Resolver, r *plannedRule, origin mapkey.Origin) bool {
	if !r.Source.isPattern() {
		return r.worksOn(env, origin)
	}
	return p.lostExample(env, r, origin) == ""
}

// lostExample returns the path of an example that a pattern loses at an origin, or
// "". It may yield to another row's rule, or to a redirect of that one URL.
func (p *planner) lostExample(env *resolver.Resolver, r *plannedRule, origin mapkey.Origin) string {
	for _, example := range r.want.examples {
		result, _ := env.Resolve(origin.Request(example.Path)) // An error has no source.
		winner := result.Source.Path
		own := p.bySource[Source{Origin: origin, Path: example.Path}]
		shared := p.bySource[Source{Path: example.Path}]
		if winner == "" || (p.byPath[winner] == nil && winner != own.path && winner != shared.path) {
			return example.Path
		}
	}
	return ""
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
		r.lost = slices.DeleteFunc(r.lost, func(origin mapkey.Origin) bool { return p.wins(padded, r, origin) })
		if len(r.lost) < lostBefore {
			r.pads = pads
		}
	}
}

func (r *plannedRule) paddedMatch(pads int) resolver.Props {
	return resolver.Props{}.With(resolver.PropMatch, resolver.Text(padMatch(r.match, pads)))
}
