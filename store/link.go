package store

import (
	"crypto/rand"
	"time"

	"go.etcd.io/bbolt"

	"github.com/waymark/waymark/store/internal/password"
)

// LinkLifetime is how long a one-time link for choosing a password works.
const LinkLifetime = 72 * time.Hour

// InviteUser adds a user who has no password, and returns the secret of the
// one-time link with which they choose it.
func (r Registrar) InviteUser(user User) (secret string, err error) {
	return r.changeAndMakeLink(user.Name, func(tx *bbolt.Tx, people *People) error {
		return putNewUser(tx, people, user, password.Hash{})
	})
}

// ResetUser takes away a user's password, sessions and earlier link, and
// returns the secret of a new link. Their tokens stay.
func (r Registrar) ResetUser(name string) (secret string, err error) {
	if name == r.actor {
		return "", Errorf(Invalid, "a reset would sign you out: change your own password on your account page")
	}
	return r.changeAndMakeLink(name, func(tx *bbolt.Tx, people *People) error {
		return putPassword(tx, people, name, password.Hash{})
	})
}

// changeAndMakeLink makes a change and a user's link in one transaction, and returns the link's secret.
func (r Registrar) changeAndMakeLink(user string, change func(*bbolt.Tx, *People) error) (string, error) {
	secret := rand.Text()
	now := r.store.now().UTC()
	link := credentialRecord{User: user, Created: now, Expires: now.Add(LinkLifetime)}
	err := r.changePeople(func(tx *bbolt.Tx, people *People) error {
		if err := change(tx, people); err != nil {
			return err
		}
		return putCredential(tx, linksBucket, secret, link)
	}, AuditEntry{Action: LinkMade, User: user})
	if err != nil {
		return "", err
	}
	return secret, nil
}

// LinkUser returns the user of a live link, or a NotFound error. It does not
// use the link up, so a mail scanner that opens it does no harm.
func (s *Store) LinkUser(secret string) (User, error) {
	errNotValid := Errorf(NotFound, "this link has been used, has expired or was replaced: ask an admin for a new one")
	return s.credentialUser(linksBucket, secret, errNotValid)
}

// RedeemLink uses up a link to set its user's password.
func (s *Store) RedeemLink(secret, password string) (User, error) {
	user, err := s.LinkUser(secret)
	if err != nil {
		return User{}, err
	}
	// Setting the password deletes the link. Asking again under the writer lock lets
	// only one of two callers use it.
	stillLive := func() error {
		_, err := s.LinkUser(secret)
		return err
	}
	if err := s.As(user.Name, stillLive).SetPassword(user.Name, password); err != nil {
		return User{}, err
	}
	return user, nil
}
