package sling

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/sling/mirror"
	"github.com/waymark/waymark/web/internal/sling/pull"
)

// PullOptions are those of [pull.Options], with progress in words. Roots and Env
// default to those of the [Config].
type PullOptions struct {
	Roots         []string
	Env           string
	DryRun, Force bool
	Prefer        Side // settles every conflict afterwards, unless it is ""
	Progress      func(string)
}

// A PullResult is a pull's result, and its entry in the log.
type PullResult struct {
	pull.Result
	Event mirror.Event

	Settled int           // the conflicts that the preferred side settled
	Choice  store.Outcome // of taking that side
}

// Pull brings the server's changes into the store, as an admin or as [store.Operator].
func (c *Connection) Pull(ctx context.Context, user string, options PullOptions) (PullResult, error) {
	if err := options.checkPrefer(); err != nil {
		return PullResult{}, err
	}
	if len(options.Roots) == 0 {
		options.Roots = nil
	}
	var result PullResult
	err := c.takeTurn(ctx, user, func() (err error) {
		result, err = c.pull(ctx, user, options)
		if err = c.finish(ctx, err); err != nil || options.Prefer == "" {
			return err
		}
		return c.settleAll(ctx, user, &result, options.Prefer)
	})
	return result, err
}

func (o PullOptions) checkPrefer() error {
	switch {
	case o.Prefer == "":
		return nil
	case o.DryRun:
		return store.Errorf(store.Invalid, "a dry run settles no conflict: prefer a side only in a real pull")
	default:
		return o.Prefer.check()
	}
}

// settleAll takes one side in each conflict that is open after a pull, and adds that to its result.
func (c *Connection) settleAll(ctx context.Context, user string, result *PullResult, side Side) (err error) {
	conflicts := result.State.OpenConflicts(c.config.Store.State().Snapshot.Tree())
	if len(conflicts) == 0 {
		return nil
	}
	result.Settled = len(conflicts)
	result.Choice, err = c.settle(ctx, user, &result.State, conflicts, side)
	return err
}

func (c *Connection) pull(ctx context.Context, user string, options PullOptions) (PullResult, error) {
	progress := c.progress(options.Progress)
	progress("Reading the server")
	if options.Roots == nil {
		options.Roots = c.config.Roots
	}
	before, err := mirror.Load(c.config.Store)
	if err != nil {
		return PullResult{}, err
	}
	pulled, err := pull.Run(ctx, c.config.Store, c.config.Client, pull.Options{
		Roots:    options.Roots,
		Env:      cmp.Or(options.Env, c.config.Env),
		DryRun:   options.DryRun,
		Force:    options.Force,
		Save:     c.save(user),
		Progress: func(nodes int) { progress(fmt.Sprintf("Reading the server: %d nodes", nodes)) },
	})
	if err != nil {
		return PullResult{}, err
	}
	event := mirror.Event{Kind: mirror.Pulled, Time: time.Now().UTC(), User: user, Revision: pulled.Outcome.Revision}
	event.Summary = pulled.Summary()
	if !pulled.Outcome.Changed && pulled.NewConflicts == 0 {
		return PullResult{Result: pulled, Event: event}, nil
	}

	progress("Looking for URLs that stopped working")
	ours := c.config.Store.State().Snapshot.Tree()
	if event.LostURLs, event.LostCount, err = lostURLs(ctx, before, pulled.Merge, ours); err != nil {
		return PullResult{}, err
	}
	if options.DryRun {
		return PullResult{Result: pulled, Event: event}, nil
	}
	pulled.State = pulled.State.WithEvent(event)
	return PullResult{Result: pulled, Event: event}, pulled.State.Save(c.config.Store)
}
