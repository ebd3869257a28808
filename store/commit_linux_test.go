package store

import (
	"os"
	"syscall"
	"testing"
)

// The limit holds for the whole process, so this test cannot be a parallel one.
func TestAFailedWriteLosesNothing(t *testing.T) {
	f := newFixture(t)
	f.commit("admin", Graft{Path: "/", Node: site(t, 200)})
	f.addUser("admin", Admin)
	state, people := f.State(), f.People()
	backup, err := os.CreateTemp(t.TempDir(), "")
	must(t, err)
	defer backup.Close()

	var usual syscall.Rlimit
	must(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &usual))
	must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: uint64(2 * os.Getpagesize()), Max: usual.Max}))
	_, commitErr := f.Commit(t.Context(), Change{Ops: []Op{Delete{"/content"}}}, nil)
	failures := []error{commitErr, f.AddGroup(Group{Name: "lost"}), f.AddTraffic(visits(f.clock, 1)), f.Backup(backup)}
	must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &usual))

	for _, err := range failures {
		wantError(t, err, Internal, "file too large")
	}
	equal(t, "served", f.State() == state && f.People() == people, true)
	must(t, f.Verify())
	equal(t, "next revision", f.commit("admin", set("/a")).Revision, 2)
	want := outline(f.tree())
	f.reopen()
	equal(t, "tree", outline(f.tree()), want)
	equal(t, "groups", len(f.People().Groups()), 0)
}
