package store

import (
	"maps"
	"slices"

	"go.etcd.io/bbolt"

	"github.com/waymark/waymark/resolver"
)

// A grantHolder is a user or a group: one of the names is empty.
type grantHolder struct {
	User  string `json:"user,omitempty"`
	Group string `json:"group,omitempty"`
}

// A carriedGrant notes in a revision's record that a grant followed its page. Reverting
// the revision takes back these grants and no others.
type carriedGrant struct {
	grantHolder
	From   string `json:"from"`
	To     string `json:"to"`
	Merged bool   `json:"merged,omitempty"` // the holder had To as a grant of its own
}

// A grantMove takes one grant to another path.
type grantMove struct {
	from, to  string
	keepsFrom bool // the holder ends with both
}

// movesBack returns the moves that undo what a revision carried, by holder.
func movesBack(carried []carriedGrant) map[grantHolder][]grantMove {
	moves := map[grantHolder][]grantMove{}
	for _, grant := range carried {
		back := grantMove{from: grant.To, to: grant.From, keepsFrom: grant.Merged}
		moves[grant.grantHolder] = append(moves[grant.grantHolder], back)
	}
	return moves
}

// carryGrants makes grants follow the pages that a change moves, and audits that in its
// author's name. It returns what it carried, and the people to publish once tx is committed.
func (s *Store) carryGrants(tx *bbolt.Tx, change Change, outcome Outcome) ([]carriedGrant, *People, error) {
	people := s.People()
	if len(movesOf(change.Ops)) == 0 {
		return nil, people, nil
	}
	ops := slices.DeleteFunc(slices.Clone(change.Ops), leavesPagesInPlace)
	var all []carriedGrant
	for _, holder := range people.grantHolders() {
		grants := people.grantsOf(holder)
		next, carried := holder.move(grants, holder.grantMoves(grants, ops, outcome))
		if len(carried) == 0 {
			continue
		}
		all = append(all, carried...)
		if err := people.putGrants(tx, holder, next); err != nil {
			return nil, nil, err
		}
	}
	if len(all) == 0 {
		return nil, people, nil
	}
	next, err := s.As(change.Author, nil).auditPeople(tx)
	return all, next, err
}

func leavesPagesInPlace(op Op) bool {
	switch op.(type) {
	case Move, Delete, revertOp:
		return false
	}
	return true
}

// grantMoves returns where operations take the holder's grants. A grant that the holder
// has lost since a move is not among them, so no revert gives it back.
func (h grantHolder) grantMoves(grants []string, ops []Op, outcome Outcome) []grantMove {
	var moves []grantMove
	for _, grant := range grants {
		if back := h.movesBackOf(grant, ops); len(back) > 0 {
			moves = append(moves, back...)
			continue
		}
		to := pathAfter(grant, ops)
		hadPage := outcome.Before.Tree().Node(grant) != nil
		arrived := outcome.After.Tree().Node(to) != nil
		if to != grant && hadPage && arrived {
			moves = append(moves, grantMove{from: grant, to: to})
		}
	}
	return moves
}

// movesBackOf returns the moves by which the reverts among ops take back one of the holder's grants.
func (h grantHolder) movesBackOf(grant string, ops []Op) []grantMove {
	var moves []grantMove
	for _, op := range ops {
		revert, _ := op.(revertOp)
		for _, move := range revert.grantMoves[h] {
			if move.from == grant {
				moves = append(moves, move)
			}
		}
	}
	return moves
}

// pathAfter returns where Move operations take the node at path. It returns path itself
// if the node is deleted, since another page may come to stand where it last was.
func pathAfter(path string, ops []Op) string {
	current := path
	for _, op := range ops {
		switch op := op.(type) {
		case Move:
			if resolver.Within(current, op.Path) {
				current = op.To + current[len(op.Path):]
			}
		case Delete:
			if resolver.Within(current, op.Path) {
				return path
			}
		}
	}
	return current
}

// move makes all moves at once. It returns the holder's grants afterwards, and the record of it.
func (h grantHolder) move(grants []string, moves []grantMove) (next []string, carried []carriedGrant) {
	staying := slices.DeleteFunc(slices.Clone(grants), func(grant string) bool {
		return slices.ContainsFunc(moves, func(move grantMove) bool { return move.from == grant && !move.keepsFrom })
	})
	next = slices.Clone(staying)
	for _, move := range moves {
		next = append(next, move.to)
		merged := slices.Contains(staying, move.to)
		carried = append(carried, carriedGrant{grantHolder: h, From: move.from, To: move.to, Merged: merged})
	}
	return sortedSet(next), carried
}

// grantHolders returns all users and then all groups, each sorted by name.
func (p *People) grantHolders() []grantHolder {
	var holders []grantHolder
	for _, name := range slices.Sorted(maps.Keys(p.users)) {
		holders = append(holders, grantHolder{User: name})
	}
	for _, name := range slices.Sorted(maps.Keys(p.groups)) {
		holders = append(holders, grantHolder{Group: name})
	}
	return holders
}

func (p *People) grantsOf(holder grantHolder) []string {
	if holder.Group != "" {
		return p.groups[holder.Group].Grants
	}
	return p.users[holder.User].Grants
}

// putGrants stores a holder with other grants, and all else as it is.
func (p *People) putGrants(tx *bbolt.Tx, holder grantHolder, grants []string) error {
	if holder.Group != "" {
		group := p.groups[holder.Group]
		group.Grants = grants
		return putRecord(tx, groupsBucket, []byte(holder.Group), group)
	}
	user := p.users[holder.User]
	user.Grants = grants
	return putUser(tx, holder.User, user)
}

func checkGrants(grants []string) error {
	for _, path := range grants {
		if err := resolver.CheckPath(path); err != nil {
			return Errorf(Invalid, "a grant is a repository path: %v", err).at(path)
		}
	}
	return nil
}
