package fleet

import (
	"context"
	"log/slog"
	"time"
)

const roundInterval = time.Second

// repeat runs a round of a job at once, and then whenever it is woken or a
// second has passed, until ctx ends. An error is logged once while it lasts.
func repeat(ctx context.Context, log *slog.Logger, job string, wake signal, round func(context.Context) error) {
	var lastErr string
	for {
		err := round(ctx)
		switch {
		case ctx.Err() != nil:
			return
		case err != nil && err.Error() != lastErr:
			lastErr = err.Error()
			log.Warn(job+" has to wait", "error", err)
		case err == nil && lastErr != "":
			lastErr = ""
			log.Info(job + " works again")
		}
		select {
		case <-ctx.Done():
			return
		case <-wake:
		case <-time.After(roundInterval):
		}
	}
}

// A signal wakes one job. Notifications that come while the job is busy count as one.
type signal chan struct{}

func newSignal() signal { return make(signal, 1) }

func (s signal) notify() {
	select {
	case s <- struct{}{}:
	default:
	}
}
