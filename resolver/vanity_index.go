package resolver

import (
	"iter"
	"slices"
	"sort"
	"sync/atomic"

	"github.com/waymark/waymark/resolver/internal/dense"
	"github.com/waymark/waymark/resolver/internal/pmap"
)

// A vanityGroup is all the vanity paths that claim one key. It belongs to the
// tree, not to an environment, so its readers apply the settings.
type vanityGroup struct {
	key    string
	claims []Vanity // in document order
	cache  atomic.Pointer[vanityEntries]
	recent *recentVanities // which empties the cache again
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

// VanitiesAt returns the vanity paths with this key, in document order. It
// copies them all, so call it once for a key, and not for each of its claims.
func (t *Tree) VanitiesAt(key string) []Vanity { return slices.Clone(t.claimsAt(key)) }

// claimsAt is VanitiesAt with no copy. The slice must not be changed.
func (t *Tree) claimsAt(key string) []Vanity {
	if group := t.vanities.Get(key); group != nil {
		return group.claims
	}
	return nil
}

// vanityEdits are the changes that one edit makes to the index.
type vanityEdits struct {
	byKey map[string]*vanityEdit
	keys  []string // in document order, so that the groups of one site become neighbours in memory
	// carriers holds the paths that stay. Left among the many that a large edit drops, each
	// would keep a page of memory in use.
	carriers dense.Texts
}

type vanityEdit struct {
	removedCarriers map[string]bool
	added           []Vanity // in document order
}

// updateIndexes updates the indexes of vanity paths and of redirecting pages that t
// took over from base, the tree of which it is an edit.
func (t *Tree) updateIndexes(base *Tree) {
	owner := new(pmap.Owner)
	edits := vanityEdits{byKey: map[string]*vanityEdit{}}
	eachIndexChange(Difference{"/", base.Root(), t.Root()}, func(d Difference) {
		edits.collect(d)
		t.indexPageRedirect(owner, d)
	})
	if len(edits.keys) > 0 {
		t.vanitySummary = new(vanitySummary)
	}
	for _, key := range edits.keys {
		edit := edits.byKey[key]
		claims := slices.DeleteFunc(t.VanitiesAt(key), func(v Vanity) bool { return edit.removedCarriers[v.Carrier] })
		t.setVanityClaims(owner, key, t.mergeClaims(claims, edit.added))
	}
}

// mergeClaims joins two lists of claims that are each in document order.
func (t *Tree) mergeClaims(kept, added []Vanity) []Vanity {
	merged := make([]Vanity, 0, len(kept)+len(added))
	for _, v := range added {
		at := sort.Search(len(kept), func(i int) bool { return t.parentsFirst(kept[i].Carrier, v.Carrier) > 0 })
		merged = append(merged, kept[:at]...)
		merged = append(merged, v)
		kept = kept[at:]
	}
	return append(merged, kept...)
}

// setVanityClaims replaces the claims to one key, and keeps the count of its stem.
func (t *Tree) setVanityClaims(owner *pmap.Owner, key string, claims []Vanity) {
	if t.recentVanities == nil {
		t.recentVanities = new(recentVanities)
	}
	var group *vanityGroup
	if len(claims) > 0 {
		group = &vanityGroup{key: key, claims: claims, recent: t.recentVanities}
	}
	existed := t.vanities.Get(key) != nil
	stem := vanityStem(key)
	switch {
	case existed && group == nil:
		t.stems.Set(owner, stem, t.stems.Get(stem)-1)
		t.indexUnfoldedKey(owner, key, false)
	case !existed && group != nil:
		t.stems.Set(owner, stem, t.stems.Get(stem)+1)
		t.indexUnfoldedKey(owner, key, true)
	}
	t.vanities.Set(owner, key, group)
}

// vanityStem returns a path up to its first dot or second slash: "/a" for
// "/a/b.html". A path has the same stem as each vanity key that is tried for it.
func vanityStem(path string) string {
	for i := 1; i < len(path); i++ {
		if path[i] == '/' || path[i] == '.' {
			return path[:i]
		}
	}
	return path
}

// eachIndexChange reports the nodes at and below one node whose properties change.
// A node that changes its place is reported as removed, and then as added.
func eachIndexChange(d Difference, report func(Difference)) {
	if d.Before != nil && d.After != nil && d.placeChanged() {
		// Every claim below has a new place in document order.
		eachIndexChange(Difference{Path: d.Path, Before: d.Before}, report)
		eachIndexChange(Difference{Path: d.Path, After: d.After}, report)
		return
	}
	if d.Before.Props() != d.After.Props() {
		report(d)
	}
	for child := range d.changedChildren {
		eachIndexChange(child, report)
	}
}

// collect notes the vanity paths that change on one node.
func (edits *vanityEdits) collect(d Difference) {
	for _, v := range readVanities(d.Path, d.Before.Props()) {
		edit := edits.forKey(v.Key)
		if edit.removedCarriers == nil {
			edit.removedCarriers = map[string]bool{}
		}
		edit.removedCarriers[d.Path] = true
	}
	if !d.After.Props().Has(PropVanityPath) {
		return
	}
	for _, v := range readVanities(edits.carriers.Add(d.Path), d.After.Props()) {
		edit := edits.forKey(v.Key)
		edit.added = append(edit.added, v)
	}
}

func (edits *vanityEdits) forKey(key string) *vanityEdit {
	edit := edits.byKey[key]
	if edit == nil {
		edit = new(vanityEdit)
		edits.byKey[key] = edit
		edits.keys = append(edits.keys, key)
	}
	return edit
}
