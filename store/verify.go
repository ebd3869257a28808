package store

import (
	"bytes"
	"context"
	"errors"
	"math"

	"go.etcd.io/bbolt"

	"github.com/waymark/waymark/resolver"
)

// Verify reads the whole file and returns the first fault that it finds. It
// checks bbolt's pages, that the nodes are those being served, that replaying
// the history gives exactly those nodes and their index, and that every user,
// session and token refers to what exists. All writes wait until it is done.
func (s *Store) Verify() error {
	checks := []func(*bbolt.Tx) error{
		s.verifyServed, verifyHistory, verifyPeople, verifyIdentities, verifyLookups, verifyTraffic, verifyLogs,
		verifyPageLengths, verifyPages,
	}
	return s.exclusively(context.Background(), func() error {
		// Sessions are written without the writer's turn, and bbolt's list of free
		// pages must stand still. So take its write lock, and write nothing.
		return transact(s.withoutCommit, func(tx *bbolt.Tx) error {
			for _, check := range checks {
				if err := check(tx); err != nil {
					return err
				}
			}
			return nil
		})
	})
}

func (s *Store) withoutCommit(do func(*bbolt.Tx) error) (err error) {
	tx, err := s.db.Begin(true)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, tx.Rollback()) }()
	return do(tx)
}

func (s *Store) verifyServed(tx *bbolt.Tx) error {
	stored, err := load(tx)
	if err != nil {
		return err
	}
	state := s.State()
	if stored.revision != state.Revision {
		return damaged("it is at revision %d, but revision %d is being served", stored.revision, state.Revision)
	}
	for d := range resolver.Diff(stored.tree, state.Snapshot.Tree()) {
		return damaged("%s is not stored as it is being served", d.Path)
	}
	return nil
}

func verifyHistory(tx *bbolt.Tx) error {
	root := blankRoot()
	history := replay{nodes: map[string][]byte{string(root.key): root.after}}
	for number := range lastRevision(tx) {
		if err := history.play(tx, number+1); err != nil {
			return err
		}
	}
	if stored := touchesBucket.in(tx).Stats().KeyN; stored != history.touches {
		return damaged("the history's index has %d entries in place of %d", stored, history.touches)
	}
	return history.compare(tx)
}

// A replay rebuilds the stored nodes from the history alone.
type replay struct {
	nodes   map[string][]byte
	touches int
}

func (r *replay) play(tx *bbolt.Tx, number uint64) error {
	revision, err := readRevision(tx, number)
	if err != nil {
		return damaged("revision %d is missing or cannot be read", number)
	}
	edits, err := readEdits(tx, number, 0, math.MaxInt)
	if err != nil {
		return err
	}
	if len(edits) != revision.Nodes {
		return damaged("revision %d has %d of its %d edits", number, len(edits), revision.Nodes)
	}
	for _, e := range edits {
		if !bytes.Equal(r.nodes[string(e.key)], e.before) {
			return damaged("revision %d does not follow from those before it at %s", number, nodePath(e.key))
		}
		if r.nodes[string(e.key)] = e.after; len(e.after) == 0 {
			delete(r.nodes, string(e.key))
		}
	}
	for t := range touchesOf(number, edits) {
		if !bytes.Equal(touchesBucket.in(tx).Get(t.key()), []byte{byte(t.effect)}) {
			return damaged("the history's index lacks revision %d of %s", number, t.path)
		}
		r.touches++
	}
	return nil
}

// compare uses the replay up.
func (r *replay) compare(tx *bbolt.Tx) error {
	err := nodesBucket.in(tx).ForEach(func(key, value []byte) error {
		if !bytes.Equal(r.nodes[string(key)], value) {
			return damaged("%s is not as its history leaves it", nodePath(key))
		}
		delete(r.nodes, string(key))
		return nil
	})
	if err != nil {
		return err
	}
	for key := range r.nodes {
		return damaged("%s is in the history, but is not stored", nodePath([]byte(key)))
	}
	return nil
}

// verifyLogs reads the records that nothing else refers to.
func verifyLogs(tx *bbolt.Tx) error {
	if err := eachRecord(tx, auditBucket, func([]byte, AuditEntry) error { return nil }); err != nil {
		return err
	}
	return eachRecord(tx, receiptsBucket, func([]byte, receipt) error { return nil })
}

func verifyPeople(tx *bbolt.Tx) error {
	people, err := loadPeople(tx)
	if err != nil {
		return err
	}
	for _, user := range people.Users() {
		if _, err := people.newRecord(user, people.users[user.Name].Password); err != nil {
			return damaged("the user %s is not valid: %v", user.Name, err)
		}
	}
	for _, b := range []bucket{sessionsBucket, tokensBucket, linksBucket} {
		err := eachRecord(tx, b, func(_ []byte, c credential) error {
			if user, ok := people.users[c.User]; !ok || user.Disabled && b != tokensBucket {
				return damaged("one of its %s belongs to %q, who cannot have any", b, c.User)
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}
