package policy

import (
	"context"
	"sync"
)

// A queue lets callers take turns, in the order in which they came.
type queue chan struct{}

func newQueue() queue { return make(queue, 1) }

// waitForTurn returns when it is the caller's turn, or ctx has ended. The turn lasts
// until end is first called, from any goroutine.
func (q queue) waitForTurn(ctx context.Context) (end func(), err error) {
	select {
	case q <- struct{}{}:
		return sync.OnceFunc(func() { <-q }), nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// queueOf returns the queue in which one user's changes wait to be judged. With it, a
// user takes the processor and the memory of one change, however many they send.
func (p *Policy) queueOf(user string) queue {
	q, _ := p.userQueues.LoadOrStore(user, newQueue())
	return q.(queue)
}
