package store

import (
	"bytes"
	"context"
	"regexp"
	"slices"
	"strings"

	"go.etcd.io/bbolt"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store/internal/password"
)

// The limits on a password, in bytes.
const (
	MinPasswordLength = 8
	MaxPasswordLength = 1024
)

var validName = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._@+-]{0,127}$`)

// AddUser adds a user. A name that is taken, in any letter case, is a Conflict.
func (r Registrar) AddUser(user User, password string) error {
	hash, err := r.store.hashPassword(password)
	if err != nil {
		return err
	}
	return r.changePeople(func(tx *bbolt.Tx, people *People) error { return people.add(tx, user, hash) })
}

func (p *People) add(tx *bbolt.Tx, user User, hash password.Hash) error {
	if err := checkName("user", user.Name); err != nil {
		return err
	}
	for name := range p.users {
		if strings.EqualFold(name, user.Name) {
			return Errorf(Conflict, "there is already a user named %s: choose another name", name)
		}
	}
	record, err := p.newRecord(user, hash)
	if err != nil {
		return err
	}
	return putRecord(tx, usersBucket, []byte(user.Name), record)
}

// EditUser lets edit change a user, but for the name, as they are at that
// moment. Disabling users ends their sessions and link, and suspends their
// tokens. The last admin has to stay one.
func (r Registrar) EditUser(name string, edit func(*User)) error {
	return r.changePeople(func(tx *bbolt.Tx, people *People) error {
		user, err := people.FindUser(name)
		if err != nil {
			return err
		}
		edit(&user)
		record, err := people.newRecord(user, people.users[name].Password)
		if err != nil {
			return err
		}
		if err := people.checkAdminRemains(name, record); err != nil {
			return err
		}
		if user.Disabled {
			if err := revokeAll(tx, name, sessionsBucket, linksBucket); err != nil {
				return err
			}
		}
		return putRecord(tx, usersBucket, []byte(name), record)
	})
}

// RemoveUser removes a user with all their credentials, unless they are the last admin.
func (r Registrar) RemoveUser(name string) error {
	return r.changePeople(func(tx *bbolt.Tx, people *People) error {
		if _, err := people.record(name); err != nil {
			return err
		}
		if err := people.checkAdminRemains(name, userRecord{}); err != nil {
			return err
		}
		if err := revokeAll(tx, name, sessionsBucket, linksBucket, tokensBucket); err != nil {
			return err
		}
		if people.signsOn(name) {
			if err := identitiesBucket.in(tx).Delete([]byte(people.identities[name])); err != nil {
				return err
			}
		}
		return usersBucket.in(tx).Delete([]byte(name))
	})
}

// SetPassword replaces a user's password, and ends their sessions and link.
func (r Registrar) SetPassword(name, password string) error {
	hash, err := r.store.hashPassword(password)
	if err != nil {
		return err
	}
	return r.changePeople(func(tx *bbolt.Tx, people *People) error { return people.setPassword(tx, name, hash) })
}

func (p *People) setPassword(tx *bbolt.Tx, name string, hash password.Hash) error {
	record, err := p.record(name)
	if err != nil {
		return err
	}
	if p.signsOn(name) { // A password would outlast their place at the provider.
		return Errorf(Invalid, "the user %s comes by single sign-on and has no password here: reset it at the provider, or add another user", name)
	}
	if err := revokeAll(tx, name, sessionsBucket, linksBucket); err != nil {
		return err
	}
	record.Password = hash
	return putRecord(tx, usersBucket, []byte(name), record)
}

// FindUser is [People.User] with a NotFound error.
func (p *People) FindUser(name string) (User, error) {
	user, ok := p.User(name)
	if !ok {
		return User{}, errNoUser(name)
	}
	return user, nil
}

// Authenticate returns the user whose name and password these are. An unknown
// or disabled user costs the same work and gets the same Unauthenticated error
// as a wrong password. Callers queue for their turn until ctx ends.
func (s *Store) Authenticate(ctx context.Context, name, password string) (User, error) {
	refusal := Errorf(Unauthenticated, "the name or the password is wrong")
	if len(password) > MaxPasswordLength {
		return User{}, refusal
	}
	hash := s.People().users[name].Password
	matches, err := s.hasher.Matches(ctx, hash, password)
	if err != nil {
		return User{}, err
	}
	// The user may have changed during the wait.
	people := s.People()
	user, _ := people.User(name)
	if !matches || user.Disabled || !bytes.Equal(people.users[name].Password.Key, hash.Key) {
		return User{}, refusal
	}
	return user, nil
}

func (s *Store) hashPassword(text string) (password.Hash, error) {
	switch {
	case len(text) < MinPasswordLength:
		return password.Hash{}, Errorf(Invalid, "the password is too short: use at least %d characters", MinPasswordLength)
	case len(text) > MaxPasswordLength:
		return password.Hash{}, Errorf(Invalid, "the password is too long: use at most %d bytes", MaxPasswordLength)
	}
	return s.hasher.Hash(context.Background(), text)
}

func (p *People) record(name string) (userRecord, error) {
	record, ok := p.users[name]
	if !ok {
		return record, errNoUser(name)
	}
	return record, nil
}

func errNoUser(name string) error { return Errorf(NotFound, "there is no user named %.128q", name) }

// newRecord checks a user against these people, and returns what to store.
func (p *People) newRecord(user User, hash password.Hash) (userRecord, error) {
	if !slices.Contains([]Role{Admin, Author, Viewer}, user.Role) {
		return userRecord{}, Errorf(Invalid, "%.40q is not a role: use %s, %s or %s", user.Role, Admin, Author, Viewer)
	}
	for _, name := range user.Groups {
		if _, ok := p.groups[name]; !ok {
			return userRecord{}, Errorf(Invalid, "there is no group named %.128q: add the group first", name)
		}
	}
	return userRecord{
		Role: user.Role, Groups: sortedSet(user.Groups), Grants: sortedSet(user.Grants), Disabled: user.Disabled, Password: hash,
	}, checkGrants(user.Grants)
}

// checkAdminRemains refuses to make next of the last admin, unless it is an admin too.
func (p *People) checkAdminRemains(name string, next userRecord) error {
	if p.users[name].isActiveAdmin() && !next.isActiveAdmin() && !p.hasAdminBesides(name) {
		return Errorf(Conflict, "the user %s is the last admin who can sign in: make someone else an admin first", name)
	}
	return nil
}

func (p *People) hasAdminBesides(name string) bool {
	for other, record := range p.users {
		if other != name && record.isActiveAdmin() && (record.hasPassword() || p.signsOn(other)) {
			return true
		}
	}
	return false
}

func checkName(of, name string) error {
	if validName.MatchString(name) {
		return nil
	}
	return Errorf(Invalid, "%.140q cannot name a %s: use up to 128 of a-z, A-Z, 0-9 and . _ - + @, beginning with a letter or digit", name, of)
}

func checkGrants(grants []string) error {
	for _, path := range grants {
		if err := resolver.CheckPath(path); err != nil {
			return Errorf(Invalid, "a grant is a repository path: %v", err).at(path)
		}
	}
	return nil
}

func sortedSet(items []string) []string { return slices.Compact(slices.Sorted(slices.Values(items))) }
