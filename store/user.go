package store

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"go.etcd.io/bbolt"

	"github.com/waymark/waymark/store/internal/password"
)

// namePattern matches the name of a user or a group.
const namePattern = `[A-Za-z0-9][A-Za-z0-9._@+-]{0,127}`

var validName = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^` + namePattern + `$`)
})

// AddUser adds a user. A name that is taken, in any letter case, is a Conflict.
func (r Registrar) AddUser(user User, password string) error {
	hash, err := r.store.hashPassword(password)
	if err != nil {
		return err
	}
	return r.changePeople(func(tx *bbolt.Tx, people *People) error {
		return putNewUser(tx, people, user, hash)
	})
}

// putNewUser checks a new user, and stores them.
func putNewUser(tx *bbolt.Tx, people *People, user User, hash password.Hash) error {
	if err := checkName("user", user.Name); err != nil {
		return err
	}
	for name := range people.users {
		if strings.EqualFold(name, user.Name) {
			return Errorf(Conflict, "there is already a user named %s: choose another name", name)
		}
	}
	record, err := people.newRecord(user, hash)
	if err != nil {
		return err
	}
	return putUser(tx, user.Name, record)
}

// EditUser calls edit with a user as they are at that moment, and saves what it
// changes, except the name. Disabling users ends their sessions and link, and
// suspends their tokens. The last admin has to stay one.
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
		return putUser(tx, name, record)
	})
}

// RemoveUser removes a user with all their credentials, unless they are the last admin.
func (r Registrar) RemoveUser(name string) error {
	return r.changePeople(func(tx *bbolt.Tx, people *People) error {
		if _, exists := people.users[name]; !exists {
			return errNoUser(name)
		}
		if err := people.checkAdminRemains(name, userRecord{}); err != nil {
			return err
		}
		if err := revokeAll(tx, name, sessionsBucket, linksBucket, tokensBucket); err != nil {
			return err
		}
		if people.usesSignOn(name) {
			if err := identitiesBucket.in(tx).Delete([]byte(people.identities[name])); err != nil {
				return err
			}
		}
		return usersBucket.in(tx).Delete([]byte(name))
	})
}

func errNoUser(name string) error { return Errorf(NotFound, "there is no user named %.128q", name) }

func putUser(tx *bbolt.Tx, name string, record userRecord) error {
	return putRecord(tx, usersBucket, []byte(name), record)
}

// newRecord checks a user's role, groups and grants, and returns what to store.
func (p *People) newRecord(user User, hash password.Hash) (userRecord, error) {
	if !slices.Contains([]Role{Admin, Author, Viewer}, user.Role) {
		return userRecord{}, Errorf(Invalid, "%.40q is not a role: use %s, %s or %s", user.Role, Admin, Author, Viewer)
	}
	for _, name := range user.Groups {
		if _, ok := p.groups[name]; !ok {
			return userRecord{}, Errorf(Invalid, "there is no group named %.128q: add the group first", name)
		}
	}
	if err := checkGrants(user.Grants); err != nil {
		return userRecord{}, err
	}
	return userRecord{
		Role:     user.Role,
		Groups:   sortedSet(user.Groups),
		Grants:   sortedSet(user.Grants),
		Disabled: user.Disabled,
		Password: hash,
	}, nil
}

// checkAdminRemains refuses to replace a user's record with next, if that would
// leave no admin who can sign in.
func (p *People) checkAdminRemains(name string, next userRecord) error {
	stopsBeingAdmin := p.users[name].isActiveAdmin() && !next.isActiveAdmin()
	if stopsBeingAdmin && !p.hasAdminBesides(name) {
		return Errorf(Conflict, "the user %s is the last admin who can sign in: make someone else an admin first", name)
	}
	return nil
}

// hasAdminBesides reports whether another admin can sign in. One who is only invited cannot.
func (p *People) hasAdminBesides(name string) bool {
	for other, record := range p.users {
		canSignIn := record.hasPassword() || p.usesSignOn(other)
		if other != name && record.isActiveAdmin() && canSignIn {
			return true
		}
	}
	return false
}

// checkName checks the name of a "user" or a "group", as kind says.
func checkName(kind, name string) error {
	if validName().MatchString(name) {
		return nil
	}
	return Errorf(Invalid, "%.140q cannot name a %s: use up to 128 of a-z, A-Z, 0-9 and . _ - + @, beginning with a letter or digit", name, kind)
}
