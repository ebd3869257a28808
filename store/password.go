package store

import (
	"bytes"
	"context"

	"go.etcd.io/bbolt"

	"github.com/waymark/waymark/store/internal/password"
)

// The limits on a password, in bytes.
const (
	MinPasswordLength = 8
	MaxPasswordLength = 1024
)

// Authenticate returns the user whose name and password these are. An unknown
// or disabled user costs the same work and gets the same Unauthenticated error
// as a wrong password. Callers queue for their turn until ctx ends.
func (s *Store) Authenticate(ctx context.Context, name, password string) (User, error) {
	errWrong := Errorf(Unauthenticated, "the name or the password is wrong")
	if len(password) > MaxPasswordLength {
		return User{}, errWrong
	}
	hash := s.People().users[name].Password // For an unknown user it is zero, and matches nothing.
	matches, err := s.hasher.Matches(ctx, hash, password)
	if err != nil {
		return User{}, err
	}
	// The user may have been changed or removed during the wait.
	people := s.People()
	user, _ := people.User(name)
	passwordChanged := !bytes.Equal(people.users[name].Password.Key, hash.Key)
	if !matches || user.Disabled || passwordChanged {
		return User{}, errWrong
	}
	return user, nil
}

// SetPassword replaces a user's password, and ends their sessions and link.
func (r Registrar) SetPassword(name, password string) error {
	hash, err := r.store.hashPassword(password)
	if err != nil {
		return err
	}
	return r.changePeople(func(tx *bbolt.Tx, people *People) error {
		return putPassword(tx, people, name, hash)
	})
}

// putPassword replaces a user's hash, and ends their sessions and link.
func putPassword(tx *bbolt.Tx, people *People, name string, hash password.Hash) error {
	record, exists := people.users[name]
	if !exists {
		return errNoUser(name)
	}
	// A password would go on working after the provider has removed them.
	if people.usesSignOn(name) {
		return Errorf(Invalid, "the user %s comes by single sign-on and has no password here: reset it at the provider, or add another user", name)
	}
	if err := revokeAll(tx, name, sessionsBucket, linksBucket); err != nil {
		return err
	}
	record.Password = hash
	return putUser(tx, name, record)
}

// hashPassword checks a new password's length, and hashes it.
func (s *Store) hashPassword(text string) (password.Hash, error) {
	if len(text) < MinPasswordLength {
		return password.Hash{}, Errorf(Invalid,
			"the password is too short: use at least %d characters", MinPasswordLength)
	}
	if len(text) > MaxPasswordLength {
		return password.Hash{}, Errorf(Invalid, "the password is too long: use at most %d bytes", MaxPasswordLength)
	}
	return s.hasher.Hash(context.Background(), text)
}
