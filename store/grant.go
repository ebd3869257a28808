package store

import (
	"slices"

	"go.etcd.io/bbolt"

	"github.com/waymark/waymark/resolver"
)

// moveGrants makes grants follow the pages that a change moves, and audits that in
// its author's name. It returns the people to publish once tx is committed.
func (s *Store) moveGrants(tx *bbolt.Tx, change Change, outcome Outcome) (*People, error) {
	people := s.People()
	moves := movesOf(change.Ops)
	if len(moves) == 0 {
		return people, nil
	}
	anyMoved := false
	for name, user := range people.users {
		if grants, moved := grantsAfterMoves(user.Grants, moves, outcome); moved {
			anyMoved = true
			user.Grants = grants
			if err := putUser(tx, name, user); err != nil {
				return nil, err
			}
		}
	}
	for name, group := range people.groups {
		if grants, moved := grantsAfterMoves(group.Grants, moves, outcome); moved {
			anyMoved = true
			if err := putGroup(tx, name, grants); err != nil {
				return nil, err
			}
		}
	}
	if !anyMoved {
		return people, nil
	}
	return s.As(change.Author, nil).auditPeople(tx)
}

// grantsAfterMoves returns the grants as the moves leave them, and whether any has moved.
func grantsAfterMoves(grants []string, moves []moveRecord, outcome Outcome) (next []string, moved bool) {
	next = make([]string, len(grants))
	for i, grant := range grants {
		next[i] = pathAfterMoves(grant, moves, outcome)
	}
	return sortedSet(next), !slices.Equal(next, grants)
}

// pathAfterMoves returns where moves take the node at path, or path itself if
// there was no such node or it did not arrive.
func pathAfterMoves(path string, moves []moveRecord, outcome Outcome) string {
	to := path
	for _, move := range moves {
		if resolver.Within(to, move.From) {
			to = move.To + to[len(move.From):]
		}
	}
	if outcome.Before.Tree().Node(path) == nil || outcome.After.Tree().Node(to) == nil {
		return path
	}
	return to
}

func checkGrants(grants []string) error {
	for _, path := range grants {
		if err := resolver.CheckPath(path); err != nil {
			return Errorf(Invalid, "a grant is a repository path: %v", err).at(path)
		}
	}
	return nil
}
