package resolver

import (
	"fmt"
	"strings"
)

// variant records which aliases the chosen variant of a found path uses, and
// which it skips.
func (t *tracer) variant(at position, found foundPath, variant string) {
	if t == nil || variant == "" {
		return
	}
	segments := strings.Split(strings.TrimSuffix(variant, found.info), "/")
	var notes []Note
	usesAlias := false
	for i := 1; i < len(at.nodes); i++ {
		aliases := appendOwnedAliases(nil, at.nodes[i-1], at.nodes[i])
		if len(aliases) == 0 {
			continue
		}
		here := position{nodes: at.nodes[:i+1]}
		if segments[i] != here.node().name {
			usesAlias = true
			notes = append(notes, aliasNote(segments[i], here))
			continue
		}
		note := aliasNote(aliases[0], here)
		note.Text += ", but no outgoing rule matches the path with it"
		notes = append(notes, note)
	}
	if !usesAlias {
		t.add(Step{Kind: StepSpellings, Text: "The aliases are skipped", After: variant, Notes: notes})
		return
	}
	step := rewriteStep(StepSpellings, "Aliases take the place of names", found.path+found.info, variant)
	step.markWholeSegments()
	step.Notes = notes
	t.add(step)
}

// outgoing records which outgoing entry rewrote text, and why others did not.
// replacement is the index of the winner's replacement that gave result.
func (t *tracer) outgoing(text string, candidates []*entry, winner match, result string, replacement int) {
	if t == nil {
		return
	}
	step := Step{Kind: StepNoRule, Text: "No outgoing rule matches, so the path stays as it is", After: text}
	misses := nearMisses{tracer: t, text: text, winner: winner}
	if winner.entry != nil {
		effect := "rewrites the path"
		if winner.entry.external {
			effect = "gives the link its host"
		}
		step = t.ruleStep(text, winner, result, replacement, effect)
		misses.addMergedRules(replacement)
	}
	misses.addCandidates(candidates)
	misses.addLongerPrefixes(t.resolver.rules.outgoing, 0)
	step.Notes = misses.notes
	t.add(step)
}

// fromHost records what chooseURL made of the linking page's origin.
func (t *tracer) fromHost(from Request, urls []string, chosen, omit int) {
	if t == nil {
		return
	}
	url := urls[chosen]
	switch {
	case omit > 0:
		text := fmt.Sprintf("The linking page is on %s too, so the host is left out", from.Origin())
		t.add(Step{Kind: StepHost, Text: text, Before: url, After: url[omit:], Matched: Span{0, omit}})
	case chosen > 0:
		text := fmt.Sprintf("The linking page uses %s, so the first address with that scheme is taken", from.Scheme)
		t.add(rewriteStep(StepHost, text, urls[0], url))
	}
}

func (t *tracer) encoded(link, encoded string) {
	if t != nil && link != encoded {
		t.add(rewriteStep(StepEncode, "The path is made fit for a URL", link, encoded))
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
