package resolver

import (
	"hash/maphash"
	"strings"
)

// A vanityDigest sums up the claims to one key. A tree's digests lie side by side
// in memory, so passing over them all costs less than reading a few thousand claims.
type vanityDigest struct {
	group           *vanityGroup
	words           bloom // of the key, and of the names of the targets
	trees           bloom // the paths of the targets and of their ancestors
	redirect, bound bool  // some claim is
}

// vanityDigests builds the digests on first use.
func (t *Tree) vanityDigests() []vanityDigest {
	if digests := t.digests.Load(); digests != nil {
		return *digests
	}
	var digests []vanityDigest
	for group := range t.vanities.Values() {
		digests = append(digests, group.digest())
	}
	t.digests.Store(&digests)
	return digests
}

func (g *vanityGroup) digest() vanityDigest {
	d := vanityDigest{group: g}
	for segment := range strings.SplitSeq(strings.TrimPrefix(g.claims[0].Key, "/"), "/") {
		d.words |= bloomOf(word(segment))
	}
	for _, v := range g.claims {
		_, name := Split(v.Target)
		d.words |= bloomOf(word(name))
		for tree := range selfAndAncestors(v.Target) {
			d.trees |= bloomOf(tree)
		}
		d.redirect, d.bound = d.redirect || v.Redirect, d.bound || v.Bound()
	}
	return d
}

// A bloom is a Bloom filter for a handful of texts: it may seem to hold more
// than it does, but never less.
type bloom uint64

var bloomSeed = maphash.MakeSeed()

func bloomOf(text string) bloom {
	hash := maphash.String(bloomSeed, text)
	return 1<<(hash&63) | 1<<(hash>>6&63) | 1<<(hash>>12&63)
}

// bloomsOf returns a filter for each text of the sets.
func bloomsOf(sets ...map[string]bool) (each []bloom) {
	for _, set := range sets {
		for text := range set {
			each = append(each, bloomOf(text))
		}
	}
	return each
}

func (b bloom) holdsAny(each []bloom) bool {
	for _, text := range each {
		if b&text == text {
			return true
		}
	}
	return false
}
