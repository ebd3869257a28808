package main

import (
	"context"
	"slices"
	"testing"
	"testing/synctest"
)

func TestCollectingFollowsTheSizeOfTheSite(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, stop := context.WithCancel(t.Context())
		defer stop()
		megabytes := []uint64{10, 20, 400, 500, 10}
		var got []int
		followHeap(ctx, func() uint64 {
			live := megabytes[0] << 20
			if megabytes = megabytes[1:]; len(megabytes) == 0 {
				stop()
			}
			return live
		}, func(percent int) { got = append(got, percent) })
		if want := []int{50, 25, 50}; !slices.Equal(got, want) {
			t.Errorf("set %v, want %v", got, want)
		}
	})
}
