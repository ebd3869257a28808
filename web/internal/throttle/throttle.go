// Package throttle limits how often something may be tried per key.
//
// Keys are hashed into a fixed table of allowances. Memory therefore never
// grows, and a flood of new keys cannot push an old one out. Two keys share an
// allowance only by chance, since the hash's seed is random.
package throttle

import (
	"hash/maphash"
	"sync"
	"time"
)

const slots = 1 << 13

// A Throttle allows each key a burst of tries, and one more per interval. It
// is safe for concurrent use.
type Throttle struct {
	burst    int
	interval time.Duration
	seed     maphash.Seed

	mu       sync.Mutex
	refilled [slots]time.Time // when each allowance is whole again
}

// New returns a Throttle in which every key has its whole burst.
func New(burst int, interval time.Duration) *Throttle {
	return &Throttle{burst: burst, interval: interval, seed: maphash.MakeSeed()}
}

// Take uses up one of the key's tries and returns zero. If none is left, it
// returns how long to wait for the next.
func (t *Throttle) Take(key string, now time.Time) time.Duration {
	t.mu.Lock()
	defer t.mu.Unlock()
	// Each try puts the refill off by one interval, up to a whole burst of them.
	refilled := t.slot(key)
	untilRefilled := max(refilled.Sub(now), 0) + t.interval
	longest := time.Duration(t.burst) * t.interval
	if untilRefilled > longest {
		return untilRefilled - longest
	}
	*refilled = now.Add(untilRefilled)
	return 0
}

// Refund gives back a try that Take allowed.
func (t *Throttle) Refund(key string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	refilled := t.slot(key)
	*refilled = refilled.Add(-t.interval)
}

func (t *Throttle) slot(key string) *time.Time {
	return &t.refilled[maphash.String(t.seed, key)%slots]
}
