package redirect

import (
	"iter"
	"regexp/syntax"
	"slices"
	"strings"
	"unicode"
)

// A prefixIndex holds rules in the order of their prefixes.
type prefixIndex []*orderedRule

func newPrefixIndex(rules []*orderedRule) prefixIndex {
	byPrefix := func(a, b *orderedRule) int { return strings.Compare(a.want.prefix, b.want.prefix) }
	return slices.SortedStableFunc(slices.Values(rules), byPrefix)
}

// related yields the rules whose prefix is the beginning of this one, or begins with it.
func (index prefixIndex) related(prefix string) iter.Seq[*orderedRule] {
	return func(yield func(*orderedRule) bool) {
		rest := index
		for length := range len(prefix) + 1 {
			start, _ := slices.BinarySearchFunc(rest, prefix[:length], func(r *orderedRule, text string) int {
				return strings.Compare(r.want.prefix, text)
			})
			rest = rest[start:]
			isRelated := func(other string) bool { return other == prefix[:length] || strings.HasPrefix(other, prefix) }
			for len(rest) > 0 && isRelated(rest[0].want.prefix) {
				if !yield(rest[0]) {
					return
				}
				rest = rest[1:]
			}
		}
	}
}

// maxOverlapSteps bounds the work of all of an import's tests for overlaps.
const maxOverlapSteps = 20_000_000

// An overlapTester finds out whether two patterns match a common path, by running
// their automata side by side.
type overlapTester struct {
	programs map[string]*syntax.Prog // by pattern; nil for one that Go cannot read
	steps    int
}

func newOverlapTester() *overlapTester { return &overlapTester{programs: map[string]*syntax.Prog{}} }

// mayOverlap reports false only if no request matches two patterns with related prefixes.
func (o *overlapTester) mayOverlap(a, b *wanted) bool {
	if a.Source.Origin != b.Source.Origin && !isEveryHost(a.Source.Origin) && !isEveryHost(b.Source.Origin) {
		return false
	}
	if !strings.HasSuffix(a.suffix, b.suffix) && !strings.HasSuffix(b.suffix, a.suffix) {
		return false
	}
	if len(a.prefix) > len(b.prefix) {
		a, b = b, a
	}
	if rest := b.prefix[len(a.prefix):]; rest != "" && !strings.HasPrefix(rest, a.restBegins) {
		return false
	}
	if o.steps > maxOverlapSteps {
		return true
	}
	first := o.program(a.Source.Pattern)
	second := o.program(b.Source.Pattern)
	return first == nil || second == nil || o.intersect(first, second)
}

func (o *overlapTester) program(pattern string) *syntax.Prog {
	program, known := o.programs[pattern]
	if known {
		return program
	}
	// Go ignores the case of all letters, as Java does with the flag u.
	text := strings.ReplaceAll(strings.TrimPrefix(pattern, beforeSlash), "(?iu:", "(?i:")
	if tree, err := syntax.Parse(text, syntax.Perl); err == nil {
		program, _ = syntax.Compile(tree.Simplify()) // It stays nil after an error.
	}
	o.programs[pattern] = program
	return program
}

// intersect reports whether some text may take both programs to their end. It takes
// every assertion to hold.
func (o *overlapTester) intersect(a, b *syntax.Prog) bool {
	type state struct{ a, b int } // an instruction of each
	seen := map[state]bool{}
	pending := []state{{a.Start, b.Start}}
	for len(pending) > 0 {
		at := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if seen[at] {
			continue
		}
		seen[at] = true
		o.steps++
		first := &a.Inst[at.a]
		second := &b.Inst[at.b]
		switch {
		case o.steps > maxOverlapSteps, first.Op == syntax.InstMatch && second.Op == syntax.InstMatch:
			return true
		case readsNothing(first):
			for _, next := range successors(first) {
				pending = append(pending, state{next, at.b})
			}
		case readsNothing(second):
			for _, next := range successors(second) {
				pending = append(pending, state{at.a, next})
			}
		case startsRangeIn(first, second) || startsRangeIn(second, first):
			pending = append(pending, state{int(first.Out), int(second.Out)})
		}
	}
	return false
}

// readsNothing reports whether an instruction goes on without reading a character.
func readsNothing(inst *syntax.Inst) bool {
	switch inst.Op {
	case syntax.InstAlt, syntax.InstAltMatch, syntax.InstCapture, syntax.InstEmptyWidth, syntax.InstNop:
		return true
	}
	return false
}

func successors(inst *syntax.Inst) []int {
	if inst.Op == syntax.InstAlt || inst.Op == syntax.InstAltMatch {
		return []int{int(inst.Out), int(inst.Arg)}
	}
	return []int{int(inst.Out)}
}

// startsRangeIn reports whether other reads a character with which one of inst's
// ranges begins. If two ranges overlap, one begins within the other.
func startsRangeIn(inst, other *syntax.Inst) bool {
	for i := 0; i < len(inst.Rune); i += 2 {
		for _, r := range [...]rune{inst.Rune[i], unicode.SimpleFold(inst.Rune[i])} {
			if inst.MatchRune(r) && other.MatchRune(r) {
				return true
			}
		}
	}
	return false
}
