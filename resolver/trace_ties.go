package resolver

import (
	"fmt"
	"slices"
)

// tieStep returns a step that says why the engine's choice is not certain. A
// server goes by the order of its query's results, or by what was saved first.
func tieStep(cause, choice string) Step {
	text := fmt.Sprintf("This is a tie: %s. A real server picks either one, and Waymark takes %s", cause, choice)
	return Step{Kind: StepTie, Text: text}
}

// vanityTie records a tie if the winner is a vanity entry, and another page has
// one with the same pattern and order.
func (t *tracer) vanityTie(winner *entry, candidates []*entry) {
	if winner == nil || winner.source.Kind != FromVanity {
		return
	}
	for _, e := range candidates[slices.Index(candidates, winner)+1:] {
		isRival := e.source.Kind == FromVanity && e.source.Path != winner.source.Path
		if isRival && e.order == winner.order && comparePatterns(e, winner) == 0 {
			cause := winner.source.Path + " and " + e.source.Path + " have this vanity path with the same order"
			t.add(tieStep(cause, "the first in the tree"))
			return
		}
	}
}

// appendAliasTie appends a tie if a sibling of the node at p claims its alias too.
func appendAliasTie(dst []Step, alias string, p position) []Step {
	parent := position{nodes: p.nodes[:len(p.nodes)-1]}
	rival := parent.node().rivalFor(alias, p.node())
	if rival == nil {
		return dst
	}
	cause := fmt.Sprintf("%s and %s both have the alias “%s”", p.path(), Join(parent.path(), rival.name), alias)
	return append(dst, tieStep(cause, "the first in the tree"))
}

// rivalFor returns a child other than claimant that claims an alias, or nil.
func (n *Node) rivalFor(alias string, claimant *Node) *Node {
	if owner := n.AliasOwner(alias); owner != claimant {
		return owner
	}
	if index := n.children.index; index != nil && index.aliases.Get(alias).count == 1 {
		return nil
	}
	for child := range n.Children() {
		if child != claimant && slices.Contains(child.Aliases(), alias) {
			return child
		}
	}
	return nil
}

// linkTies records the ties on which the link to the resource at p depends.
func (t *tracer) linkTies(p position) {
	if t == nil {
		return
	}
	for depth := 2; depth <= len(p.nodes); depth++ {
		here := position{nodes: p.nodes[:depth]}
		for _, alias := range withoutRepeats(here.node().Aliases()) {
			t.steps = appendAliasTie(t.steps, alias, here)
		}
		if own, onContent, tied := here.node().TiedAliases(); tied {
			cause := fmt.Sprintf("%s has the alias “%s”, and “%s” on its jcr:content", here.path(), own, onContent)
			t.add(tieStep(cause, "the page's own"))
		}
	}
}
