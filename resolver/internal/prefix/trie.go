package prefix

import (
	"iter"
	"maps"
	"slices"
	"sort"
	"strings"
)

// A Trie is a persistent map from shapes to values, which finds the shapes that
// a text begins with in time that depends on the text, not on their number.
// The nil Trie is empty.
type Trie[V any] struct {
	label    Prefix
	value    *V
	firsts   string // the first byte of each child's label, ascending: wildcards last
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

// Get returns the value of exactly this shape, or nil.
func (t *Trie[V]) Get(key Prefix) *V {
	for t != nil && strings.HasPrefix(string(key), string(t.label)) {
		if key = key[len(t.label):]; key == "" {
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

// With returns a trie in which these shapes have these values, or none where
// the value is nil. It copies each node on their way once.
func (t *Trie[V]) With(changes map[Prefix]*V) *Trie[V] {
	return t.with(changes, slices.Sorted(maps.Keys(changes)), 0)
}

// with applies the changes of the sorted keys, whose first depth bytes lead to t.
func (t *Trie[V]) with(changes map[Prefix]*V, keys []Prefix, depth int) *Trie[V] {
	if len(keys) == 0 {
		return t
	}
	next := t.splitAt(commonPrefix(keys[0][depth:], keys[len(keys)-1][depth:]))
	if depth += len(next.label); len(keys[0]) == depth {
		next.value, keys = changes[keys[0]], keys[1:]
	}
	for len(keys) > 0 {
		first := keys[0][depth]
		end := sort.Search(len(keys), func(i int) bool { return keys[i][depth] != first })
		next.replaceChild(first, next.child(first).with(changes, keys[:end], depth))
		keys = keys[end:]
	}
	return next.compact()
}

// splitAt returns a writable copy of t whose label is a prefix of key.
func (t *Trie[V]) splitAt(key Prefix) *Trie[V] {
	if t == nil {
		return &Trie[V]{label: key}
	}
	next, shared := new(*t), commonPrefix(t.label, key)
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

func (t *Trie[V]) replaceChild(first byte, child *Trie[V]) {
	firsts := []byte(t.firsts)
	switch i, found := slices.BinarySearch(firsts, first); {
	case found && child != nil:
		t.children[i] = child
	case found:
		t.firsts, t.children = string(slices.Delete(firsts, i, i+1)), slices.Delete(t.children, i, i+1)
	case child != nil:
		t.firsts, t.children = string(slices.Insert(firsts, i, first)), slices.Insert(t.children, i, child)
	}
}

// compact removes a node that neither holds a value nor forks.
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

// Values yields every value, in the order of their shapes.
func (t *Trie[V]) Values() iter.Seq[*V] { return t.Unshared(nil) }

// Unshared is Values, less those in subtrees that t is seen to share with other.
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
		var twin *Trie[V]
		if other != nil && other.label == t.label {
			twin = other.child(t.firsts[i])
		}
		if !child.each(twin, yield) {
			return false
		}
	}
	return true
}

// AppendMatches appends the value of each shape that text has at offset from.
func (t *Trie[V]) AppendMatches(dst []*V, text string, from int) []*V {
	for t != nil {
		end, ok := t.label.Match(text, from)
		if !ok {
			break
		}
		if t.value != nil {
			dst = append(dst, t.value)
		}
		if end == len(text) {
			break
		}
		for i := len(t.firsts) - 1; i >= 0 && t.firsts[i] >= Segment; i-- {
			dst = t.children[i].AppendMatches(dst, text, end)
		}
		if text[end] >= Segment {
			break
		}
		t, from = t.child(text[end]), end
	}
	return dst
}

// MayMatch reports whether text begins with one of the shapes.
func (t *Trie[V]) MayMatch(text string) bool {
	return len(t.AppendMatches(make([]*V, 0, 4), text, 0)) > 0
}

// MayMatchPrefix reports whether text, or some longer text that begins with it, could
// begin with one of the shapes.
func (t *Trie[V]) MayMatchPrefix(text string) bool { return t.meets(text, 0) }

func (t *Trie[V]) meets(text string, from int) bool {
	if t == nil {
		return false
	}
	end, ok := t.label.Match(text, from)
	if !ok {
		// A Segment fails on text that has yet to come to its slash.
		_, pastSegments := t.label[:strings.LastIndexByte(string(t.label), Segment)+1].Match(text, from)
		return end == len(text) || !pastSegments && !strings.Contains(text[end:], "/")
	}
	return t.value != nil || slices.ContainsFunc(t.children, func(child *Trie[V]) bool { return child.meets(text, end) })
}

// A Miss is a shape that a text follows only up to offset At.
type Miss[V any] struct {
	Value *V
	At    int
}

// Misses returns up to limit shapes that text follows at least to offset
// atLeast but not to their end, the closest first.
func (t *Trie[V]) Misses(text string, atLeast, limit int) []Miss[V] {
	branches := t.appendMisses(nil, text, 0, atLeast)
	slices.SortStableFunc(branches, func(a, b Miss[Trie[V]]) int { return b.At - a.At })
	var misses []Miss[V]
	for _, branch := range branches {
		for value := range branch.Value.Values() {
			if len(misses) == limit {
				return misses
			}
			misses = append(misses, Miss[V]{value, branch.At})
		}
	}
	return misses
}

func (t *Trie[V]) appendMisses(dst []Miss[Trie[V]], text string, from, atLeast int) []Miss[Trie[V]] {
	if t == nil {
		return dst
	}
	end, ok := t.label.Match(text, from)
	if !ok {
		if end >= atLeast {
			dst = append(dst, Miss[Trie[V]]{t, end})
		}
		return dst
	}
	for _, child := range t.children {
		dst = child.appendMisses(dst, text, end, atLeast)
	}
	return dst
}
