package store

import (
	"math"
	"testing"

	"go.etcd.io/bbolt"
)

func (f *fixture) revisionNumbers(query HistoryQuery) (numbers []uint64) {
	f.t.Helper()
	revisions, err := f.Revisions(query)
	must(f.t, err)
	for _, revision := range revisions {
		numbers = append(numbers, revision.Number)
	}
	return numbers
}

func TestRevisionRecordsWhoWhenWhyAndWhat(t *testing.T) {
	f := newFixture(t)
	f.commit("admin", set("/a", "x", "1"), set("/b"))
	_, err := f.Commit(t.Context(), Change{Author: "author", Message: "why", Forced: true, Ops: []Op{set("/a", "x", "2"), Move{"/b", "/a/b"}}}, nil)
	must(t, err)
	f.reopen()

	revision, err := f.Revision(2)
	must(t, err)
	equal(t, "revision", revision, Revision{Number: 2, Author: "author", Message: "why", Time: f.clock, Forced: true, Nodes: 3})
	edits := f.edits(2)
	equal(t, "edits", edits, []NodeEdit{
		{Path: "/a", Before: &NodeState{Props: props("x", "1")}, After: &NodeState{Props: props("x", "2")}},
		{Path: "/a/b", After: &NodeState{}},
		{Path: "/b", Before: &NodeState{Rank: 1}},
	})

	_, _, err = f.Differences(3, "", 0, 1)
	wantError(t, err, NotFound, "the latest is 2")
	_, _, err = f.Differences(2, "", -1, 1)
	wantError(t, err, Invalid, "negative")
	_, err = f.Revisions(HistoryQuery{Path: "a"})
	wantError(t, err, Invalid, "slash")
}

func TestRevisionsFilterAndPage(t *testing.T) {
	f := newFixture(t)
	f.commit("admin", set("/site/a/jcr:content"))
	f.commit("author", set("/site/a/jcr:content", "x", "1"))
	f.commit("admin", set("/site/ab"))
	f.commit("admin", Delete{"/site"})
	for query, want := range map[HistoryQuery][]uint64{
		{}:                                 {4, 3, 2, 1},
		{Limit: 2}:                         {4, 3},
		{Before: 3}:                        {2, 1},
		{Before: 1}:                        nil,
		{Author: "admin", Limit: 3}:        {4, 3, 1},
		{Path: "/site/a"}:                  {4, 2, 1},
		{Path: "/site/ab"}:                 {4, 3},
		{Path: "/site/never"}:              nil,
		{Path: "/site", Before: 4}:         {3, 2, 1},
		{Path: "/site/a", Author: "admin"}: {4, 1},
	} {
		equal(t, "revisions of "+query.Path, f.revisionNumbers(query), want)
	}
}

func TestLargeRevision(t *testing.T) {
	f := newFixture(t)
	f.commit("admin", Graft{Path: "/", Node: site(t, 400)})
	f.commit("admin", set("/other"))
	all := f.edits(1)
	equal(t, "edits", len(all), 2*400+4+2)
	for _, offset := range []int{0, chunkLength - 1, chunkLength, 3*chunkLength + 1, len(all), len(all) + 1, math.MaxInt} {
		page, _, err := f.Differences(1, "", offset, 300)
		must(t, err)
		rest := all[min(offset, len(all)):]
		equal(t, "length of the page", len(page), min(300, len(rest)))
		for i, d := range page {
			equal(t, "edit", d.NodeEdit, rest[i])
		}
	}
	for _, i := range []int{0, chunkLength - 1, chunkLength, len(all) - 1} {
		equal(t, all[i].Path, f.revisionNumbers(HistoryQuery{Path: all[i].Path}), []uint64{1})
	}
	must(t, f.view(func(tx *bbolt.Tx) error {
		equal(t, "index entries", historyIndexBucket.in(tx).Stats().KeyN, 2)
		return nil
	}))
}
