package traffic

import (
	"context"
	"log/slog"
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

// A Flusher moves a counter's batches on. It is for one goroutine at a time.
type Flusher struct {
	Counter *Counter
	Site    func() *resolver.Resolver // may return nil
	Deliver func(Batch) error         // takes all of a batch, or none of it
	Now     func() time.Time          // the clock; nil is time.Now

	waiting []Batch // one a day, the oldest first
}

// Flush drains the counter and delivers. What fails is kept for the next flush.
func (f *Flusher) Flush() error {
	now := time.Now
	if f.Now != nil {
		now = f.Now
	}
	f.queue(f.Counter.drain(f.Site(), now()))
	for len(f.waiting) > 0 {
		if err := f.Deliver(f.waiting[0]); err != nil {
			return err
		}
		f.waiting = slices.Delete(f.waiting, 0, 1)
	}
	return nil
}

func (f *Flusher) queue(batch Batch) {
	f.waiting = slices.DeleteFunc(f.waiting, func(old Batch) bool { return DaysBetween(old.Time, batch.Time) >= RetentionDays })
	switch last := len(f.waiting) - 1; {
	case batch.Sum() == 0:
	case last >= 0 && DaysBetween(f.waiting[last].Time, batch.Time) == 0 && f.waiting[last].Environment == batch.Environment:
		f.waiting[last].merge(batch)
	default:
		f.waiting = append(f.waiting, batch)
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
				log.Warn("traffic counts wait in memory for the next try", "error", err)
			}
		}
	}
}

// DaysBetween returns how many midnights, in UTC, lie between two times.
func DaysBetween(earlier, later time.Time) int {
	const day = 24 * time.Hour
	return int(later.Truncate(day).Sub(earlier.Truncate(day)) / day)
}
