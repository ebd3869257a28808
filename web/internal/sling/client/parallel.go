package client

import (
	"context"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/waymark/waymark/web/internal/recovery"
)

// Each calls do for the numbers from 0 to n-1, [MaxRequests] at a time, and stops at the first error.
func Each(ctx context.Context, n int, do func(ctx context.Context, i int) error) error {
	group, ctx := errgroup.WithContext(ctx)
	var taken atomic.Int64
	work := func() error {
		for i := int(taken.Add(1)) - 1; i < n; i = int(taken.Add(1)) - 1 {
			if err := do(ctx, i); err != nil {
				return err
			}
		}
		return nil
	}
	for range min(MaxRequests, n) {
		group.Go(func() error { return recovery.Run(work) })
	}
	return group.Wait()
}
