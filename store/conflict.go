package store

import (
	"cmp"

	"go.etcd.io/bbolt"

	"github.com/waymark/waymark/resolver"
)

// checkConflicts refuses a change if a revision after its base has changed
// something that one of its operations depends on.
func (s *Store) checkConflicts(change Change, current uint64) error {
	if change.Base == nil || *change.Base == current {
		return nil
	}
	base := *change.Base
	if base > current {
		return Errorf(Invalid, "the base is revision %d, but the latest is %d: give the revision that you read", base, current)
	}
	return s.view(func(tx *bbolt.Tx) error {
		for _, op := range change.Ops {
			for _, query := range op.conflictsWith() {
				if err := checkUnchangedSince(tx, base, query); err != nil {
					return err
				}
			}
		}
		return nil
	})
}

// checkUnchangedSince returns a Conflict that names the latest revision after base
// that matches the query, if there is one.
func checkUnchangedSince(tx *bbolt.Tx, base uint64, query indexQuery) error {
	if err := resolver.CheckPath(query.path); err != nil {
		return invalidAt(query.path, err)
	}
	var latest indexEntry
	for entry := range searchIndex(tx, base, query) {
		if entry.revision > latest.revision {
			latest = entry
		}
	}
	if latest.revision == 0 {
		return nil
	}
	revision, err := readRevision(tx, latest.revision)
	if err != nil {
		return err
	}
	conflict := Errorf(Conflict,
		"after you read revision %d, %s %s %s in revision %d: look at the current version, then save again",
		base, cmp.Or(revision.Author, "someone"), latest.effect.verb(), latest.path, latest.revision)
	return conflict.at(latest.path)
}

// What each operation conflicts with.

func (op Set) conflictsWith() []indexQuery {
	return []indexQuery{{path: op.Path, effects: edited | addedOrRemoved}}
}

func (op Move) conflictsWith() []indexQuery {
	return []indexQuery{anythingWithin(op.Path), {path: op.To, effects: addedOrRemoved}}
}

func (op Delete) conflictsWith() []indexQuery { return []indexQuery{anythingWithin(op.Path)} }

func (op Graft) conflictsWith() []indexQuery { return []indexQuery{anythingWithin(op.Path)} }

func (op Order) conflictsWith() []indexQuery {
	queries := make([]indexQuery, len(op.Names))
	for i, name := range op.Names {
		queries[i] = indexQuery{path: resolver.Join(op.Path, name), effects: reordered | addedOrRemoved}
	}
	return queries
}

func (op revertOp) conflictsWith() []indexQuery {
	var queries []indexQuery
	for _, node := range op.restore {
		queries = append(queries, indexQuery{path: node.path, effects: anyEffect})
	}
	for _, path := range op.deleteAlways {
		queries = append(queries, anythingWithin(path))
	}
	return queries
}
