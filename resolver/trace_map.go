package resolver

import (
	"fmt"
	"strings"
)

func (t *tracer) spelled(at position, found foundPath, spelling string) {
	if t == nil || spelling == "" {
		return
	}
	step := rewritten(StepSpellings, "Aliases take the place of names", found.path+found.info, spelling)
	step.Matched, step.Replaced = wholeSegments(step.Before, step.Matched), wholeSegments(step.After, step.Replaced)
	used := strings.Split(strings.TrimSuffix(spelling, found.info), "/")
	replaced := false
	for i := 1; i < len(at.nodes); i++ {
		here := position{nodes: at.nodes[:i+1]}
		switch aliases := appendOwnedAliases(nil, at.nodes[i-1], at.nodes[i]); {
		case len(aliases) == 0:
		case used[i] != here.node().name:
			step.Notes, replaced = append(step.Notes, aliasNote(used[i], here)), true
		default:
			note := aliasNote(aliases[0], here)
			note.Text += ", but no outgoing rule matches the path with it"
			step.Notes = append(step.Notes, note)
		}
	}
	if !replaced {
		step = Step{Kind: StepSpellings, Text: "The aliases are passed over", After: spelling, Notes: step.Notes}
	}
	t.add(step)
}

func (t *tracer) outgoing(text string, candidates []*entry, won match, result string, replacement int) {
	if t == nil {
		return
	}
	step := Step{Kind: StepNoRule, Text: "No outgoing rule matches, so the path stays as it is", After: text}
	switch {
	case won.entry == nil:
	case won.entry.external:
		step = t.ruleStep(text, won, result, replacement, "gives the link its host")
	default:
		step = t.ruleStep(text, won, result, replacement, "rewrites the path")
	}
	rivals := rivalry{tracer: t, text: text, won: won}
	if won.entry != nil {
		rivals.addSharers(replacement)
	}
	rivals.addContenders(candidates)
	rivals.addMisses(t.resolver.rules.outgoing, 0)
	step.Notes = rivals.notes
	t.add(step)
}

func (t *tracer) fromHost(from Request, urls []string, chosen, cut int) {
	switch {
	case t == nil:
	case cut > 0:
		text := fmt.Sprintf("The linking page is on %s too, so the host is left out", from.Origin())
		t.add(Step{Kind: StepHost, Text: text, Before: urls[chosen], After: urls[chosen][cut:], Matched: Span{0, cut}})
	case chosen > 0:
		text := fmt.Sprintf("The linking page uses %s, so the first address with that scheme is taken", from.Scheme)
		t.add(rewritten(StepHost, text, urls[0], urls[chosen]))
	}
}

func (t *tracer) encoded(link, encoded string) {
	if t != nil && link != encoded {
		t.add(rewritten(StepEncode, "The path is made fit for a URL", link, encoded))
	}
}

func (t *tracer) link(link string) {
	if t != nil {
		t.add(Step{Kind: StepLink, Text: "That is the link", After: link})
	}
}

func (t *tracer) vanities(vanities []Vanity) {
	if t == nil || len(vanities) == 0 {
		return
	}
	step := Step{Kind: StepVanity, Text: "Vanity paths end the list of addresses, and are never the link"}
	for _, v := range vanities {
		step.Notes = append(step.Notes, Note{v.Key, "is a vanity path of this page", v.source()})
	}
	t.add(step)
}
