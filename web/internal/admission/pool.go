package admission

import (
	"context"
	"sync"
	"time"

	"github.com/waymark/waymark/store"
)

// A pool is a number of slots, of which one user may hold only some.
type pool struct {
	what           string // what errors call the holders of its slots
	perUser, total int
	wait           time.Duration // the longest that a request waits for a slot

	mu     sync.Mutex
	held   int
	byUser map[string]int
	freed  chan struct{} // closed when a slot is released; nil while nobody waits
}

// acquire takes a slot for a user, or says why none came free in time.
func (p *pool) acquire(ctx context.Context, user string) error {
	var timeout <-chan time.Time
	for {
		freed, err := p.tryAcquire(user)
		if err == nil {
			return nil
		}
		if timeout == nil {
			timeout = time.After(p.wait)
		}
		select {
		case <-freed:
		case <-timeout:
			return err
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// tryAcquire takes a slot if one is free. With an error, freed tells when to try again.
func (p *pool) tryAcquire(user string) (freed <-chan struct{}, err error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	switch {
	case p.byUser[user] >= p.perUser:
		err = store.Errorf(store.Throttled, "you have %d %s in progress: try again when one is done", p.perUser, p.what)
	case p.held >= p.total:
		err = store.Errorf(store.Throttled,
			"the server is busy with %d %s: try again in a few seconds", p.total, p.what)
	default:
		if p.byUser == nil {
			p.byUser = map[string]int{}
		}
		p.byUser[user]++
		p.held++
		return nil, nil
	}
	if p.freed == nil {
		p.freed = make(chan struct{})
	}
	return p.freed, err
}

func (p *pool) release(user string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.held--
	p.byUser[user]--
	if p.byUser[user] == 0 {
		delete(p.byUser, user)
	}
	if p.freed != nil {
		close(p.freed)
		p.freed = nil
	}
}
