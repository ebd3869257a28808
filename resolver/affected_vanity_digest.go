package resolver

import (
	"hash/maphash"
	"strings"
)

// A vanityDigest sums up the claims to one vanity key, so that most keys can be
// ruled out without reading them. A tree's digests lie side by side in memory,
// so scanning them all costs less than reading a few thousand claims.
type vanityDigest struct {
	group     *vanityGroup
	names     bloom // the base names in the key, and those of the targets
	trees     bloom // the paths of the targets and of their ancestors
	redirects bool  // some claim redirects
	bound     bool  // some claim is bound to a host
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
	key := g.claims[0].Key
	for segment := range strings.SplitSeq(strings.TrimPrefix(key, "/"), "/") {
		d.names |= bloomOf(baseName(segment))
	}
	for _, claim := range g.claims {
		_, targetName := Split(claim.Target)
		d.names |= bloomOf(baseName(targetName))
		for tree := range selfAndAncestors(claim.Target) {
			d.trees |= bloomOf(tree)
		}
		d.redirects = d.redirects || claim.Redirect
		d.bound = d.bound || claim.Bound()
	}
	return d
}

// A bloom is a Bloom filter for a handful of texts: it may seem to hold more
// than it does, but never less. Filters are joined with |.
type bloom uint64

var bloomSeed = maphash.MakeSeed()

// bloomOf returns the filter that holds one text. It has three of its 64 bits
// set, each chosen by six bits of the text's hash.
func bloomOf(text string) bloom {
	hash := maphash.String(bloomSeed, text)
	return 1<<(hash&63) | 1<<((hash>>6)&63) | 1<<((hash>>12)&63)
}

// bloomsOf returns a filter for each key of the maps, whatever its value.
func bloomsOf(sets ...map[string]bool) []bloom {
	var filters []bloom
	for _, set := range sets {
		for text := range set {
			filters = append(filters, bloomOf(text))
		}
	}
	return filters
}

// holdsAny reports whether b may hold one of the texts, given as their filters.
func (b bloom) holdsAny(texts []bloom) bool {
	for _, text := range texts {
		if b&text == text {
			return true
		}
	}
	return false
}
