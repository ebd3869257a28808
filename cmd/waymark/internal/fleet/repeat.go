package fleet

import (
	"context"
	"log/slog"
	"time"
)

const roundInterval = time.Second

// repeat runs a round of a job at once, and then whenever it is woken or a
// second has passed, until ctx ends. A fault is logged once while it lasts.
func repeat(ctx context.Context, log *slog.Logger, job string, wake <-chan struct{}, round func(context.Context) error) {
	var fault string
	for {
		err := round(ctx)
		switch {
		case ctx.Err() != nil:
			return
		case err != nil && err.Error() != fault:
			fault = err.Error()
			log.Warn(job+" has to wait", "error", err)
		case err == nil && fault != "":
			fault = ""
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

// A bell wakes one job. Rings that come while it is busy count as one.
type bell chan struct{}

func newBell() bell { return make(bell, 1) }

func (b bell) ring() {
	select {
	case b <- struct{}{}:
	default:
	}
}
