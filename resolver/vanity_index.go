package resolver

import (
	"iter"
	"slices"
	"sort"
	"sync/atomic"

	"github.com/waymark/waymark/resolver/internal/pmap"
)

// A vanityGroup is every claim to one vanity key. It belongs to the tree, not
// to an environment, so settings are applied as it is read.
type vanityGroup struct {
	claims []Vanity // in document order
	cache  atomic.Pointer[vanityEntries]
}

// Vanities yields every vanity path, whether or not an environment allows it.
// Those with one key come together, in document order; the keys in any order.
func (t *Tree) Vanities() iter.Seq[Vanity] {
	return func(yield func(Vanity) bool) {
		for group := range t.vanities.Values() {
			for _, claim := range group.claims {
				if !yield(claim) {
					return
				}
			}
		}
	}
}

// VanitiesAt returns the vanity paths with this key, in document order.
func (t *Tree) VanitiesAt(key string) []Vanity {
	if group := t.vanities.Get(key); group != nil {
		return slices.Clone(group.claims)
	}
	return nil
}

// vanityEdits are the claims that leave and join the index, by key.
type vanityEdits map[string]*vanityEdit

type vanityEdit struct {
	left   map[string]bool // carriers
	joined []Vanity
}

// indexVanities updates the index that t took over from base.
func (t *Tree) indexVanities(base *Tree) {
	edits := vanityEdits{}
	edits.gather(Difference{"/", base.Root(), t.Root()})
	if len(edits) == 0 {
		t.digests.Store(base.digests.Load())
	}
	owner := new(pmap.Owner)
	for key, edit := range edits {
		claims := slices.DeleteFunc(t.VanitiesAt(key), func(v Vanity) bool { return edit.left[v.Carrier] })
		for _, v := range edit.joined {
			at := sort.Search(len(claims), func(i int) bool { return t.parentsFirst(claims[i].Carrier, v.Carrier) > 0 })
			claims = slices.Insert(claims, at, v)
		}
		var group *vanityGroup
		if len(claims) > 0 {
			group = &vanityGroup{claims: claims}
		}
		if had := t.vanities.Get(key) != nil; had && group == nil {
			t.stems.Set(owner, stem(key), t.stems.Get(stem(key))-1)
		} else if !had && group != nil {
			t.stems.Set(owner, stem(key), t.stems.Get(stem(key))+1)
		}
		t.vanities.Set(owner, key, group)
	}
}

// stem returns a path up to its first dot or second slash. A path has the same
// stem as each vanity key that is tried for it.
func stem(path string) string {
	for i := 1; i < len(path); i++ {
		if path[i] == '/' || path[i] == '.' {
			return path[:i]
		}
	}
	return path
}

func (edits vanityEdits) gather(d Difference) {
	if d.Before != nil && d.After != nil && d.placeChanged() {
		edits.gather(Difference{Path: d.Path, Before: d.Before})
		edits.gather(Difference{Path: d.Path, After: d.After})
		return
	}
	if before, after := d.Before.Props(), d.After.Props(); before != after {
		for _, v := range readVanities(d.Path, before) {
			edit := edits.of(v.Key)
			if edit.left == nil {
				edit.left = map[string]bool{}
			}
			edit.left[d.Path] = true
		}
		for _, v := range readVanities(d.Path, after) {
			edit := edits.of(v.Key)
			edit.joined = append(edit.joined, v)
		}
	}
	for _, child := range d.changedChildren() {
		edits.gather(child)
	}
}

func (edits vanityEdits) of(key string) *vanityEdit {
	if edits[key] == nil {
		edits[key] = new(vanityEdit)
	}
	return edits[key]
}
