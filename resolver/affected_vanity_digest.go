package resolver

import (
	"hash/maphash"
	"slices"
	"strings"
	"unicode/utf8"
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

// A vanitySummary lets the change analysis pick among a tree's vanity keys. Trees
// with the same vanity paths share one, and its parts are built on first use.
type vanitySummary struct {
	digests lazy[[]vanityDigest]
	sorted  lazy[[]*vanityGroup]
}

func (t *Tree) vanityDigests() []vanityDigest {
	if t.vanitySummary == nil {
		return nil
	}
	return t.vanitySummary.digests.get(func() (digests []vanityDigest) {
		for group := range t.vanities.Values() {
			digests = append(digests, group.digest())
		}
		return digests
	})
}

// sortedVanityGroups returns all groups, in the order of their keys. They must not be changed.
func (t *Tree) sortedVanityGroups() []*vanityGroup {
	if t.vanitySummary == nil {
		return nil
	}
	return t.vanitySummary.sorted.get(func() []*vanityGroup {
		byKey := func(a, b *vanityGroup) int { return strings.Compare(a.key, b.key) }
		return slices.SortedFunc(t.vanities.Values(), byKey)
	})
}

// vanityKeysMatching returns, sorted, the keys that pass a test. Each beginning of a text that
// passes must pass too, so that a run of keys can be ruled out by what they have in common.
func (t *Tree) vanityKeysMatching(mayMatch func(start string) bool) []string {
	var matching []string
	var search func(groups []*vanityGroup)
	search = func(groups []*vanityGroup) {
		switch {
		case len(groups) == 0 || !mayMatch(commonStart(groups[0].key, groups[len(groups)-1].key)):
		case len(groups) == 1:
			matching = append(matching, groups[0].key)
		default:
			search(groups[:len(groups)/2])
			search(groups[len(groups)/2:])
		}
	}
	search(t.sortedVanityGroups())
	return matching
}

// commonStart returns the whole characters with which both texts begin.
func commonStart(a, b string) string {
	n := 0
	for n < len(a) && n < len(b) && a[n] == b[n] {
		n++
	}
	for n > 0 && n < len(a) && !utf8.RuneStart(a[n]) {
		n--
	}
	return a[:n]
}

func (g *vanityGroup) digest() vanityDigest {
	d := vanityDigest{group: g}
	for segment := range strings.SplitSeq(strings.TrimPrefix(g.key, "/"), "/") {
		d.names.add(baseName(segment))
	}
	for _, claim := range g.claims {
		_, targetName := Split(claim.Target)
		d.names.add(baseName(targetName))
		for tree := range selfAndAncestors(claim.Target) {
			d.trees.add(tree)
		}
		d.redirects = d.redirects || claim.Redirect
		d.bound = d.bound || claim.Bound()
	}
	return d
}

// A bloom is a Bloom filter for a handful of texts: it may seem to hold more than it
// does, but never less. With a single word, a few in a hundred would pass by chance.
type bloom [2]uint64

var bloomSeed = maphash.MakeSeed()

// add sets three bits in each word, each chosen by six bits of the text's hash.
func (b *bloom) add(text string) {
	hash := maphash.String(bloomSeed, text)
	for word := range b {
		for range 3 {
			b[word] |= 1 << (hash & 63)
			hash >>= 6
		}
	}
}

// bloomsOf returns a filter for each key of the maps, whatever its value.
func bloomsOf(sets ...map[string]bool) []bloom {
	var filters []bloom
	for _, set := range sets {
		for text := range set {
			var filter bloom
			filter.add(text)
			filters = append(filters, filter)
		}
	}
	return filters
}

// holdsAny reports whether b may hold one of the texts, given as their filters.
func (b *bloom) holdsAny(texts []bloom) bool {
	for _, text := range texts {
		if b[0]&text[0] == text[0] && b[1]&text[1] == text[1] {
			return true
		}
	}
	return false
}
