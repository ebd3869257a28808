package resolver

import (
	"iter"
	"slices"
	"sync"

	"github.com/waymark/waymark/resolver/internal/prefix"
)

// A table is a sorted list of entries that is never scanned: entries are filed
// under the shape that their pattern begins with. It is persistent, and the
// zero table is empty.
type table struct {
	buckets *prefix.Trie[bucket]
}

// A bucket holds the entries whose patterns begin alike.
type bucket struct {
	entries []*entry // in table order
	parts   []*entry // the same before merging, kept for the next edit

	cluesOnce sync.Once
	clues     *clueIndex
}

// scanLimit is the most entries that are simply tried one after another.
const scanLimit = 8

// appendCandidates appends the entries that could match text, in table order.
func (t table) appendCandidates(dst []*entry, text string) []*entry {
	start := len(dst)
	buckets := t.buckets.AppendMatches(make([]*bucket, 0, 16), text, 0)
	// The longest shape comes last, and tends to have the longest patterns.
	for i := len(buckets) - 1; i >= 0; i-- {
		dst = buckets[i].appendCandidates(dst, text)
	}
	if !slices.IsSortedFunc(dst[start:], comparePatterns) {
		slices.SortStableFunc(dst[start:], comparePatterns)
	}
	return dst
}

func (b *bucket) appendCandidates(dst []*entry, text string) []*entry {
	if len(b.entries) <= scanLimit {
		return append(dst, b.entries...)
	}
	b.cluesOnce.Do(func() { b.clues = newClueIndex(b.entries) })
	for _, i := range b.clues.appendSuspects(make([]int, 0, 32), text) {
		dst = append(dst, b.entries[i])
	}
	return dst
}

// all yields the entries in no useful order, but those with one pattern in
// table order.
func (t table) all() iter.Seq[*entry] {
	return func(yield func(*entry) bool) {
		for b := range t.buckets.Values() {
			for _, e := range b.entries {
				if !yield(e) {
					return
				}
			}
		}
	}
}

// A tableEdit gathers the entries that leave and join a table.
type tableEdit struct {
	left    map[Source]bool
	buckets map[prefix.Prefix][]*entry // each that is touched, with those joining it
}

func newTableEdit() tableEdit {
	return tableEdit{left: map[Source]bool{}, buckets: map[prefix.Prefix][]*entry{}}
}

func (edit tableEdit) add(entries []*entry) {
	for _, e := range entries {
		prefix := e.pattern.Prefix()
		edit.buckets[prefix] = append(edit.buckets[prefix], e)
	}
}

func (edit tableEdit) remove(entries []*entry) {
	for _, e := range entries {
		prefix := e.pattern.Prefix()
		edit.left[e.source] = true
		edit.buckets[prefix] = slices.Clip(edit.buckets[prefix])
	}
}

// apply returns the edited table. Entries with one pattern are ordered by tie,
// and a touched bucket's sorted entries go through merge, unless it is nil.
func (edit tableEdit) apply(t table, tie func(a, b *entry) int, merge func([]*entry) []*entry) table {
	changes := make(map[prefix.Prefix]*bucket, len(edit.buckets))
	for prefix, joining := range edit.buckets {
		var parts []*entry
		if old := t.buckets.Get(prefix); old != nil {
			parts = slices.DeleteFunc(slices.Clone(old.parts), func(e *entry) bool { return edit.left[e.source] })
		}
		parts = append(parts, joining...)
		slices.SortFunc(parts, func(a, b *entry) int {
			if order := comparePatterns(a, b); order != 0 {
				return order
			}
			return tie(a, b)
		})
		var next *bucket
		if len(parts) > 0 {
			next = &bucket{entries: parts, parts: parts}
		}
		if len(parts) > 1 && merge != nil {
			next.entries = merge(parts)
		}
		changes[prefix] = next
	}
	return table{t.buckets.With(changes)}
}

// mergeOutgoing joins neighbours with one pattern into a single entry, which
// has all their replacements and the first one's status.
func mergeOutgoing(parts []*entry) []*entry {
	isPlugin := func(e *entry) bool { return e.plugin != nil }
	// Plugins stay apart, and go first, since they may pass.
	merged := slices.DeleteFunc(slices.Clone(parts), func(e *entry) bool { return !isPlugin(e) })
	for parts = slices.DeleteFunc(slices.Clone(parts), isPlugin); len(parts) > 0; {
		first, end := 0, 1
		for ; end < len(parts) && comparePatterns(parts[0], parts[end]) == 0; end++ {
			if parts[end].replaces {
				first = end
			}
		}
		joined := new(*parts[first])
		joined.replacements, joined.sources = nil, nil
		for _, part := range parts[first:end] {
			for i, replacement := range part.replacements {
				joined.replacements = append(joined.replacements, replacement)
				joined.sources = append(joined.sources, part.sourceOf(i))
			}
		}
		merged, parts = append(merged, joined), parts[end:]
	}
	slices.SortStableFunc(merged, comparePatterns)
	return merged
}
