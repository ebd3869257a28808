package store

import (
	"cmp"
	"iter"
	"maps"
	"math"
	"slices"
	"time"

	"go.etcd.io/bbolt"

	"github.com/waymark/waymark/resolver"
)

// A Revision is the record of one saved change. They are numbered from 1.
type Revision struct {
	Number          uint64
	Author, Message string
	Time            time.Time
	Forced          bool
	Nodes           int // how many it added, changed or removed
}

type revisionRecord struct {
	Author  string       `json:"author"`
	Message string       `json:"message,omitempty"`
	Time    time.Time    `json:"time"`
	Forced  bool         `json:"forced,omitempty"`
	Nodes   int          `json:"nodes"`
	Moves   []moveRecord `json:"moves,omitempty"`
}

// A NodeEdit is what a revision did to one node. Before or After is nil where
// the node is absent, so a move shows as removals and additions.
type NodeEdit struct {
	Path          string
	Before, After *NodeState
}

// A HistoryQuery selects revisions. A zero field does not narrow it.
type HistoryQuery struct {
	Path   string // those that changed this node or one below it
	Author string
	Before uint64 // those with a lower number, for paging
	Limit  int
}

// Revisions returns the revisions that match, newest first.
func (s *Store) Revisions(query HistoryQuery) (revisions []Revision, err error) {
	path := cmp.Or(query.Path, "/")
	if err := resolver.CheckPath(path); err != nil {
		return nil, invalidAt(path, err)
	}
	err = s.view(func(tx *bbolt.Tx) error {
		numbers, err := revisionsWithin(tx, path, min(lastRevision(tx), cmp.Or(query.Before, math.MaxUint64)-1))
		if err != nil {
			return err
		}
		for number := range numbers {
			revision, err := readRevision(tx, number)
			if err != nil {
				return err
			}
			if query.Author != "" && query.Author != revision.Author {
				continue
			}
			if revisions = append(revisions, revision); len(revisions) == query.Limit {
				break
			}
		}
		return nil
	})
	return revisions, err
}

// revisionsWithin yields the revisions that changed a subtree, from last down.
func revisionsWithin(tx *bbolt.Tx, path string, last uint64) (iter.Seq[uint64], error) {
	if path == "/" {
		return func(yield func(uint64) bool) {
			for number := last; number > 0 && yield(number); {
				number--
			}
		}, nil
	}
	found := map[uint64]bool{}
	for t := range touchesSince(tx, 0, assumption{path: path, effects: anyEffect, below: true}) {
		if t.revision > last {
			continue
		}
		if !resolver.Within(t.path, path) {
			// An ancestor came or went, but this node need not have been in it.
			included, err := hasEdit(tx, t.revision, nodeKey(path))
			if err != nil {
				return nil, err
			}
			if !included {
				continue
			}
		}
		found[t.revision] = true
	}
	return slices.Values(slices.SortedFunc(maps.Keys(found), func(a, b uint64) int { return cmp.Compare(b, a) })), nil
}

// Revision returns the revision with this number.
func (s *Store) Revision(number uint64) (revision Revision, err error) {
	err = s.view(func(tx *bbolt.Tx) error {
		revision, err = readRevision(tx, number)
		return err
	})
	return revision, err
}

func (e edit) decode() (NodeEdit, error) {
	var states [2]*NodeState
	for i, value := range [][]byte{e.before, e.after} {
		if len(value) > 0 {
			state, err := decodeNode(e.key, value)
			if err != nil {
				return NodeEdit{}, err
			}
			states[i] = &state
		}
	}
	return NodeEdit{Path: nodePath(e.key), Before: states[0], After: states[1]}, nil
}

func lastRevision(tx *bbolt.Tx) uint64 {
	key, _ := revisionsBucket.in(tx).Cursor().Last()
	return decodeNumber(key)
}

func readRevisionRecord(tx *bbolt.Tx, number uint64) (revisionRecord, error) {
	data := revisionsBucket.in(tx).Get(encodeNumber(number))
	if data == nil {
		return revisionRecord{}, Errorf(NotFound, "there is no revision %d: the latest is %d", number, lastRevision(tx))
	}
	return decodeRecord[revisionRecord](revisionsBucket, data)
}

func readRevision(tx *bbolt.Tx, number uint64) (Revision, error) {
	r, err := readRevisionRecord(tx, number)
	if err != nil {
		return Revision{}, err
	}
	return Revision{Number: number, Author: r.Author, Message: r.Message, Time: r.Time, Forced: r.Forced, Nodes: r.Nodes}, nil
}
