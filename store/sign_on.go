package store

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"go.etcd.io/bbolt"
)

// An Identity is a person at a provider of single sign-on. It belongs to the one
// user who is made for it, and is removed with them. An existing user never gets it
// by having the same name.
type Identity struct {
	Issuer  string `json:"issuer"`
	Subject string `json:"subject"`
}

// key returns the identity's key in identitiesBucket. The issuer's length keeps
// "ab" with "c" apart from "a" with "bc".
func (id Identity) key() []byte {
	return digest(fmt.Sprintf("%d:%s%s", len(id.Issuer), id.Issuer, id.Subject))
}

// A Profile is what a provider says about an identity at one sign-in.
type Profile struct {
	Name   string // any text; a new user gets a free name that is like it
	Role   Role
	Groups []string // those that are no group's name or claim value are ignored
}

// An identityRecord is the stored form of an [Identity], with the name of its user.
type identityRecord struct {
	Identity
	User string `json:"user"`
}

// SignOn returns the user of an identity that the caller has authenticated,
// with the profile's role and groups in place of the old ones. A new identity
// gets a new user, who has no password. It refuses a disabled user, and to
// demote the last admin.
func (r Registrar) SignOn(id Identity, profile Profile) (user User, err error) {
	if id.Issuer == "" || id.Subject == "" {
		return User{}, Errorf(Invalid, "an identity needs an issuer and a subject")
	}
	err = r.changePeople(func(tx *bbolt.Tx, people *People) error {
		name, err := findOrAddIdentity(tx, people, id, profile.Name)
		if err != nil {
			return err
		}
		old := people.users[name] // It is zero for a new user.
		user = User{
			Name:   name,
			Role:   profile.Role,
			Groups: people.claimedGroups(profile.Groups),
			Grants: slices.Clone(old.Grants),
		}
		record, err := people.newRecord(user, old.Password)
		if err != nil {
			return err
		}
		if old.Disabled {
			return Errorf(Forbidden, "your user, %s, is disabled: ask an admin to enable it", name)
		}
		if people.checkAdminRemains(name, record) != nil {
			return Errorf(Conflict, "you are the last admin, but no longer in an admin group at the provider: "+
				"have someone in such a group sign in first, or add an admin with waymark user add")
		}
		return putUser(tx, name, record)
	})
	if err != nil {
		return User{}, err
	}
	return user, nil
}

// findOrAddIdentity returns the name of an identity's user. It stores a new identity
// with a free name that is like the wanted one.
func findOrAddIdentity(tx *bbolt.Tx, people *People, id Identity, wantedName string) (string, error) {
	record, found, err := getRecord[identityRecord](tx, identitiesBucket, id.key())
	if err != nil || found {
		return record.User, err
	}
	name := people.freeName(wantedName)
	return name, putRecord(tx, identitiesBucket, id.key(), identityRecord{Identity: id, User: name})
}

// namePart finds the parts of a text that could each be a name.
var namePart = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(namePattern)
})

// freeName returns a valid name like the wanted one that nobody has, in any letter case.
func (p *People) freeName(wanted string) string {
	base := strings.Join(namePart().FindAllString(wanted, -1), "-")
	base = cmp.Or(base, "user")
	const maxBaseLength = 120 // It leaves room for a number.
	base = base[:min(len(base), maxBaseLength)]

	taken := make(map[string]bool, len(p.users))
	for name := range p.users {
		taken[strings.ToLower(name)] = true
	}
	name := base
	for n := 2; taken[strings.ToLower(name)]; n++ {
		name = fmt.Sprintf("%s-%d", base, n)
	}
	return name
}

// claimedGroups returns the groups that have one of the values as their name or
// as a claim value, sorted.
func (p *People) claimedGroups(values []string) []string {
	isClaimed := func(value string) bool { return slices.Contains(values, value) }
	var names []string
	for name, group := range p.groups {
		if isClaimed(name) || slices.ContainsFunc(group.ClaimValues, isClaimed) {
			names = append(names, name)
		}
	}
	return sortedSet(names)
}
