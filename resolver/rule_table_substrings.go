package resolver

import (
	"cmp"
	"slices"

	"github.com/waymark/waymark/resolver/internal/prefix"
)

// A substringIndex narrows down a crowded bucket, such as that of all patterns
// that begin with a group. Each entry is filed under the rarest text that its
// matches must contain: "^(.*)/old-shop/(.*)" need only be tried on a text that
// has "/old-shop/" in it. Entries are known by their positions in the bucket.
type substringIndex struct {
	bySubstring *prefix.Trie[[]int]
	alwaysTried []int // the entries that require no substring
}

func newSubstringIndex(entries []*entry) *substringIndex {
	// A match of entry i contains some member of each set in required[i].
	required := make([][][]prefix.Prefix, len(entries))
	uses := map[prefix.Prefix]int{}
	for i, e := range entries {
		required[i] = e.pattern.RequiredSubstrings()
		for _, substring := range slices.Concat(required[i]...) {
			uses[substring]++
		}
	}

	// A set narrows down best if its members are long, and few entries share them.
	commonness := func(set []prefix.Prefix) (score float64) {
		for _, substring := range set {
			score += float64(uses[substring]) / float64(len(substring)+1)
		}
		return score
	}
	rarestFirst := func(a, b []prefix.Prefix) int { return cmp.Compare(commonness(a), commonness(b)) }

	index := new(substringIndex)
	positions := map[prefix.Prefix][]int{}
	for i, sets := range required {
		if len(sets) == 0 {
			index.alwaysTried = append(index.alwaysTried, i)
			continue
		}
		for _, substring := range slices.MinFunc(sets, rarestFirst) {
			positions[substring] = append(positions[substring], i)
		}
	}
	index.bySubstring = prefix.NewTrie(positions)
	return index
}

// appendCandidates appends the sorted positions of the entries that could match
// text to dst, which must be empty.
func (x *substringIndex) appendCandidates(dst []int, text string) []int {
	found := make([]*[]int, 0, 16)
	for at := range text {
		found = x.bySubstring.AppendMatches(found, text, at)
	}
	dst = append(dst, x.alwaysTried...)
	for i, positions := range found {
		if !slices.Contains(found[:i], positions) {
			dst = append(dst, *positions...)
		}
	}
	slices.Sort(dst)
	return slices.Compact(dst)
}
