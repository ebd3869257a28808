package store

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/waymark/waymark/resolver"
)

// revert undoes a revision whatever it collides with, and says what that was.
func (f *fixture) revert(number uint64) (collisions []string) {
	f.t.Helper()
	reversal, err := f.Reversal(f.t.Context(), f.State(), number)
	must(f.t, err)
	f.commit("reverter", reversal.Op)
	for _, c := range reversal.Collisions {
		collisions = append(collisions, fmt.Sprint(c.Revision.Number, " ", c.Did, " ", c.Path))
	}
	return collisions
}

func wantSameTree(t *testing.T, what string, got, want *resolver.Tree) {
	t.Helper()
	equal(t, what, outline(got), outline(want))
	equal(t, what+": ranks or types differ", differ(got, want), false)
}

func TestRevertingGivesTheFormerTreeAndRevertingThatGivesItBack(t *testing.T) {
	for seed := range uint64(fewerIfShort(6, 1)) {
		f, d := newFixture(t), generator{rand.New(rand.NewPCG(seed, 1))}
		for step := range fewerIfShort(120, 60) {
			before, ops := f.tree(), make([]Op, 1+d.IntN(3))
			for i := range ops {
				ops[i] = d.op(t)
			}
			outcome, err := f.Commit(t.Context(), Change{Ops: ops}, nil)
			if err != nil || !outcome.Changed {
				continue
			}
			after, what := f.tree(), fmt.Sprintf("seed %d, step %d: %+v", seed, step, ops)
			equal(t, what, f.revert(outcome.Revision), nil)
			wantSameTree(t, what+" reverted", f.tree(), before)
			equal(t, what, f.revert(outcome.Revision+1), nil)
			wantSameTree(t, what+" reverted twice", f.tree(), after)
			if step%4 == 0 {
				f.revertAnOlderRevision(1 + d.Uint64N(outcome.Revision))
			}
		}
	}
}

// revertAnOlderRevision fails if a property is lost that the revision did not
// write, unless a collision is named.
func (f *fixture) revertAnOlderRevision(number uint64) {
	f.t.Helper()
	edits := f.edits(number)
	wrote := map[string]resolver.Props{}
	for _, e := range edits {
		if e.After != nil {
			wrote[e.Path] = e.After.Props
		}
	}
	before := f.tree()
	if len(f.revert(number)) > 0 {
		return
	}
	for d := range resolver.Diff(before, f.tree()) {
		if lost := d.Before.Props(); !lost.IsEmpty() && lost != d.After.Props() && lost != wrote[d.Path] {
			f.t.Fatalf("reverting revision %d overwrites %s and names no collision", number, d.Path)
		}
	}
}

func TestRevertingAnOlderRevision(t *testing.T) {
	const a, b = "/a v=1", "/b v=1"
	for name, c := range map[string]struct {
		undone           Op
		later            []Op
		want, collisions []string
	}{
		"another property is kept": {set("/a", "v", "2"), []Op{set("/a", "w", "3")}, []string{"/", "/a v=1 w=3", b}, nil},
		"the same property": {
			set("/a", "v", "2"), []Op{set("/a", "v", "3"), set("/a", "w", "3"), set("/a", "v", "4")},
			[]string{"/", "/a v=1 w=3", b}, []string{"5 changed v of /a", "3 changed v of /a"},
		},
		"undone by hand":            {set("/a", "v", "2"), []Op{set("/a", "v", "1")}, []string{"/", a, b}, nil},
		"the node has gone":         {set("/a", "v", "2"), []Op{Delete{"/a"}}, []string{"/", b}, []string{"3 moved or deleted /a"}},
		"a deletion, in its place":  {Delete{"/a"}, []Op{set("/c")}, []string{"/", a, b, "/c"}, nil},
		"a deleted path is in use":  {Delete{"/a"}, []Op{set("/a", "v", "2")}, []string{"/", a, b}, []string{"3 added /a"}},
		"a new node has a child":    {set("/c", "v", "1"), []Op{set("/c/d")}, []string{"/", a, b}, []string{"3 added /c/d"}},
		"a new folder is shared":    {set("/c/d/e"), []Op{set("/c/d/f")}, []string{"/", a, b, "/c", "/c/d", "/c/d/f"}, nil},
		"a moved node was edited":   {Move{"/a", "/c"}, []Op{set("/c", "v", "2")}, []string{"/", a, b}, []string{"3 changed v of /c"}},
		"an order, and later edits": {Order{"/", []string{"b", "a"}}, []Op{set("/a", "v", "2")}, []string{"/", "/a v=2", b}, nil},
		"an order, reordered": {
			Order{"/", []string{"b", "a"}}, []Op{set("/c"), Order{"/", []string{"c", "a"}}},
			[]string{"/", a, b, "/c"}, []string{"4 reordered /a"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			f.commit("admin", set("/a", "v", "1"), set("/b", "v", "1"))
			f.commit("admin", c.undone)
			for _, op := range c.later {
				f.commit("author", op)
			}
			equal(t, "collisions", f.revert(2), c.collisions)
			equal(t, "tree", outline(f.tree()), c.want)
		})
	}
}

func TestAReversalGoesStale(t *testing.T) {
	f := newFixture(t)
	f.commit("admin", set("/a", "v", "1"))
	f.commit("admin", set("/a", "v", "2"))
	reversal, err := f.Reversal(t.Context(), f.State(), 2)
	must(t, err)
	f.commit("author", set("/a", "w", "1"))
	_, err = f.Commit(t.Context(), Change{Base: new(uint64(2)), Ops: []Op{reversal.Op}}, nil)
	wantError(t, err, Conflict, "author changed /a in revision 3")
}

func BenchmarkHistoryOfAnImport(b *testing.B) {
	f := newFixture(b)
	f.commit("admin", Graft{Path: "/", Node: site(b, 500_000)})
	b.Run("page", func(b *testing.B) {
		for b.Loop() {
			_, _, err := f.Differences(1, "", 1_000_000, 50)
			must(b, err)
		}
	})
	b.Run("reversal", func(b *testing.B) {
		for b.Loop() {
			_, err := f.Reversal(b.Context(), f.State(), 1)
			must(b, err)
		}
	})
}
