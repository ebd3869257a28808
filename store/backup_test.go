package store

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strconv"
	"testing"
)

func TestBackupIsOfOneMomentWhileWritesGoOn(t *testing.T) {
	f := newFixture(t)
	f.commit("admin", Graft{Path: "/", Node: site(t, fewerIfShort(2000, 200))}, set("/a", "n", "1"), set("/z", "n", "1"))
	ctx, stop := context.WithCancel(t.Context())
	ended := make(chan error)
	go func() {
		var err error
		for revision := 2; err == nil; revision++ {
			n := strconv.Itoa(revision)
			_, err = f.Commit(ctx, Change{Ops: []Op{set("/a", "n", n), set("/z", "n", n)}}, nil)
		}
		ended <- err
	}()
	defer func() {
		if stop(); !errors.Is(<-ended, context.Canceled) {
			t.Error("a write failed during the backups")
		}
	}()

	for moments, tries := map[uint64]bool{}, 0; len(moments) < 5; tries++ {
		equal(t, "writes go on", tries < 1000, true)
		acknowledged := f.State().Revision
		file, err := os.Create(filepath.Join(t.TempDir(), FileName))
		must(t, err)
		must(t, errors.Join(f.Backup(file), file.Close()))

		restored := openFixture(t, filepath.Dir(file.Name()))
		revision := restored.State().Revision
		equal(t, "holds what was acknowledged", revision >= acknowledged, true)
		for _, path := range []string{"/a", "/z"} {
			equal(t, path, restored.tree().Node(path).Props(), props("n", strconv.FormatUint(revision, 10)))
		}
		restored.shut()
		moments[revision] = true
	}
}
