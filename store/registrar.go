package store

import (
	"context"

	"go.etcd.io/bbolt"
)

// Operator stands in the history and the audit trail for whoever holds the
// data folder. No user can have this name.
const Operator = "(operator)"

// A Registrar changes people and their credentials in one actor's name, and
// audits each change in its transaction. The Store's own acts as [Operator].
type Registrar struct {
	store *Store
	actor string
	vet   func() error
}

// As returns the Registrar of an actor. If vet is not nil it can refuse each
// change. It runs while other writers wait, so it must not write to the store.
func (s *Store) As(actor string, vet func() error) Registrar { return Registrar{s, actor, vet} }

// changePeople runs change in a transaction, audits how users and groups then
// differ and any further entries, and publishes them.
func (r Registrar) changePeople(change func(*bbolt.Tx, *People) error, further ...AuditEntry) error {
	return r.vetted(func() error {
		var next *People
		err := r.store.update(func(tx *bbolt.Tx) (err error) {
			if err = change(tx, r.store.People()); err == nil {
				next, err = r.auditPeople(tx, further...)
			}
			return err
		})
		if err == nil {
			r.store.people.Store(next)
		}
		return err
	})
}

// changeCredentials runs a change that leaves users and groups alone, and audits itself.
func (r Registrar) changeCredentials(change func(*bbolt.Tx) error) error {
	return r.vetted(func() error { return r.store.update(change) })
}

// vetted takes turns with Commit, so a right cannot go while a change is being vetted.
func (r Registrar) vetted(do func() error) error {
	return r.store.exclusively(context.Background(), func() error {
		if r.vet != nil {
			if err := r.vet(); err != nil {
				return err
			}
		}
		return do()
	})
}

// auditPeople records what tx has done to users and groups, and returns them.
func (r Registrar) auditPeople(tx *bbolt.Tx, further ...AuditEntry) (*People, error) {
	next, err := loadPeople(tx)
	if err != nil {
		return nil, err
	}
	return next, r.audit(tx, append(differences(r.store.People(), next), further...)...)
}
