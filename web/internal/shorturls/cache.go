package shorturls

import (
	"context"
	"maps"
	"slices"
	"sync"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/recovery"
)

// A Cache holds the latest list of each environment that has been asked for. It
// builds one list at a time, and lets each finish, so that a stream of edits
// cannot keep the first from appearing. It is safe for concurrent use.
type Cache struct {
	store   *store.Store
	running sync.WaitGroup

	mu     sync.Mutex
	closed bool
	lists  map[string]*List
	job    *job // nil unless a list is being built
}

type job struct {
	cancel context.CancelFunc
	done   chan struct{}
	err    error // set before done closes
}

// NewCache returns a Cache that has started no work.
func NewCache(s *store.Store) *Cache { return &Cache{store: s, lists: map[string]*List{}} }

// Await returns a list that is no older than the call. If ctx ends first, it
// returns that error with the last list, which may be nil, and the work goes on.
func (c *Cache) Await(ctx context.Context, env string) (*List, error) {
	revision := c.store.State().Revision
	for {
		list, j, err := c.start(env, revision)
		if j == nil {
			return list, err
		}
		select {
		case <-j.done:
			if j.err != nil {
				return list, j.err
			}
		case <-ctx.Done():
			return list, ctx.Err()
		}
	}
}

// start returns the last list and, if that is older than revision, what to wait for.
func (c *Cache) start(env string, revision uint64) (*List, *job, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	state := c.store.State()
	site, err := state.Snapshot.Resolver(env)
	if err != nil {
		return nil, nil, store.Errorf(store.NotFound, "%v", err)
	}
	last := c.lists[site.Name()]
	switch {
	case last != nil && last.Revision >= revision:
		return last, nil, nil
	case c.closed:
		return last, nil, context.Canceled
	case c.job == nil:
		ctx, cancel := context.WithCancel(context.Background())
		c.job = &job{cancel: cancel, done: make(chan struct{})}
		c.running.Go(func() { c.work(ctx, state, site, last) })
	}
	return last, c.job, nil
}

func (c *Cache) work(ctx context.Context, state store.State, site *resolver.Resolver, last *List) {
	var list *List
	err := recovery.Run(func() error {
		entries, err := build(ctx, site, last)
		list = newList(state.Revision, site, entries)
		return err
	})
	environments := state.Snapshot.Environments()
	c.mu.Lock()
	defer c.mu.Unlock()
	if err == nil {
		c.lists[site.Name()] = list
	}
	maps.DeleteFunc(c.lists, func(name string, _ *List) bool { return !slices.Contains(environments, name) })
	c.job.cancel()
	c.job.err = err
	close(c.job.done)
	c.job = nil
}

// Close cancels the work in progress and waits for it to end. No more is started.
func (c *Cache) Close() {
	c.mu.Lock()
	if c.closed = true; c.job != nil {
		c.job.cancel()
	}
	c.mu.Unlock()
	c.running.Wait()
}
