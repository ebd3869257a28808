package resolver

import (
	"slices"

	"github.com/waymark/waymark/resolver/internal/prefix"
)

// A clueIndex narrows a crowded bucket, such as that of all patterns that begin
// with a group. Each entry is filed under the rarest text that its matches must
// contain. Entries are known by their positions in the bucket.
type clueIndex struct {
	byClue   *prefix.Trie[[]int]
	clueless []int
}

func newClueIndex(entries []*entry) *clueIndex {
	clues := make([][][]prefix.Prefix, len(entries))
	uses := map[prefix.Prefix]int{}
	for i, e := range entries {
		clues[i] = e.pattern.Clues()
		for _, clue := range slices.Concat(clues[i]...) {
			uses[clue]++
		}
	}
	commonness := func(anyOf []prefix.Prefix) (score float64) {
		for _, clue := range anyOf {
			score += float64(uses[clue]) / float64(len(clue)+1)
		}
		return score
	}

	index := new(clueIndex)
	filed := map[prefix.Prefix][]int{}
	for i, sets := range clues {
		if len(sets) == 0 {
			index.clueless = append(index.clueless, i)
			continue
		}
		rarest := sets[0]
		for _, set := range sets[1:] {
			if commonness(set) < commonness(rarest) {
				rarest = set
			}
		}
		for _, clue := range rarest {
			filed[clue] = append(filed[clue], i)
		}
	}
	index.byClue = prefix.NewTrie(filed)
	return index
}

// appendSuspects appends to an empty dst, in order, the positions of the
// entries that text gives no reason to rule out.
func (x *clueIndex) appendSuspects(dst []int, text string) []int {
	found := make([]*[]int, 0, 16)
	for at := range text {
		found = x.byClue.AppendMatches(found, text, at)
	}
	dst = append(dst, x.clueless...)
	for i, positions := range found {
		if !slices.Contains(found[:i], positions) {
			dst = append(dst, *positions...)
		}
	}
	slices.Sort(dst)
	return slices.Compact(dst)
}
