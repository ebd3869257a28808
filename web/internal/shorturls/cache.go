package shorturls

import (
	"context"
	"maps"
	"slices"
	"sync"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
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
	cancel context.CancelFunc // of the build under way
	done   chan struct{}      // closes when that build ends; nil if there is none
}

// NewCache returns a Cache that has started no work.
func NewCache(s *store.Store) *Cache { return &Cache{store: s, lists: map[string]*List{}} }

// Await returns a list that is no older than the call. If ctx ends first, it
// returns that error with the last list, which may be nil, and the work goes on.
func (c *Cache) Await(ctx context.Context, env string) (*List, error) {
	revision := c.store.State().Revision
	for {
		list, done, err := c.start(env, revision)
		if done == nil {
			return list, err
		}
		select {
		case <-done:
		case <-ctx.Done():
			return list, ctx.Err()
		}
	}
}

// start returns the last list and, if that is older than revision, what to wait for.
func (c *Cache) start(env string, revision uint64) (*List, <-chan struct{}, error) {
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
	case c.done == nil:
		ctx, cancel := context.WithCancel(context.Background())
		c.cancel, c.done = cancel, make(chan struct{})
		c.running.Go(func() { c.work(ctx, state, site, last) })
	}
	return last, c.done, nil
}

func (c *Cache) work(ctx context.Context, state store.State, site *resolver.Resolver, last *List) {
	entries, err := build(ctx, site, last)
	list, environments := newList(state.Revision, site, entries), state.Snapshot.Environments()
	c.mu.Lock()
	defer c.mu.Unlock()
	if err == nil {
		c.lists[site.Name()] = list
	}
	maps.DeleteFunc(c.lists, func(name string, _ *List) bool { return !slices.Contains(environments, name) })
	c.cancel()
	close(c.done)
	c.done = nil
}

// Close cancels the work in progress and waits for it to end. No more is started.
func (c *Cache) Close() {
	c.mu.Lock()
	if c.closed = true; c.done != nil {
		c.cancel()
	}
	c.mu.Unlock()
	c.running.Wait()
}
