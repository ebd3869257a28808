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
	if err := checkName("user", user.Name); err != nil {
		return err
	}
	hash, err := r.store.hashPassword(password)
	if err != nil {
		return err
	}
	return r.changePeople(func(tx *bbolt.Tx, people *People) error {
		for name := range people.users {
			if strings.EqualFold(name, user.Name) {
				return Errorf(Conflict, "there is already a user named %s: choose another name", name)
			}
		}
		record, err := people.newRecord(user, hash)
		if err != nil {
			return err
		}
		return putRecord(tx, usersBucket, []byte(user.Name), record)
	})
}

// UpdateUser replaces all of a user but the password. Disabling users ends
// their sessions and suspends their tokens. The last admin has to stay one.
func (r Registrar) UpdateUser(user User) error {
	return r.changePeople(func(tx *bbolt.Tx, people *People) error {
		old, err := people.record(user.Name)
		if err != nil {
			return err
		}
		record, err := people.newRecord(user, old.Password)
		if err != nil {
			return err
		}
		if old.isActiveAdmin() && !record.isActiveAdmin() && !people.hasAdminBesides(user.Name) {
			return Errorf(Conflict, "the user %s is the last admin: make someone else an admin first", user.Name)
		}
		if user.Disabled {
			if err := endSessionsOf(tx, user.Name); err != nil {
				return err
			}
		}
		return putRecord(tx, usersBucket, []byte(user.Name), record)
	})
}

// SetPassword replaces a user's password and ends all their sessions.
func (r Registrar) SetPassword(name, password string) error {
	hash, err := r.store.hashPassword(password)
	if err != nil {
		return err
	}
	return r.changePeople(func(tx *bbolt.Tx, people *People) error {
		record, err := people.record(name)
		if err != nil {
			return err
		}
		if err := endSessionsOf(tx, name); err != nil {
			return err
		}
		record.Password = hash
		return putRecord(tx, usersBucket, []byte(name), record)
	})
}

// PutGroup adds a group, or replaces its grants.
func (r Registrar) PutGroup(group Group) error {
	if err := checkName("group", group.Name); err != nil {
		return err
	}
	if err := checkGrants(group.Grants); err != nil {
		return err
	}
	return r.changePeople(func(tx *bbolt.Tx, _ *People) error {
		return putRecord(tx, groupsBucket, []byte(group.Name), groupRecord{Grants: sortedSet(group.Grants)})
	})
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

func (p *People) hasAdminBesides(name string) bool {
	for other, record := range p.users {
		if other != name && record.isActiveAdmin() {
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
