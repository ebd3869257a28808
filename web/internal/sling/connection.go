// Package sling keeps a store in step with a running Sling or AEM server. A
// [Connection] is what the console, the API and the commands use. Below it:
//
//   - client speaks HTTP to the server;
//   - mirror merges the server's tree with ours, and remembers the server;
//   - pull and deploy carry changes each way;
//   - compare holds the server's answers against Waymark's.
package sling

import (
	"context"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/sling/client"
)

// Config is what a Connection is made from.
type Config struct {
	Store  *store.Store
	Policy *policy.Policy
	Client *client.Client
	Log    *slog.Logger

	Env   string   // as in [pull.Options]
	Roots []string // likewise

	// These apply to the work that [Connection.Start] does in the background.
	PullEvery  time.Duration // 0 pulls only at the start
	AutoDeploy bool          // deploy each change once it is saved
}

// A Connection runs one pull or deploy at a time, and logs them. It is safe for concurrent use.
type Connection struct {
	config Config
	turn   chan struct{} // has one slot, so that a context can end the wait for it

	activity  atomic.Pointer[string] // what is under way, if anything
	lastError atomic.Pointer[string] // of the last pull or deploy, if it failed
	pending   pendingCache

	saved      saveSignal // there may be something new to deploy
	background sync.WaitGroup
	stop       context.CancelFunc
}

// New returns a Connection, which does nothing by itself until it is started.
func New(config Config) *Connection {
	return &Connection{config: config, turn: make(chan struct{}, 1), saved: make(saveSignal, 1), stop: func() {}}
}

// takeTurn runs do once no other pull or deploy is under way, if the user is then an admin or [store.Operator].
func (c *Connection) takeTurn(ctx context.Context, user string, do func() error) error {
	select {
	case c.turn <- struct{}{}:
		defer func() { <-c.turn }()
	case <-ctx.Done():
		return ctx.Err()
	}
	// The wait can be long, and a deploy writes without going through the policy.
	if err := c.config.Policy.CheckCredential(ctx); err != nil {
		return err
	}
	if user != store.Operator && !c.config.Policy.Rights(user).Admin() {
		return store.Errorf(store.Forbidden, "only an admin may pull from the server or deploy to it: ask one")
	}
	defer c.activity.Store(nil)
	return do()
}

// progress returns a function that shows a step in the status, and tells the caller's own, if any.
func (c *Connection) progress(also func(string)) func(string) {
	return func(step string) {
		c.activity.Store(&step)
		if also != nil {
			also(step)
		}
	}
}

// finish notes how a pull or deploy ended, and returns an error that users may read.
// The client's errors hold no secret, and they are what tells an admin what is wrong.
func (c *Connection) finish(ctx context.Context, err error) error {
	switch {
	case err == nil:
		c.lastError.Store(nil)
		return nil
	case ctx.Err() != nil:
		return err
	}
	text := err.Error()
	c.lastError.Store(&text)
	if store.KindOf(err) != store.Internal {
		return err
	}
	return store.Errorf(store.Unreachable, "%s", text)
}

// save returns the way to commit a change as the user.
func (c *Connection) save(user string) func(context.Context, policy.Change) (policy.Outcome, error) {
	if user == store.Operator {
		return c.config.Policy.Operate
	}
	return func(ctx context.Context, change policy.Change) (policy.Outcome, error) {
		return c.config.Policy.Apply(ctx, user, change)
	}
}
