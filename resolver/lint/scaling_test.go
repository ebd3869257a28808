package lint_test

import (
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/impact"
	"github.com/waymark/waymark/resolver/internal/treetest"
	"github.com/waymark/waymark/resolver/lint"
)

// hostRule is all that the site has before a change.
const hostRule = "/etc/map/https/a.example.443 internalRedirect=/content/a"

// A growingChange is a kind of change that comes in any size.
type growingChange struct {
	name    string
	largest int // for a pattern, about what fits the limit on its length
	lines   func(size int) []string
}

func sameVanityPath(pages int) []string {
	lines := make([]string, pages)
	for i := range lines {
		lines[i] = fmt.Sprintf("/content/a/p%d/jcr:content vanityPath=/same-same-same", i)
	}
	return lines
}

// repeatedPattern returns a rule whose pattern has parts size times each, and then end.
func repeatedPattern(name, end string, parts ...string) growingChange {
	return growingChange{name, 8000 / len(strings.Join(parts, "")), func(size int) []string {
		pattern := "z.443/"
		for _, part := range parts {
			pattern += strings.Repeat(part, size)
		}
		return []string{"/etc/map/https/z redirect=/x match=" + pattern + end}
	}}
}

var growingChanges = []growingChange{
	{"one vanity path", 10_000, sameVanityPath},
	repeatedPattern("optional groups", "", "(a|b|c)?"),
	repeatedPattern("optional groups to the end", "$", "(a|b|c)?"),
	repeatedPattern("optional groups and then text", "$", "(a)?", "a"),
	repeatedPattern("optional letters", "$", "a?"),
	repeatedPattern("choices", "$", "(a|bc)"),
	repeatedPattern("one long choice", "y", "ab|"),
	repeatedPattern("wildcards", "x$", "(.*)"),
	repeatedPattern("segments", "$", "([^/]+)/"),
	repeatedPattern("nested groups", "$", "(a", ")?"),
	repeatedPattern("nested repeats", "$", "(", "a)*"),
	repeatedPattern("counted repeats", "$", "[a-c]{1000}"),
	repeatedPattern("counted groups", "$", "(a|b){9}"),
	repeatedPattern("classes", "$", `[\w&&[^b]]?`),
}

// preview does the engine's share of a preview: it saves, lints and finds the impact.
func preview(tb testing.TB, lines []string) {
	before := treetest.Edit(tb, resolver.NewSnapshot(new(resolver.Tree)), hostRule, "/content/a/p")
	after := treetest.Edit(tb, before, lines...)
	if _, err := lint.Compare(tb.Context(), before, after); err != nil {
		tb.Fatal(err)
	}
	if _, err := impact.Compare(tb.Context(), before, after, impact.Options{}); err != nil {
		tb.Fatal(err)
	}
}

func bytesAllocated(f func()) float64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return float64(after.TotalAlloc - before.TotalAlloc)
}

// Four times the size would take sixteen times the memory if a step were quadratic.
func TestMemoryGrowsWithTheChange(t *testing.T) {
	if testing.Short() {
		t.Skip("it previews changes of the largest size")
	}
	for _, change := range growingChanges {
		size := change.largest / 4
		small := bytesAllocated(func() { preview(t, change.lines(size)) })
		large := bytesAllocated(func() { preview(t, change.lines(4*size)) })
		if large > 8*small {
			t.Errorf("%s: four times the size takes %.0f times the memory", change.name, large/small)
		}
	}
}

func BenchmarkGrowingChange(b *testing.B) {
	for _, change := range growingChanges {
		for _, size := range []int{change.largest / 4, change.largest} {
			lines := change.lines(size)
			b.Run(fmt.Sprintf("%s/%d", change.name, size), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					preview(b, lines)
				}
			})
		}
	}
}
