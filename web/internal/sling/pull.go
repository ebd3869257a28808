package sling

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver/impact"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/sling/mirror"
	"github.com/waymark/waymark/web/internal/sling/pull"
)

// maxLostURLs is how many of the URLs that a pull breaks are listed.
const maxLostURLs = 200

// PullOptions are those of [pull.Options], with progress in words.
type PullOptions struct {
	Roots         []string
	Env           string
	DryRun, Force bool
	Progress      func(string)
}

// A PullResult is a pull's result, and its entry in the log.
type PullResult struct {
	pull.Result
	Event mirror.Event
}

// Pull brings the server's changes into the store, as an admin or as [store.Operator].
func (c *Connection) Pull(ctx context.Context, user string, options PullOptions) (PullResult, error) {
	var result PullResult
	err := c.takeTurn(ctx, user, func() (err error) {
		result, err = c.pull(ctx, user, options)
		return c.finish(ctx, err)
	})
	return result, err
}

func (c *Connection) pull(ctx context.Context, user string, options PullOptions) (PullResult, error) {
	progress := c.progress(options.Progress)
	progress("Reading the server")
	pulled, err := pull.Run(ctx, c.config.Store, c.config.Client, pull.Options{
		Roots:    options.Roots,
		Env:      options.Env,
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
	if !pulled.Outcome.Changed {
		return PullResult{pulled, event}, nil
	}

	progress("Looking for URLs that stopped working")
	if err := addLostURLs(ctx, &event, pulled); err != nil {
		return PullResult{}, err
	}
	if options.DryRun {
		return PullResult{pulled, event}, nil
	}
	pulled.State = pulled.State.WithEvent(event)
	return PullResult{pulled, event}, pulled.State.Save(c.config.Store)
}

func addLostURLs(ctx context.Context, event *mirror.Event, pulled pull.Result) error {
	options := impact.Options{Environment: pulled.State.Scope.Env, MaxRows: maxLostURLs}
	report, err := impact.Compare(ctx, pulled.Outcome.Before, pulled.Outcome.After, options)
	if err != nil {
		return err
	}
	event.LostCount = report.Broken
	for _, row := range report.Rows {
		if row.Kind != impact.Broken {
			continue
		}
		lost := mirror.LostURL{URL: row.Subject, Page: row.Before.Path}
		for _, move := range pulled.Moves {
			if moved := move.Apply(lost.Page); moved != lost.Page {
				lost.MovedTo = moved
			}
		}
		event.LostURLs = append(event.LostURLs, lost)
	}
	return nil
}

// A Side is the one that an admin takes in a conflict.
type Side string

// The sides of a conflict.
const (
	Ours    Side = "ours"
	Servers Side = "server"
)

// Choose settles a conflict. Ours then waits for a deploy, and the server's is saved as a revision.
func (c *Connection) Choose(ctx context.Context, user string, item mirror.Item, side Side) (store.Outcome, error) {
	var outcome policy.Outcome
	err := c.takeTurn(ctx, user, func() error {
		state, err := mirror.Load(c.config.Store)
		if err != nil {
			return err
		}
		if !state.IsInConflict(item) {
			return store.Errorf(store.Conflict, "%s is not in conflict any more: look again", item.Path)
		}
		switch side {
		case Ours:
		case Servers:
			ours := c.config.Store.State()
			outcome, err = c.save(user)(ctx, policy.Change{
				Message:  strings.TrimSpace("Take the server's " + item.Path + " " + item.Prop),
				Base:     &ours.Revision,
				Force:    true, // As for a pull.
				Imported: true,
				Ops:      state.TakeServers(item, ours.Snapshot.Tree()),
			})
			if err != nil {
				return err
			}
		default:
			return store.Errorf(store.Invalid, "%.40q is no side: choose %s or %s", side, Ours, Servers)
		}
		return state.KeepOurs(item).Save(c.config.Store)
	})
	return outcome.Outcome, err
}
