package fleet

import (
	"context"
	"errors"
	"fmt"

	"github.com/nats-io/nats.go/jetstream"
)

var errNoConsole = errors.New("no console has published yet: start waymark serve with the same --nats")

// catchUp returns the latest state, reached by patches from current if it can be, and
// otherwise from the snapshot. It returns no state on the way, so a gateway never serves a
// snapshot that is older than what it had.
func (c *conn) catchUp(ctx context.Context, current state) (state, error) {
	if err := c.online(); err != nil {
		return state{}, err
	}
	log, err := c.js().Stream(ctx, logStream)
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		return state{}, errNoConsole
	}
	if err != nil {
		return state{}, err
	}
	h, err := readHead(ctx, log)
	switch {
	case err != nil:
		return state{}, err
	case h == head{}:
		return state{}, errNoConsole
	case h.Latest.Epoch == current.Epoch:
		if latest, err := replay(ctx, log, current, h.Latest); !errors.Is(err, errGap) {
			return latest, err
		}
	}
	snapshot, err := c.download(ctx)
	if err != nil {
		return state{}, fmt.Errorf("fetching the snapshot: %w", err)
	}
	start, err := applyPatch(emptyTree(), snapshot)
	if err != nil {
		return state{}, err
	}
	if start.version != h.Snapshot {
		return state{}, errors.New("the snapshot is being replaced")
	}
	c.log.Info("loaded a snapshot", "revision", start.Revision)
	return replay(ctx, log, start, h.Latest)
}

var errGap = errors.New("the log has a gap")

// replay applies patches in order until the state has reached the goal.
func replay(ctx context.Context, log jetstream.Stream, s state, goal version) (state, error) {
	for s.Revision < goal.Revision {
		patch, err := log.GetLastMsgForSubject(ctx, patchSubject(s.version))
		if errors.Is(err, jetstream.ErrMsgNotFound) {
			return state{}, fmt.Errorf("%w after revision %d", errGap, s.Revision)
		}
		if err != nil {
			return state{}, err
		}
		next, err := applyPatch(s.tree, patch.Data)
		if err == nil && (next.Epoch != s.Epoch || next.Revision <= s.Revision) {
			err = errors.New("its patch does not lead to a later revision")
		}
		if err != nil {
			return state{}, fmt.Errorf("%w after revision %d: %w", errGap, s.Revision, err)
		}
		s = next
	}
	return s, nil
}

func (c *conn) download(ctx context.Context) ([]byte, error) {
	bucket, err := c.js().ObjectStore(ctx, snapshotBucket)
	if err != nil {
		return nil, err
	}
	info, err := bucket.GetInfo(ctx, snapshotObject)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, transferTime(info.Size))
	defer cancel()
	// A read that has stalled heeds its deadline, but not a cancellation.
	var snapshot []byte
	done := make(chan error, 1)
	go func() {
		var err error
		snapshot, err = bucket.GetBytes(ctx, snapshotObject)
		done <- err
	}()
	select {
	case err := <-done:
		return snapshot, err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}
