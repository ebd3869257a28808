// Package findings keeps the linter's latest report on each environment, for
// the console and the API to share.
//
// A full run can take seconds, so it happens in the background: when somebody
// asks, once for each revision and environment, and one run at a time. Asking
// about a newer revision cancels every run on an older one.
package findings

import (
	"context"
	"maps"
	"slices"
	"sync"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/lint"
	"github.com/waymark/waymark/store"
)

// A Cache holds the reports on one store. It is safe for concurrent use.
type Cache struct {
	store   *store.Store
	turn    chan struct{} // full while a run is at work
	running sync.WaitGroup

	mu       sync.Mutex
	closed   bool
	revision uint64          // of the runs
	runs     map[string]*run // by environment
	reports  map[string]*Report
}

type run struct {
	cancel context.CancelFunc
	done   chan struct{}
	// One of these is set before done closes, unless the run was cancelled.
	report *Report
	err    error
}

// NewCache returns a Cache that has started no work.
func NewCache(s *store.Store) *Cache {
	return &Cache{store: s, turn: make(chan struct{}, 1), runs: map[string]*run{}, reports: map[string]*Report{}}
}

// Latest returns at once with the last report on an environment, which may be
// of an earlier revision, or nil. It sees to it that a current one follows.
func (c *Cache) Latest(env string) *Report {
	_, last, _ := c.start(env) // What cannot be linted has no report.
	return last
}

// Await returns a report that is no older than the call.
func (c *Cache) Await(ctx context.Context, env string) (*Report, error) {
	for {
		r, _, err := c.start(env)
		if err != nil {
			return nil, err
		}
		select {
		case <-r.done:
			if r.report != nil || r.err != nil {
				return r.report, r.err
			}
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}

// Close cancels the work in progress and waits for it to end. No more is started.
func (c *Cache) Close() {
	c.mu.Lock()
	c.closed = true
	c.cancelRuns()
	c.mu.Unlock()
	c.running.Wait()
}

func (c *Cache) cancelRuns() {
	for _, r := range c.runs {
		r.cancel()
	}
	clear(c.runs)
}

// start returns the run on the current revision, and the last report so far.
func (c *Cache) start(env string) (*run, *Report, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.closed {
		return nil, nil, context.Canceled
	}
	state := c.store.State() // Read under the lock, it never goes back.
	if state.Revision != c.revision {
		c.revision = state.Revision
		c.cancelRuns()
		environments := state.Snapshot.Environments()
		maps.DeleteFunc(c.reports, func(name string, _ *Report) bool { return !slices.Contains(environments, name) })
	}
	site, err := state.Snapshot.Resolver(env)
	if err != nil {
		return nil, nil, store.Errorf(store.NotFound, "%v", err)
	}
	name := site.Name()
	if c.runs[name] == nil {
		ctx, cancel := context.WithCancel(context.Background())
		r := &run{cancel: cancel, done: make(chan struct{})}
		c.runs[name] = r
		c.running.Go(func() { c.work(ctx, r, site, state.Revision) })
	}
	return c.runs[name], c.reports[name], nil
}

func (c *Cache) work(ctx context.Context, r *run, site *resolver.Resolver, revision uint64) {
	defer close(r.done)
	select {
	case c.turn <- struct{}{}:
		defer func() { <-c.turn }()
	case <-ctx.Done():
		return
	}
	found, err := lint.Run(ctx, site)
	if ctx.Err() != nil {
		return
	}
	if r.err = err; err != nil {
		return
	}
	r.report = newReport(revision, found)
	c.mu.Lock()
	defer c.mu.Unlock()
	c.reports[site.Name()] = r.report
}
