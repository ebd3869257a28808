package store

import (
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
)

// The limit on a file's size holds for the whole process, and would also fail the
// log that go test keeps of it. So the test runs itself in a process of its own.
func TestAFailedWriteLosesNothing(t *testing.T) {
	const inChild = "WAYMARK_TEST_IN_CHILD"
	if os.Getenv(inChild) == "" {
		child := exec.CommandContext(t.Context(), os.Args[0], "-test.v", "-test.run=^"+t.Name()+"$")
		child.Env = append(os.Environ(), inChild+"=1")
		output, err := child.CombinedOutput()
		if err != nil || !strings.Contains(string(output), "--- PASS: "+t.Name()) {
			t.Fatalf("%v\n%s", err, output)
		}
		return
	}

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
	failures := []error{commitErr, f.AddGroup(Group{Name: "lost"}), f.AddTraffic(batchOf(f.clock, 1)), f.Backup(backup)}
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
