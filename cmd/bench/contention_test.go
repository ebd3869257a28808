package bench

import (
	"context"
	"testing"

	"github.com/waymark/waymark/cmd/internal/workload"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// BenchmarkReadersAndAWriter has a reader on each core ask a real store, first
// alone and then while a writer commits to disk as fast as it can.
func BenchmarkReadersAndAWriter(b *testing.B) {
	s := newSite(b, workload.Large)
	db, err := store.Open(b.TempDir(), store.Options{})
	must(b, err)
	defer db.Close()
	_, err = db.Commit(b.Context(), store.Change{Ops: []store.Op{store.Graft{Path: "/", Node: s.snapshot.Tree().Root()}}}, nil)
	must(b, err)

	read := func(b *testing.B) {
		b.RunParallel(func(pb *testing.PB) {
			for i := 0; pb.Next(); i++ {
				r, err := db.State().Snapshot.Resolver("")
				if err != nil || resolving(r)(s.urls[i%len(s.urls)]) != nil {
					b.Error("a reader failed")
				}
			}
		})
	}
	b.Run("alone", read)
	b.Run("with-writer", func(b *testing.B) {
		ctx, stop := context.WithCancel(b.Context())
		stopped := make(chan error)
		first := db.State().Revision
		go func() { stopped <- s.write(ctx, db) }()
		read(b)
		stop()
		must(b, <-stopped)
		b.ReportMetric(float64(db.State().Revision-first)/b.Elapsed().Seconds(), "commits/s")
	})
}

// write commits alias edits until ctx ends.
func (s site) write(ctx context.Context, db *store.Store) error {
	for ctx.Err() == nil {
		path, values := s.aliasEdit(int(db.State().Revision))
		change := store.Change{Ops: []store.Op{store.Set{Path: path, Props: resolver.NewProps(values)}}}
		if _, err := db.Commit(context.WithoutCancel(ctx), change, nil); err != nil {
			return err
		}
	}
	return nil
}
