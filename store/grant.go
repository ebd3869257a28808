package store

import (
	"slices"

	"go.etcd.io/bbolt"

	"github.com/waymark/waymark/resolver"
)

// carryGrants makes grants follow the pages that a change moves, in its
// author's name. It returns the people to publish once tx is committed.
func (s *Store) carryGrants(tx *bbolt.Tx, change Change, outcome Outcome) (*People, error) {
	people, moves := s.People(), movesOf(change.Ops)
	if len(moves) == 0 {
		return people, nil
	}
	carried := false
	carry := func(grants []string) ([]string, bool) {
		next := make([]string, len(grants))
		for i, grant := range grants {
			next[i] = destination(grant, moves, outcome)
		}
		moved := !slices.Equal(next, grants)
		carried = carried || moved
		return sortedSet(next), moved
	}
	for name, user := range people.users {
		if grants, moved := carry(user.Grants); moved {
			user.Grants = grants
			if err := putRecord(tx, usersBucket, []byte(name), user); err != nil {
				return nil, err
			}
		}
	}
	for name, group := range people.groups {
		if grants, moved := carry(group.Grants); moved {
			if err := putGroup(tx, name, grants); err != nil {
				return nil, err
			}
		}
	}
	if !carried {
		return people, nil
	}
	return s.As(change.Author, nil).auditPeople(tx)
}

// destination returns where moves take the node at path, or path itself if
// there was no such node or it did not arrive.
func destination(path string, moves []moveRecord, outcome Outcome) string {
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
