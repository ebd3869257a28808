package sling

import (
	"context"
	"slices"
	"time"

	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/recovery"
	"github.com/waymark/waymark/web/internal/sling/deploy"
)

// Start pulls now and then on the timer and, with AutoDeploy, deploys after each save and pull.
func (c *Connection) Start() {
	ctx, cancel := context.WithCancel(context.Background())
	unsubscribe := c.config.Store.Subscribe(c.saved)
	c.stop = func() {
		unsubscribe()
		cancel()
	}
	c.background.Go(func() { c.follow(ctx) })
}

// Close ends the work in the background. A deploy that it cuts short is finished by the next.
func (c *Connection) Close() {
	c.stop()
	c.background.Wait()
	c.config.Client.Close()
}

func (c *Connection) follow(ctx context.Context) {
	var ticks <-chan time.Time // Without a timer it stays nil, and never fires.
	if c.config.PullEvery > 0 {
		ticker := time.NewTicker(c.config.PullEvery)
		defer ticker.Stop()
		ticks = ticker.C
	}
	for isPullDue := true; ; {
		if isPullDue {
			c.inBackground(ctx, "pull failed", c.pullOnTimer)
		}
		if c.config.AutoDeploy {
			c.inBackground(ctx, "deploy failed", c.deployIfDue)
		}
		select {
		case <-ctx.Done():
			return
		case <-ticks:
			isPullDue = true
		case <-c.saved:
			isPullDue = false
		}
	}
}

func (c *Connection) inBackground(ctx context.Context, failure string, work func(context.Context) error) {
	if err := recovery.Run(func() error { return work(ctx) }); err != nil && ctx.Err() == nil {
		c.config.Log.Error(failure, "server", c.config.Client.URL(), "error", err)
	}
}

func (c *Connection) pullOnTimer(ctx context.Context) error {
	_, err := c.Pull(ctx, store.Operator, PullOptions{})
	return err
}

// deployIfDue also tries the held changes again, since a pull may have removed the cause.
func (c *Connection) deployIfDue(ctx context.Context) error {
	status, err := c.Status()
	if err != nil {
		return err
	}
	isDue := func(change deploy.Change) bool {
		return change.Status != deploy.LeftOut && !status.IsInConflict(change.Item)
	}
	if slices.ContainsFunc(status.Pending, isDue) {
		_, err = c.Deploy(ctx, store.Operator, deploy.Options{})
	}
	return err
}

// A saveSignal is a [store.Watcher] that has a value ready once a revision has been saved.
type saveSignal chan struct{}

func (s saveSignal) Saved(uint64, store.Change) { s.send() }

func (s saveSignal) send() {
	select {
	case s <- struct{}{}:
	default: // One is waiting already.
	}
}

func (saveSignal) SaveFailed() {}

func (saveSignal) Audited(store.AuditEntry) {}
