package prefix

import (
	"iter"
	"maps"
	"slices"
	"sort"
	"strings"
)

// A Trie is an immutable map from prefixes to values. It finds the prefixes that
// a text begins with in time that depends on the text, not on their number.
// The nil Trie is empty.
//
// It is a radix tree, and each of its nodes is a Trie. A node's key is the labels
// from the root down to it, joined.
type Trie[V any] struct {
	label    Prefix
	value    *V     // nil if the node's key is not in the map
	firsts   string // the first byte of each child's label, ascending, so wildcards last
	children []*Trie[V]
}

// NewTrie returns a trie of these values.
func NewTrie[V any](values map[Prefix]V) *Trie[V] {
	changes := make(map[Prefix]*V, len(values))
	for key, value := range values {
		changes[key] = &value
	}
	return (*Trie[V])(nil).With(changes)
}

// Get returns the value of exactly this prefix, or nil.
func (t *Trie[V]) Get(key Prefix) *V {
	for t != nil && strings.HasPrefix(string(key), string(t.label)) {
		key = key[len(t.label):]
		if key == "" {
			return t.value
		}
		t = t.child(key[0])
	}
	return nil
}

func (t *Trie[V]) child(first byte) *Trie[V] {
	if i := strings.IndexByte(t.firsts, first); i >= 0 {
		return t.children[i]
	}
	return nil
}

// With returns a trie in which these prefixes have these values, or none where
// the value is nil. It shares all nodes with t but those on the way to a change.
func (t *Trie[V]) With(changes map[Prefix]*V) *Trie[V] {
	return t.with(changes, slices.Sorted(maps.Keys(changes)), 0)
}

// with applies the changes of the sorted keys, whose first depth bytes lead to t.
func (t *Trie[V]) with(changes map[Prefix]*V, keys []Prefix, depth int) *Trie[V] {
	if len(keys) == 0 {
		return t
	}
	// What the first and the last key share, all of them share.
	shared := commonPrefix(keys[0][depth:], keys[len(keys)-1][depth:])
	next := t.splitAt(shared)
	depth += len(next.label)
	if len(keys[0]) == depth {
		next.value = changes[keys[0]]
		keys = keys[1:]
	}
	// Each run of keys with the same next byte goes to one child.
	for len(keys) > 0 {
		first := keys[0][depth]
		end := sort.Search(len(keys), func(i int) bool { return keys[i][depth] != first })
		child := next.child(first).with(changes, keys[:end], depth)
		next.replaceChild(first, child)
		keys = keys[end:]
	}
	return next.compact()
}

// splitAt returns a writable copy of t whose label begins key. If t's label
// does not, the rest of that label becomes a child.
func (t *Trie[V]) splitAt(key Prefix) *Trie[V] {
	if t == nil {
		return &Trie[V]{label: key}
	}
	next := new(*t)
	shared := commonPrefix(t.label, key)
	if shared == t.label {
		next.children = slices.Clone(t.children)
		return next
	}
	next.label = t.label[len(shared):]
	return &Trie[V]{label: shared, firsts: string(next.label[:1]), children: []*Trie[V]{next}}
}

func commonPrefix(a, b Prefix) Prefix {
	n := 0
	for n < len(a) && n < len(b) && a[n] == b[n] {
		n++
	}
	return a[:n]
}

// replaceChild sets the child whose label begins with first. A nil child removes it.
func (t *Trie[V]) replaceChild(first byte, child *Trie[V]) {
	firsts := []byte(t.firsts)
	i, found := slices.BinarySearch(firsts, first)
	switch {
	case found && child != nil:
		t.children[i] = child
	case found:
		t.firsts = string(slices.Delete(firsts, i, i+1))
		t.children = slices.Delete(t.children, i, i+1)
	case child != nil:
		t.firsts = string(slices.Insert(firsts, i, first))
		t.children = slices.Insert(t.children, i, child)
	}
}

// compact returns what should stand in t's place. A node with no value gives way
// to its only child, or to nothing.
func (t *Trie[V]) compact() *Trie[V] {
	switch {
	case t.value != nil || len(t.children) > 1:
		return t
	case len(t.children) == 0:
		return nil
	}
	only := new(*t.children[0])
	only.label = t.label + only.label
	return only
}

// Values yields every value, in the order of their prefixes.
func (t *Trie[V]) Values() iter.Seq[*V] { return t.Unshared(nil) }

// Unshared is Values, but skips subtrees that t shares with other, another
// version of it. It yields every value that differs, and may yield some that do not.
func (t *Trie[V]) Unshared(other *Trie[V]) iter.Seq[*V] {
	return func(yield func(*V) bool) { t.each(other, yield) }
}

func (t *Trie[V]) each(other *Trie[V], yield func(*V) bool) bool {
	if t == nil || t == other {
		return true
	}
	if t.value != nil && !yield(t.value) {
		return false
	}
	for i, child := range t.children {
		var otherChild *Trie[V]
		if other != nil && other.label == t.label {
			otherChild = other.child(t.firsts[i])
		}
		if !child.each(otherChild, yield) {
			return false
		}
	}
	return true
}
