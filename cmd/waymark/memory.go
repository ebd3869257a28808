package main

import (
	"context"
	"os"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

// tuneGC has garbage collected sooner than by default, which would let the process grow to
// twice the size of the tree. It adapts as imports change the tree, until ctx ends. A
// process with a gateway should not call it, since each collection slows requests.
func tuneGC(ctx context.Context) {
	if os.Getenv("GOGC") != "" {
		return
	}
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	liveBytes := func() uint64 {
		metrics.Read(live)
		return live[0].Value.Uint64()
	}
	followHeap(ctx, liveBytes, func(percent int) { debug.SetGCPercent(percent) })
}

// followHeap chooses a GC percentage once a second. It calls set only for a new value,
// since that stops the world.
func followHeap(ctx context.Context, liveBytes func() uint64, set func(percent int)) {
	const largeHeap = 150 << 20
	ticks := time.Tick(time.Second)
	current := 0
	for {
		percent := 50
		if liveBytes() > largeHeap {
			percent = 25
		}
		if percent != current {
			current = percent
			set(percent)
		}
		select {
		case <-ctx.Done():
			return
		case <-ticks:
		}
	}
}
