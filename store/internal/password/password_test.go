package password

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
)

func TestABurstWaitsForAFreeSlot(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const burst = 100
		h := NewHasher()
		for range concurrent {
			h.slots <- struct{}{}
		}
		ctx, leave := context.WithCancel(t.Context())
		defer leave()
		answers := make(chan error, burst)
		ask := func(ctx context.Context) {
			_, err := h.Matches(ctx, Hash{}, "a guess")
			answers <- err
		}
		for range burst {
			go ask(ctx)
		}
		go ask(t.Context())
		synctest.Wait()
		if len(answers) > 0 {
			t.Fatalf("%d passwords were hashed while every slot was taken", len(answers))
		}

		leave()
		for range burst {
			if err := <-answers; !errors.Is(err, context.Canceled) {
				t.Fatalf("a caller who left the queue gets %v", err)
			}
		}
		<-h.slots
		if err := <-answers; err != nil || len(h.slots) != concurrent-1 {
			t.Errorf("the caller who stayed gets %v, and leaves %d slots taken", err, len(h.slots))
		}
	})
}
