package store

import (
	"cmp"

	"go.etcd.io/bbolt"

	"github.com/waymark/waymark/resolver"
)

// checkFresh refuses a change that a revision after its base has overtaken.
func (s *Store) checkFresh(change Change, current uint64) error {
	if change.Base == nil || *change.Base == current {
		return nil
	}
	base := *change.Base
	if base > current {
		return Errorf(Invalid, "the base is revision %d, but the latest is %d: give the revision that you read", base, current)
	}
	return s.view(func(tx *bbolt.Tx) error {
		for _, op := range change.Ops {
			for _, a := range op.assumes() {
				if err := checkAssumption(tx, base, a); err != nil {
					return err
				}
			}
		}
		return nil
	})
}

func checkAssumption(tx *bbolt.Tx, base uint64, a assumption) error {
	if err := resolver.CheckPath(a.path); err != nil {
		return invalidAt(a.path, err)
	}
	var latest touch
	for t := range touchesSince(tx, base, a) {
		if t.revision > latest.revision {
			latest = t
		}
	}
	if latest.revision == 0 {
		return nil
	}
	revision, err := readRevision(tx, latest.revision)
	if err != nil {
		return err
	}
	return Errorf(Conflict, "after you read revision %d, %s %s %s in revision %d: look at the current version, then save again",
		base, cmp.Or(revision.Author, "someone"), latest.effect.verb(), latest.path, latest.revision).at(latest.path)
}

func (e effect) verb() string {
	switch e {
	case added:
		return "added"
	case removed:
		return "moved or deleted"
	case reordered:
		return "reordered"
	default:
		return "changed"
	}
}
