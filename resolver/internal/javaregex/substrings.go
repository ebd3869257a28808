package javaregex

import (
	"cmp"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver/internal/prefix"
)

// RequiredSubstrings returns sets of literal texts from beyond the prefix, in the
// pattern's order. A text in which the pattern is found contains a member of each
// set: for `^(.*)/old/(cat|dog)` the sets are {"/old/"} and {"cat", "dog"}.
// A member may hold [prefix.AnyChar], but never only that, and never a Segment.
func (p *Pattern) RequiredSubstrings() [][]prefix.Prefix {
	if p.tail.simple && !p.tail.dot {
		return nil
	}
	_, rest, _ := splitPrefix(p.tree())
	return requiredSubstrings(concat(rest...))
}

func requiredSubstrings(n *node) (sets [][]prefix.Prefix) {
	switch n.op {
	case opText:
		if literalBytes(n.text) > 0 {
			return [][]prefix.Prefix{{n.text}}
		}
	case opRepeat:
		if n.min > 0 {
			return requiredSubstrings(n.sub())
		}
	case opConcat, opCapture, opAtomic:
		for i := range n.subs {
			sets = append(sets, requiredSubstrings(&n.subs[i])...)
		}
	case opAlternate:
		// Any branch may be the one that matches, so each adds its best set.
		var union []prefix.Prefix
		for i := range n.subs {
			branch := requiredSubstrings(&n.subs[i])
			if len(branch) == 0 {
				return nil
			}
			union = append(union, slices.MaxFunc(branch, bySelectivity)...)
		}
		slices.Sort(union)
		return [][]prefix.Prefix{slices.Compact(union)}
	}
	return sets
}

// bySelectivity orders sets by their shortest member, which rules out the fewest texts.
func bySelectivity(a, b []prefix.Prefix) int {
	return byLiteralBytes(slices.MinFunc(a, byLiteralBytes), slices.MinFunc(b, byLiteralBytes))
}

func byLiteralBytes(a, b prefix.Prefix) int { return cmp.Compare(literalBytes(a), literalBytes(b)) }

func literalBytes(s prefix.Prefix) int { return len(s) - strings.Count(string(s), string(anyChar)) }
