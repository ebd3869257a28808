package traffic

import (
	"context"
	"fmt"
	"log/slog"
	"runtime/debug"
	"slices"
	"time"

	"github.com/waymark/waymark/resolver"
)

const (
	// FlushInterval is how long counts gather in memory.
	FlushInterval = 10 * time.Second
	// RetentionDays is for how many days, today included, hits are kept.
	RetentionDays = 30
)

// A Flusher takes the counts from a [Counter], and delivers them in batches. It is
// for one goroutine at a time.
type Flusher struct {
	Counter *Counter
	Site    func() *resolver.Resolver // gives the resolver that answers requests; may return nil
	Deliver func(Batch) error         // takes all of a batch, or none of it
	Now     func() time.Time          // the clock; nil is time.Now

	waiting []Batch // not yet delivered: one a day, the oldest first
}

// Flush drains the counter and delivers. What it cannot deliver is kept for the next
// flush. A panic in one of the Flusher's functions, or in a provider or plugin of
// the resolver, comes back as an error, and loses no request from the counts.
func (f *Flusher) Flush() (err error) {
	defer recoverAs(&err, "flushing traffic counts")
	now := time.Now
	if f.Now != nil {
		now = f.Now
	}
	batch, drainErr := f.Counter.drain(f.Site(), now())
	f.queue(batch)
	for len(f.waiting) > 0 {
		if err := f.Deliver(f.waiting[0]); err != nil {
			return err
		}
		f.waiting = slices.Delete(f.waiting, 0, 1)
	}
	return drainErr
}

// queue adds a batch to those that wait, and drops those that are too old to count.
func (f *Flusher) queue(batch Batch) {
	f.waiting = slices.DeleteFunc(f.waiting, func(old Batch) bool {
		return DaysBetween(old.Time, batch.Time) >= RetentionDays
	})
	if batch.Sum() == 0 {
		return
	}
	if len(f.waiting) > 0 {
		last := &f.waiting[len(f.waiting)-1]
		if DaysBetween(last.Time, batch.Time) == 0 && last.Environment == batch.Environment {
			last.merge(batch)
			return
		}
	}
	f.waiting = append(f.waiting, batch)
}

// recoverAs, when deferred, turns a panic into an error that says what was being
// done. A flush runs on a goroutine of its own, where a panic would end the process.
func recoverAs(err *error, doing string) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("panic while %s: %v\n%s", doing, cause, debug.Stack())
	}
}

// Run flushes at every [FlushInterval] and logs what fails. When ctx ends it
// flushes once more, and returns the error of that.
func (f *Flusher) Run(ctx context.Context, log *slog.Logger) error {
	ticker := time.NewTicker(FlushInterval)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return f.Flush()
		case <-ticker.C:
			if err := f.Flush(); err != nil {
				log.Warn("a flush failed; traffic counts that it did not deliver wait for the next", "error", err)
			}
		}
	}
}

// DaysBetween returns how many midnights, in UTC, lie between two times.
func DaysBetween(earlier, later time.Time) int {
	const day = 24 * time.Hour
	return int(later.Truncate(day).Sub(earlier.Truncate(day)) / day)
}
