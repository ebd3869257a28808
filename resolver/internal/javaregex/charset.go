package javaregex

import (
	"cmp"
	"slices"
	"sync"
	"unicode"
)

type runeRange struct{ lo, hi rune }

// A charSet is an immutable set of code points: ranges that ascend and do not
// touch.
type charSet []runeRange

// setOf returns the set whose ranges begin and end at each pair of code points
// in bounds, such as "azAZ".
func setOf(bounds string) charSet {
	var ranges []runeRange
	for pair := range slices.Chunk([]rune(bounds), 2) {
		ranges = append(ranges, runeRange{pair[0], pair[1]})
	}
	return normalize(ranges)
}

func setOfTables(tables ...*unicode.RangeTable) charSet {
	var ranges []runeRange
	add := func(lo, hi, stride rune) {
		if stride == 1 {
			ranges = append(ranges, runeRange{lo, hi})
			return
		}
		for r := lo; r <= hi; r += stride {
			ranges = append(ranges, runeRange{r, r})
		}
	}
	for _, table := range tables {
		for _, r := range table.R16 {
			add(rune(r.Lo), rune(r.Hi), rune(r.Stride))
		}
		for _, r := range table.R32 {
			add(rune(r.Lo), rune(r.Hi), rune(r.Stride))
		}
	}
	return normalize(ranges)
}

// normalize makes a set of any ranges, reusing their memory.
func normalize(ranges []runeRange) charSet {
	slices.SortFunc(ranges, func(a, b runeRange) int { return cmp.Compare(a.lo, b.lo) })
	set := ranges[:0]
	for _, r := range ranges {
		if last := len(set) - 1; last >= 0 && r.lo <= set[last].hi+1 {
			set[last].hi = max(set[last].hi, r.hi)
		} else {
			set = append(set, r)
		}
	}
	return set
}

func (s charSet) has(r rune) bool {
	i, _ := slices.BinarySearchFunc(s, r, func(e runeRange, r rune) int { return cmp.Compare(e.hi, r) })
	return i < len(s) && s[i].lo <= r
}

func (s charSet) complement() charSet {
	gaps := make(charSet, 0, len(s)+1)
	next := rune(0)
	for _, r := range s {
		if r.lo > next {
			gaps = append(gaps, runeRange{next, r.lo - 1})
		}
		next = r.hi + 1
	}
	if next <= unicode.MaxRune {
		gaps = append(gaps, runeRange{next, unicode.MaxRune})
	}
	return gaps
}

// intersect returns what is in both sets: the complement of what either lacks.
func (s charSet) intersect(t charSet) charSet {
	return normalize(append(s.complement(), t.complement()...)).complement()
}

// foldRange returns what the range from lo to hi matches under the flags.
func foldRange(lo, hi rune, f flags) charSet {
	ranges := []runeRange{{lo, hi}}
	if f&ignoreCase == 0 {
		return ranges
	}
	within := func(r rune) bool { return lo <= r && r <= hi }
	for _, c := range casedRunes() {
		if c.r > unicode.MaxASCII && f&unicodeCase == 0 {
			break
		}
		if within(c.upper) || within(c.folded) {
			ranges = append(ranges, runeRange{c.r, c.r})
		}
	}
	return normalize(ranges)
}

// foldRune returns what r matches under the flags.
func foldRune(r rune, f flags) charSet {
	if f&ignoreCase != 0 && f&unicodeCase != 0 {
		upper := unicode.ToUpper(r)
		r = unicode.ToLower(upper)
		if r == upper { // It has only one case, and Java matches it exactly.
			f = 0
		}
	}
	return foldRange(r, r, f)
}

// A casedRune is a code point with the two forms by which Java compares it.
type casedRune struct{ r, upper, folded rune }

// casedRunes lists the code points that have another case, in order.
var casedRunes = sync.OnceValue(func() (all []casedRune) {
	for _, c := range unicode.CaseRanges {
		for r := rune(c.Lo); r <= rune(c.Hi); r++ {
			upper := unicode.ToUpper(r)
			all = append(all, casedRune{r, upper, unicode.ToLower(upper)})
		}
	}
	return all
})
