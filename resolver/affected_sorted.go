package resolver

import (
	"iter"
	"unicode/utf8"
)

// matchingSorted yields the items, which are sorted by their texts, whose text passes a
// test. Each beginning of a text that passes must pass too, so that a run of items can be
// ruled out by what their texts have in common.
func matchingSorted[T any](items []T, textOf func(T) string, mayMatch func(start string) bool) iter.Seq[T] {
	return func(yield func(T) bool) {
		var search func(run []T) bool
		search = func(run []T) bool {
			switch {
			case len(run) == 0 || !mayMatch(commonStart(textOf(run[0]), textOf(run[len(run)-1]))):
				return true
			case len(run) == 1:
				return yield(run[0])
			}
			return search(run[:len(run)/2]) && search(run[len(run)/2:])
		}
		search(items)
	}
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
