package redirect

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/mapkey"
)

// maxOrderPads is the most padding that a pattern gets to keep its list's order.
// It is less than maxPads, so that a literal rule can still go ahead of it.
const maxOrderPads = 96

// A rank is the place of a row in an import.
type rank struct{ file, row int }

// comparePrecedence puts first the pattern that answers a path which both match.
// That is the later file's. Within a file it is the first row's, if the file says
// so. Otherwise single pages come first, then subtrees from the deepest, then
// regular expressions in their order.
func comparePrecedence(a, b *wanted) int {
	if a.rank.file != b.rank.file {
		return cmp.Compare(b.rank.file, a.rank.file)
	}
	byRow := cmp.Compare(a.rank.row, b.rank.row)
	if a.row.FirstWins && b.row.FirstWins {
		return byRow
	}
	return cmp.Or(slices.Compare(a.breadth(), b.breadth()), byRow)
}

// breadth returns numbers that are smaller for a narrower pattern.
func (w *wanted) breadth() []int {
	hosts := 0
	if isEveryHost(w.Source.Origin) {
		hosts = 1
	}
	switch w.row.Match {
	case Exact, Page:
		return []int{0, hosts}
	case Subtree, Prefix:
		return []int{1, -len(w.prefix), hosts}
	}
	return []int{2}
}

// An orderedRule is a pattern's rule while the patterns are put in order.
type orderedRule struct {
	*plannedRule
	length   int // of its entry's pattern
	position int // 0 for the rule that comes first
}

// measured returns a rule with the length that it has in env.
func measured(env *resolver.Resolver, r *plannedRule) *orderedRule {
	ordered := &orderedRule{plannedRule: r}
	if compiled, _ := env.Rule(r.path); len(compiled.Incoming) > 0 {
		ordered.length = utf8.RuneCountInString(compiled.Incoming[0].Pattern)
	}
	return ordered
}

// orderPatterns pads the patterns until each is longer than every pattern that comes
// after it and shares a path with it.
func (p *planner) orderPatterns(ctx context.Context, rules []*plannedRule) {
	ordered := make([]*orderedRule, len(rules))
	for i, r := range rules {
		ordered[i] = measured(p.plannedEnv(), r)
	}
	slices.SortStableFunc(ordered, func(a, b *orderedRule) int { return comparePrecedence(a.want, b.want) })
	for i, r := range ordered {
		r.position = i
	}
	index := newPrefixIndex(ordered)
	overlaps := newOverlapTester()
	for _, r := range slices.Backward(ordered) {
		if ctx.Err() != nil {
			return
		}
		var longest *orderedRule
		length := r.length
		for other := range index.related(r.want.prefix) {
			if other.position > r.position && other.length >= length && overlaps.mayOverlap(r.want, other.want) {
				longest = other
				length = other.length + 1
			}
		}
		if longest != nil {
			p.putAhead(r, longest)
		}
	}
}

// putAhead pads a pattern until it is longer than another, or warns that it cannot.
// It reports whether it has added padding.
func (p *planner) putAhead(r, other *orderedRule) bool {
	more := padsToExceed(r.length, other.length)
	if more == 0 {
		return false
	}
	if strings.Count(r.match, mapkey.Padding)+r.pads+more > maxOrderPads {
		p.warn(r.want.row, "The rule is imported, but where %s matches too, that may answer first: "+
			"too many of the patterns overlap to keep their order.", other.want.row.nameFrom(r.want.row))
		return false
	}
	r.pads += more
	r.length += more * len(mapkey.Padding)
	p.set(r.path, r.paddedMatch(r.pads))
	return true
}

// putPatternsAhead pads each pattern until it is longer than the literal rules that
// have to yield to it, and reports whether it has changed any.
func (p *planner) putPatternsAhead(literals []*plannedRule) (changed bool) {
	env := p.plannedEnv()
	patterns := map[*plannedRule]*orderedRule{}
	for _, r := range literals {
		if r.want == nil || len(r.want.behind) == 0 {
			continue
		}
		literal := measured(env, r)
		for _, origin := range p.allOrigins {
			pattern := r.want.behind[origin]
			if pattern == nil {
				continue
			}
			if patterns[pattern] == nil {
				patterns[pattern] = measured(env, pattern)
			}
			changed = p.putAhead(patterns[pattern], literal) || changed
		}
	}
	return changed
}

// skipIfBehindPattern reports whether an earlier row's pattern answers a literal
// source, in a file where the first row wins, and notes that it is skipped. If that
// is so only on some of the source's hosts, it records those in w.behind.
func (p *planner) skipIfBehindPattern(w *wanted) bool {
	if !w.row.FirstWins {
		return false
	}
	for _, origin := range p.originsToWin(w.Source.Origin) {
		result, _ := p.plannedEnv().Resolve(origin.Request(w.Source.Path)) // An error has no source.
		first := p.byPath[result.Source.Path]
		if first == nil || first.want.rank.file != w.rank.file || first.want.rank.row > w.rank.row {
			continue
		}
		if isEveryHost(w.Source.Origin) && origin != otherHost() {
			if w.behind == nil {
				w.behind = map[mapkey.Origin]*plannedRule{}
			}
			w.behind[origin] = first
			continue
		}
		firstRow := first.want.row.nameFrom(w.row)
		if result.Status == w.Status && sameLocation(result.Target, w.written, origin) {
			p.addHiddenNote(remark(w.row, "%s needs no rule, since %s sends it to the same target.",
				w.Source, firstRow))
		} else {
			p.addHiddenNote(warning(w.row, "Skipped: %s comes first, and sends %s to %s, not to %s.",
				firstRow, w.Source, result.Target, w.written))
		}
		return true
	}
	return false
}
