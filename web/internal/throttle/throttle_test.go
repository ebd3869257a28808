package throttle

import (
	"testing"
	"time"
)

func TestBurstThenOnePerInterval(t *testing.T) {
	th, start := New(2, time.Minute), time.Unix(1e9, 0)
	for i, step := range []struct{ at, wait time.Duration }{
		{0, 0},
		{0, 0},
		{0, time.Minute},
		{40 * time.Second, 20 * time.Second},
		{time.Minute, 0},
		{time.Minute, time.Minute},
		{time.Hour, 0},
		{time.Hour, 0},
		{time.Hour, time.Minute},
	} {
		if wait := th.Take("key", start.Add(step.at)); wait != step.wait {
			t.Errorf("try %d, at %v: wait %v, want %v", i, step.at, wait, step.wait)
		}
	}
}

func TestRefundedTriesAreFree(t *testing.T) {
	th, now := New(1, time.Minute), time.Unix(1e9, 0)
	for i := range 5 {
		if wait := th.Take("key", now); wait != 0 {
			t.Fatalf("try %d: wait %v, want none", i, wait)
		}
		th.Refund("key")
	}
}
