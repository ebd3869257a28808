package store

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"go.etcd.io/bbolt"
)

// limitFileSize makes the disk seem full at a size, or never for 0. It holds bbolt's
// lock, since a probe may be running.
func (f *fixture) limitFileSize(size int) {
	f.t.Helper()
	must(f.t, f.viewExclusively(func(*bbolt.Tx) error {
		f.db.MaxSize = size
		return nil
	}))
}

func TestAWriteErrorLastsUntilThereIsRoom(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		f := newFixture(t)
		wantError(t, f.RemoveUser("nobody"), NotFound, "nobody")
		must(t, f.WriteError())

		f.limitFileSize(len(readFile(t, f.file())))
		_, err := f.Commit(t.Context(), Change{Ops: []Op{set("/large", "text", strings.Repeat("x", 2*growthStep))}}, nil)
		wantError(t, err, Internal, "saving revision 1")
		time.Sleep(3 * probeInterval)
		wantError(t, f.WriteError(), Internal, "maximum size")

		f.limitFileSize(0)
		time.Sleep(2 * probeInterval)
		must(t, f.WriteError())
		must(t, f.view(func(tx *bbolt.Tx) error {
			equal(t, "the probe is left behind", probeBucket.in(tx) != nil, false)
			return nil
		}))
		equal(t, "revision", f.State().Revision, 0)
	})
}
