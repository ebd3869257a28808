package prefix

import (
	"maps"
	"slices"
)

// Reachable returns the values of the shapes that some text begins with, where
// a text is one option from each part, joined. It lists no texts, so it costs
// their sum and not their product. It is generous with wildcards,
// and so may return too many, but never too few.
func (t *Trie[V]) Reachable(parts [][]string) []*V {
	if t == nil {
		return nil
	}
	reached := map[*V]bool{}
	places := map[place[V]]bool{}
	place[V]{t, 0}.settle(places, reached)
	for _, options := range parts {
		after := map[place[V]]bool{}
		for _, option := range options {
			maps.Copy(after, advance(places, option, reached))
		}
		places = after
	}
	return slices.Collect(maps.Keys(reached))
}

// A place is the next byte to match in a trie.
type place[V any] struct {
	node   *Trie[V]
	offset int
}

// settle adds p to places or, at the end of a label, the start of each child.
func (p place[V]) settle(places map[place[V]]bool, reached map[*V]bool) {
	if p.offset < len(p.node.label) {
		places[p] = true
		return
	}
	if p.node.value != nil {
		reached[p.node.value] = true
	}
	for _, child := range p.node.children {
		places[place[V]{child, 0}] = true
	}
}

func advance[V any](places map[place[V]]bool, text string, reached map[*V]bool) map[place[V]]bool {
	for i := 0; i < len(text) && len(places) > 0; i++ {
		next := map[place[V]]bool{}
		for p := range places {
			want, c := p.node.label[p.offset], text[i]
			if want == Segment && c == '/' || want < Segment && want != c {
				continue
			}
			if want == Segment || want == AnyChar && c >= 0x80 {
				next[p] = true
			}
			place[V]{p.node, p.offset + 1}.settle(next, reached)
		}
		places = next
	}
	return places
}
