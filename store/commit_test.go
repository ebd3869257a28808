package store

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"testing"

	"github.com/waymark/waymark/resolver"
)

func TestCommitSurvivesReopening(t *testing.T) {
	f := newFixture(t)
	typed := resolver.NewProps(map[string]resolver.Value{"n": resolver.Long(7), "list": resolver.Texts("ä", ""), "none": resolver.Texts()})
	f.commit("admin", set("/", "root", "yes"), Set{Path: "/z", Props: typed}, set("/a-b"), set("/a/jcr:content", resolver.PropAlias, "neu"))
	f.reopen()
	equal(t, "revision", f.State().Revision, 1)
	equal(t, "tree", outline(f.tree()), []string{"/ root=yes", "/z list=[ä, ] n=7 none=[]", "/a-b", "/a", "/a/jcr:content sling:alias=neu"})
	equal(t, "types", f.tree().Node("/z").Props(), typed)
	equal(t, "alias", f.tree().Root().AliasOwner("neu").Name(), "a")
}

func TestUnsavedChangesLeaveTheState(t *testing.T) {
	f := newFixture(t)
	f.commit("admin", set("/a", "x", "1"))
	before, ops := f.State(), []Op{set("/b")}

	same := f.commit("admin", set("/a", "x", "1"))
	equal(t, "no difference", same == Outcome{Revision: 1, Before: before.Snapshot, After: before.Snapshot}, true)

	dry, err := f.Commit(t.Context(), Change{DryRun: true, Ops: ops}, nil)
	must(t, err)
	equal(t, "dry run", dry.Changed && dry.Revision == 1 && dry.After.Tree().Node("/b") != nil, true)

	_, err = f.Commit(t.Context(), Change{Ops: []Op{set("/b"), Delete{"/gone"}}}, nil)
	wantError(t, err, NotFound, "/gone")

	_, err = f.Commit(t.Context(), Change{Message: strings.Repeat("m", MaxMessageLength+1), Ops: ops}, nil)
	wantError(t, err, TooLarge, "message")

	_, err = f.Commit(t.Context(), Change{Ops: ops}, func(before, after *resolver.Snapshot) error {
		return Errorf(Forbidden, "from %d to %d", before.Tree().Root().Len(), after.Tree().Root().Len())
	})
	wantError(t, err, Forbidden, "from 1 to 2")

	ctx, cancel := context.WithCancel(t.Context())
	_, err = f.Commit(ctx, Change{Ops: ops}, func(_, _ *resolver.Snapshot) error { cancel(); return nil })
	equal(t, "abandoned", errors.Is(err, context.Canceled), true)

	equal(t, "state kept", f.State() == before, true)
}

func TestFullDiskLeavesTheState(t *testing.T) {
	if testing.Short() {
		t.Skip("it imports 20,000 pages twice")
	}
	f := newFixture(t)
	f.commit("admin", set("/a"))
	before, large := f.State(), Graft{Path: "/", Node: site(t, 20_000)}
	f.limitFileSize(2 * growthStep)
	_, err := f.Commit(t.Context(), Change{Ops: []Op{large}}, nil)
	wantError(t, err, Internal, "saving revision 2")
	equal(t, "state kept", f.State() == before, true)
	must(t, f.Verify())

	f.limitFileSize(0)
	equal(t, "revision once there is room", f.commit("admin", large).Revision, 2)
}

// bbolt reports a failed last sync, though the revision is in the file by then.
func TestARevisionThatWasNotPublishedIsNotWrittenOver(t *testing.T) {
	f := newFixture(t)
	before := f.State()
	f.commit("admin", set("/a"))
	f.state.Store(&before)
	_, err := f.Commit(t.Context(), Change{Ops: []Op{set("/b")}}, nil)
	wantError(t, err, Internal, "restart")
	must(t, f.Close())
	f.open()
	equal(t, "tree", outline(f.tree()), []string{"/", "/a"})
}

func TestDryRunDoesNotWaitForAWriter(t *testing.T) {
	f := newFixture(t)
	_, err := f.Commit(t.Context(), Change{Ops: []Op{set("/a")}}, func(_, _ *resolver.Snapshot) error {
		dry, err := f.Commit(t.Context(), Change{DryRun: true, Ops: []Op{set("/b")}}, nil)
		must(t, err)
		equal(t, "preview", outline(dry.After.Tree()), []string{"/", "/b"})
		return nil
	})
	must(t, err)
}

