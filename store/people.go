package store

import (
	"maps"
	"slices"

	"go.etcd.io/bbolt"

	"github.com/waymark/waymark/store/internal/password"
)

// A Role is the broad kind of a user. Package policy says what each may do.
type Role string

// The roles.
const (
	Admin  Role = "admin"
	Author Role = "author"
	Viewer Role = "viewer"
)

// A User is someone who can sign in. Groups and Grants are stored sorted.
type User struct {
	Name     string
	Role     Role
	Groups   []string
	Grants   []string // the tops of the subtrees granted to the user directly
	Disabled bool
}

// A Group gives its grants to each user who is in it.
type Group struct {
	Name   string
	Grants []string
}

type userRecord struct {
	Role     Role          `json:"role"`
	Groups   []string      `json:"groups,omitempty"`
	Grants   []string      `json:"grants,omitempty"`
	Disabled bool          `json:"disabled,omitempty"`
	Password password.Hash `json:"password,omitzero"`
}

func (r userRecord) hasPassword() bool { return len(r.Password.Key) > 0 }

func (r userRecord) isActiveAdmin() bool { return r.Role == Admin && !r.Disabled }

type groupRecord struct {
	Grants []string `json:"grants,omitempty"`
}

// People are the users and groups at one moment. They are immutable: the
// methods return copies.
type People struct {
	users  map[string]userRecord
	groups map[string]groupRecord
	// identities holds the key of each user who comes by single sign-on.
	identities map[string]string
}

// People returns the latest users and groups. It takes no lock, and the
// pointer stays the same until they change.
func (s *Store) People() *People { return s.people.Load() }

// User returns the user with exactly this name, disabled or not.
func (p *People) User(name string) (User, bool) {
	r, ok := p.users[name]
	if !ok {
		return User{}, false
	}
	return User{Name: name, Role: r.Role, Groups: slices.Clone(r.Groups), Grants: slices.Clone(r.Grants), Disabled: r.Disabled}, true
}

// Users returns all users, sorted by name.
func (p *People) Users() []User {
	users := make([]User, len(p.users))
	for i, name := range slices.Sorted(maps.Keys(p.users)) {
		users[i], _ = p.User(name)
	}
	return users
}

// Groups returns all groups, sorted by name.
func (p *People) Groups() []Group {
	groups := make([]Group, len(p.groups))
	for i, name := range slices.Sorted(maps.Keys(p.groups)) {
		groups[i] = Group{Name: name, Grants: slices.Clone(p.groups[name].Grants)}
	}
	return groups
}

func (p *People) signsOn(user string) bool { return p.identities[user] != "" }

func loadPeople(tx *bbolt.Tx) (*People, error) {
	users, err := loadNamed[userRecord](tx, usersBucket)
	if err != nil {
		return nil, err
	}
	groups, err := loadNamed[groupRecord](tx, groupsBucket)
	if err != nil {
		return nil, err
	}
	identities := map[string]string{}
	err = eachRecord(tx, identitiesBucket, func(key []byte, record identityRecord) error {
		identities[record.User] = string(key)
		return nil
	})
	return &People{users: users, groups: groups, identities: identities}, err
}

func loadNamed[T any](tx *bbolt.Tx, b bucket) (map[string]T, error) {
	records := map[string]T{}
	err := eachRecord(tx, b, func(name []byte, record T) error {
		records[string(name)] = record
		return nil
	})
	return records, err
}
