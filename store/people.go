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

// A Group is a named set of grants, which each user who is in it has.
type Group struct {
	Name   string
	Grants []string
	// ClaimValues are the groups at the provider of single sign-on whose members join
	// this one, as do those of a group with the same name. They are stored sorted.
	ClaimValues []string
}

// A userRecord is the stored form of a [User], whose name is its key.
type userRecord struct {
	Role     Role          `json:"role"`
	Groups   []string      `json:"groups,omitempty"`
	Grants   []string      `json:"grants,omitempty"`
	Disabled bool          `json:"disabled,omitempty"`
	Password password.Hash `json:"password,omitzero"`
}

func (r userRecord) hasPassword() bool { return len(r.Password.Key) > 0 }

func (r userRecord) isActiveAdmin() bool { return r.Role == Admin && !r.Disabled }

// A groupRecord is the stored form of a [Group], whose name is its key.
type groupRecord struct {
	Grants      []string `json:"grants,omitempty"`
	ClaimValues []string `json:"claimValues,omitempty"`
}

func (r groupRecord) group(name string) Group {
	return Group{Name: name, Grants: slices.Clone(r.Grants), ClaimValues: slices.Clone(r.ClaimValues)}
}

// People are the users and groups at one moment. They are immutable: the
// methods return copies.
type People struct {
	users  map[string]userRecord
	groups map[string]groupRecord
	// identities has, for each user who comes by single sign-on, their key in identitiesBucket.
	identities map[string]string
}

// People returns the latest users and groups. It takes no lock, and the
// pointer stays the same until they change.
func (s *Store) People() *People { return s.people.Load() }

// User returns the user with exactly this name, disabled or not.
func (p *People) User(name string) (User, bool) {
	record, ok := p.users[name]
	if !ok {
		return User{}, false
	}
	return User{
		Name:     name,
		Role:     record.Role,
		Groups:   slices.Clone(record.Groups),
		Grants:   slices.Clone(record.Grants),
		Disabled: record.Disabled,
	}, true
}

// FindUser returns the user with exactly this name, or a NotFound error.
func (p *People) FindUser(name string) (User, error) {
	user, ok := p.User(name)
	if !ok {
		return User{}, errNoUser(name)
	}
	return user, nil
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
		groups[i] = p.groups[name].group(name)
	}
	return groups
}

// usesSignOn reports whether a user comes by single sign-on.
func (p *People) usesSignOn(user string) bool { return p.identities[user] != "" }

func loadPeople(tx *bbolt.Tx) (*People, error) {
	users, err := loadByName[userRecord](tx, usersBucket)
	if err != nil {
		return nil, err
	}
	groups, err := loadByName[groupRecord](tx, groupsBucket)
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

func loadByName[T any](tx *bbolt.Tx, b bucket) (map[string]T, error) {
	records := map[string]T{}
	err := eachRecord(tx, b, func(name []byte, record T) error {
		records[string(name)] = record
		return nil
	})
	return records, err
}

// sortedSet returns a sorted copy of items, without duplicates.
func sortedSet(items []string) []string { return slices.Compact(slices.Sorted(slices.Values(items))) }
