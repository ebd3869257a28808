package store

import (
	"context"
	"errors"
	"sync"
	"time"

	"go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"
)

const (
	probeInterval  = time.Second // from a failed write, or a failed probe, to the next probe
	maxProbeSize   = 32 << 20
	probeValueSize = 16 << 10
)

// WriteError returns why a write did not reach the disk, or nil if the file can be written.
// After a failure the store probes the file by itself, and the error lasts until a
// write as large as the failed one succeeds. It does not wait for the disk.
func (s *Store) WriteError() error {
	s.health.mutex.Lock()
	defer s.health.mutex.Unlock()
	return s.health.err
}

// writeHealth remembers that writes fail. A small write that succeeds proves nothing,
// since it may fit into the file's free pages, so only a probe ends that.
type writeHealth struct {
	mutex    sync.Mutex
	err      error
	size     int64       // the bytes that the largest failed write needed
	failures int         // tells a probe whether another write has failed meanwhile
	timer    *time.Timer // of the next probe
	closed   bool
}

// writeFailed notes a write of so many bytes that did not reach the disk.
func (s *Store) writeFailed(err error, size int64) {
	h := &s.health
	h.mutex.Lock()
	defer h.mutex.Unlock()
	if h.err == nil && !h.closed {
		h.timer = time.AfterFunc(probeInterval, s.recheckWrites)
	}
	h.err = err
	h.size = max(h.size, size)
	h.failures++
}

// recheckWrites forgets the failure if a probe succeeds, and otherwise plans the next.
func (s *Store) recheckWrites() {
	h := &s.health
	h.mutex.Lock()
	size := h.size
	failures := h.failures
	h.mutex.Unlock()

	err := s.probe(min(size+growthStep, maxProbeSize))

	h.mutex.Lock()
	defer h.mutex.Unlock()
	switch {
	case err == nil && failures == h.failures:
		h.err = nil
		h.size = 0
	case !h.closed:
		h.timer.Reset(probeInterval)
	}
}

// stopProbing cancels the next probe, for good.
func (h *writeHealth) stopProbing() {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	h.closed = true
	if h.timer != nil {
		h.timer.Stop()
	}
}

// probe writes so many bytes to a bucket of their own, and deletes it again.
func (s *Store) probe(size int64) error {
	return s.withWriterLock(context.Background(), func() error {
		err := transact(s.db.Update, func(tx *bbolt.Tx) error {
			if err := checkAtRevision(tx, s.State().Revision); err != nil {
				return err
			}
			return fillProbeBucket(tx, size)
		})
		if err != nil {
			return err
		}
		return transact(s.db.Update, deleteProbeBucket)
	})
}

func fillProbeBucket(tx *bbolt.Tx, size int64) error {
	if err := deleteProbeBucket(tx); err != nil { // A crash may have left one.
		return err
	}
	b, err := tx.CreateBucket([]byte(probeBucket))
	if err != nil {
		return err
	}
	zeros := make([]byte, probeValueSize)
	for n := range uint64(size / probeValueSize) {
		if err := b.Put(encodeNumber(n), zeros); err != nil {
			return err
		}
	}
	return nil
}

func deleteProbeBucket(tx *bbolt.Tx) error {
	err := tx.DeleteBucket([]byte(probeBucket))
	if errors.Is(err, bolterrors.ErrBucketNotFound) {
		return nil
	}
	return err
}
