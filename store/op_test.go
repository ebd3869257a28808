package store

import (
	"slices"
	"strings"
	"testing"
)

func TestApply(t *testing.T) {
	start := build(t, set("/a", "x", "1", "y", "2"), set("/a/k"), set("/b"))
	other := build(t, set("/", "x", "9"), set("/n"), set("/k", "z", "3")).Root()
	for name, c := range map[string]struct {
		op   Op
		want string
	}{
		"set keeps the rest":    {Set{Path: "/a", Props: props("z", "3"), Remove: []string{"x", "absent"}}, "/|/a y=2 z=3|/a/k|/b"},
		"set creates ancestors": {set("/c/d", "x", "1"), "/|/a x=1 y=2|/a/k|/b|/c|/c/d x=1"},
		"rename keeps place":    {Move{"/a", "/z"}, "/|/z x=1 y=2|/z/k|/b"},
		"move":                  {Move{"/a", "/b/a"}, "/|/b|/b/a x=1 y=2|/b/a/k"},
		"delete":                {Delete{"/a"}, "/|/b"},
		"order":                 {Order{"/", []string{"b", "a"}}, "/|/b|/a x=1 y=2|/a/k"},
		"merge":                 {Graft{Path: "/a", Node: other}, "/|/a x=9 y=2|/a/k z=3|/a/n|/b"},
		"replace keeps place":   {Graft{"/a", other, true}, "/|/a x=9|/a/n|/a/k z=3|/b"},
		"replace the root":      {Graft{"/", other, true}, "/ x=9|/n|/k z=3"},
		"replace nothing":       {Graft{"/b/c", other, true}, "/|/a x=1 y=2|/a/k|/b|/b/c x=9|/b/c/n|/b/c/k z=3"},
	} {
		t.Run(name, func(t *testing.T) {
			tree, err := Apply(start, []Op{c.op})
			must(t, err)
			equal(t, "tree", strings.Join(outline(tree), "|"), c.want)
		})
	}
}

func TestApplyRefuses(t *testing.T) {
	start := build(t, set("/a/k"), set("/b"))
	for words, c := range map[string]struct {
		op   Op
		kind ErrorKind
	}{
		"begin with a slash":     {set("a"), Invalid},
		`".." as a name`:         {Delete{"/a/../b"}, Invalid},
		"not text":               {set("/a\x00k"), Invalid},
		"doubled or trailing":    {Graft{Path: "/a/", Replace: true}, Invalid},
		`"" cannot name`:         {set("/a", "", "x"), Invalid},
		`"k/x" cannot name`:      {set("/a", "k/x", "x"), Invalid},
		"no node at /gone":       {Delete{"/gone"}, NotFound},
		"no node at /lost":       {Move{"/lost", "/c"}, NotFound},
		"already a node at /b":   {Move{"/a", "/b"}, Invalid},
		"into itself":            {Move{"/a", "/a/k/a"}, Invalid},
		"the root":               {Delete{"/"}, Invalid},
		`no child named "other"`: {Order{"/a", []string{"other"}}, Invalid},
		"operation 1 is empty":   {nil, Invalid},
	} {
		_, err := Apply(start, []Op{c.op})
		wantError(t, err, c.kind, words)
	}
	_, err := Apply(start, slices.Repeat([]Op{set("/a")}, MaxOps+1))
	wantError(t, err, TooLarge, "200000")
}

func TestReplacingWithTheSameContentChangesNothing(t *testing.T) {
	withGaps := build(t, set("/a/gone"), set("/a/x", "p", "1"), set("/a/y"), Delete{"/a/gone"})
	same := build(t, set("/a/x", "p", "1"), set("/a/y"))
	after, err := Apply(withGaps, []Op{Graft{"/", same.Root(), true}})
	must(t, err)
	equal(t, "differ", differ(withGaps, after), false)
}
