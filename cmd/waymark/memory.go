package main

import (
	"context"
	"os"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

// collectSooner keeps the process well under twice the size of the tree, which
// Go's default would allow. It follows the tree as imports change it, until ctx
// ends. A process with a gateway should not call it: each collection costs requests.
func collectSooner(ctx context.Context) {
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

// followHeap calls set only for a new value, since that stops the world.
func followHeap(ctx context.Context, liveBytes func() uint64, set func(percent int)) {
	const largeHeap = 150 << 20
	for current, ticks := 0, time.Tick(time.Second); ; {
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
