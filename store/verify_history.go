package store

import (
	"bytes"
	"math"

	"go.etcd.io/bbolt"
)

// verifyHistory replays every revision, and checks that this gives exactly the
// stored nodes and the stored index.
func verifyHistory(tx *bbolt.Tx) error {
	root := addRootEdit()
	history := replay{nodes: map[string][]byte{string(root.key): root.after}}
	last := lastRevision(tx)
	for number := uint64(1); number <= last; number++ {
		if err := history.applyRevision(tx, number); err != nil {
			return err
		}
	}
	if stored := historyIndexBucket.in(tx).Stats().KeyN; stored != history.indexEntries {
		return damagedErrorf("the history's index has %d entries in place of %d", stored, history.indexEntries)
	}
	return history.compareWithStored(tx)
}

// A replay rebuilds the stored nodes from the history alone.
type replay struct {
	nodes        map[string][]byte // by nodeKey
	indexEntries int               // how many the revisions so far should have
}

func (r *replay) applyRevision(tx *bbolt.Tx, number uint64) error {
	revision, err := readRevision(tx, number)
	if err != nil {
		return damagedErrorf("revision %d is missing or cannot be read", number)
	}
	edits, err := readEdits(tx, number, 0, math.MaxInt)
	if err != nil {
		return err
	}
	if len(edits) != revision.Nodes {
		return damagedErrorf("revision %d has %d of its %d edits", number, len(edits), revision.Nodes)
	}
	for _, e := range edits {
		if !bytes.Equal(r.nodes[string(e.key)], e.before) {
			return damagedErrorf("revision %d does not follow from those before it at %s", number, nodePath(e.key))
		}
		if len(e.after) == 0 {
			delete(r.nodes, string(e.key))
		} else {
			r.nodes[string(e.key)] = e.after
		}
	}
	for entry := range indexEntriesOf(number, edits) {
		stored := historyIndexBucket.in(tx).Get(entry.key())
		if !bytes.Equal(stored, []byte{byte(entry.effect)}) {
			return damagedErrorf("the history's index lacks revision %d of %s", number, entry.path)
		}
		r.indexEntries++
	}
	return nil
}

// compareWithStored checks that the replay has the stored nodes, and no others.
// It empties the replay as it goes.
func (r *replay) compareWithStored(tx *bbolt.Tx) error {
	err := nodesBucket.in(tx).ForEach(func(key, value []byte) error {
		if !bytes.Equal(r.nodes[string(key)], value) {
			return damagedErrorf("%s is not as its history leaves it", nodePath(key))
		}
		delete(r.nodes, string(key))
		return nil
	})
	if err != nil {
		return err
	}
	for key := range r.nodes {
		return damagedErrorf("%s is in the history, but is not stored", nodePath([]byte(key)))
	}
	return nil
}