func TestAPreparedChangeIsSavedOnlyOnItsOwnState(t *testing.T) {
	f := newFixture(t)
	change := Change{DryRun: true, Ops: []Op{set("/a")}}
	prepared, err := f.Commit(t.Context(), change, nil)
	must(t, err)
	_, err = f.CommitPrepared(t.Context(), change, prepared, func() error { return Errorf(Forbidden, "refused") })
	wantError(t, err, Forbidden, "refused")
	saved, err := f.CommitPrepared(t.Context(), change, prepared, nil)
	must(t, err)
	equal(t, "published", f.State() == State{Revision: 1, Snapshot: saved.After}, true)
	_, err = f.CommitPrepared(t.Context(), change, prepared, nil)
	wantError(t, err, Conflict, "revision 1 was saved")
}

func TestOneOfManyRacingWritersWins(t *testing.T) {
	f := newFixture(t)
	var writers sync.WaitGroup
	kinds := make([]ErrorKind, 8)
	for i := range kinds {
		writers.Go(func() {
			_, err := f.Commit(t.Context(), Change{Base: new(uint64), Ops: []Op{set("/a", "by", fmt.Sprint(i))}}, nil)
			kinds[i] = KindOf(err)
		})
	}
	writers.Wait()
	equal(t, "outcomes", countKinds(kinds), map[ErrorKind]int{"": 1, Conflict: 7})
}

func countKinds(kinds []ErrorKind) map[ErrorKind]int {
	counts := map[ErrorKind]int{}
	for _, kind := range kinds {
		counts[kind]++
	}
	return counts
}

func TestStaleChanges(t *testing.T) {
	const page, content = "/site/a", "/site/a/jcr:content"
	swap := Order{"/site", []string{"b", "a"}}
	for name, c := range map[string]struct {
		theirs, mine Op
		conflict     string
	}{
		"same node":               {set(page, "x", "1"), set(page, "y", "2"), "editor-de changed /site/a in revision 2"},
		"the root":                {set("/", "x", "1"), set("/", "y", "2"), "changed / in"},
		"both add":                {set("/site/c"), set("/site/c"), "added /site/c"},
		"ancestor deleted":        {Delete{"/site"}, set(content, "x", "1"), "deleted /site in"},
		"ancestor moved":          {Move{page, "/site/c"}, set(content, "x", "1"), "moved or deleted /site/a"},
		"ancestor added":          {Move{page, "/site/c"}, set("/site/c/jcr:content", "x", "1"), "added /site/c"},
		"delete over an edit":     {set(content, "x", "1"), Delete{page}, content},
		"move over an addition":   {set(page + "/new"), Move{page, "/site/c"}, "added /site/a/new"},
		"move to a taken place":   {set("/site/c"), Move{page, "/site/c"}, "added /site/c"},
		"import over an edit":     {set(content, "x", "1"), Graft{Path: "/"}, content},
		"both reorder":            {swap, Order{"/site", []string{"a", "b"}}, "reordered /site/a"},
		"page, then its content":  {theirs: set(page, "x", "1"), mine: set(content, "x", "1")},
		"content, then its page":  {theirs: set(content, "x", "1"), mine: set(page, "x", "1")},
		"name with same start":    {theirs: set("/site/ab"), mine: Delete{page}},
		"edit after a reorder":    {theirs: swap, mine: set(page, "x", "1")},
		"reorder after an edit":   {theirs: set(page, "x", "1"), mine: swap},
		"both add to one parent":  {theirs: set("/site/c"), mine: set("/site/d")},
		"root, then a descendant": {theirs: set("/", "x", "1"), mine: Delete{page}},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			base := f.commit("admin", set(content), set("/site/b")).Revision
			f.commit("editor-de", c.theirs)
			for _, dryRun := range []bool{true, false} {
				_, err := f.Commit(t.Context(), Change{Base: &base, DryRun: dryRun, Ops: []Op{c.mine}}, nil)
				if c.conflict == "" {
					must(t, err)
				} else {
					wantError(t, err, Conflict, c.conflict)
					equal(t, "revision", f.State().Revision, 2)
				}
			}
		})
	}
}

func TestBadBase(t *testing.T) {
	f := newFixture(t)
	f.commit("admin", set("/a"))
	_, err := f.Commit(t.Context(), Change{Base: new(uint64(2)), Ops: []Op{set("/a")}}, nil)
	wantError(t, err, Invalid, "the latest is 1")
	_, err = f.Commit(t.Context(), Change{Base: new(uint64), Ops: []Op{set("")}}, nil)
	wantError(t, err, Invalid, "begin with a slash")
}
