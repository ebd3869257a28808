package store

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"go.etcd.io/bbolt"
)

// An Identity is a person at a provider of single sign-on. It belongs to one
// user, who is made for it, and goes with them: no name ever links the two.
type Identity struct {
	Issuer  string `json:"issuer"`
	Subject string `json:"subject"`
}

// key is short, and differs wherever the issuer ends and the subject begins.
func (id Identity) key() []byte {
	return digest(fmt.Sprintf("%d:%s%s", len(id.Issuer), id.Issuer, id.Subject))
}

// A Profile is what a provider says about an identity at one sign-in.
type Profile struct {
	Name   string // any text; a new user gets a free name that is like it
	Role   Role
	Groups []string // those that name no group are ignored
}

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
		name, err := people.claimName(tx, id, profile.Name)
		if err != nil {
			return err
		}
		old := people.users[name]
		user = User{Name: name, Role: profile.Role, Groups: people.groupsAmong(profile.Groups), Grants: slices.Clone(old.Grants)}
		record, err := people.newRecord(user, old.Password)
		switch {
		case err != nil:
			return err
		case old.Disabled:
			return Errorf(Forbidden, "your user, %s, is disabled: ask an admin to enable it", name)
		case people.checkAdminRemains(name, record) != nil:
			return Errorf(Conflict, "you are the last admin, but no longer in an admin group at the provider: "+
				"have someone in such a group sign in first, or add an admin with waymark user add")
		}
		return putRecord(tx, usersBucket, []byte(name), record)
	})
	if err != nil {
		return User{}, err
	}
	return user, nil
}

// claimName returns the name of an identity's user, and records a free one for a new identity.
func (p *People) claimName(tx *bbolt.Tx, id Identity, wish string) (string, error) {
	if data := identitiesBucket.in(tx).Get(id.key()); data != nil {
		record, err := decodeRecord[identityRecord](identitiesBucket, data)
		return record.User, err
	}
	name := p.freeName(wish)
	return name, putRecord(tx, identitiesBucket, id.key(), identityRecord{id, name})
}

// namePart finds the stretches of a text that could each be a name.
var namePart = regexp.MustCompile(strings.Trim(validName.String(), "^$"))

// freeName returns a valid name like wish that nobody has, in any letter case.
func (p *People) freeName(wish string) string {
	taken := make(map[string]bool, len(p.users))
	for name := range p.users {
		taken[strings.ToLower(name)] = true
	}
	stem := fmt.Sprintf("%.120s", cmp.Or(strings.Join(namePart.FindAllString(wish, -1), "-"), "user")) // Room is left for a number.
	name := stem
	for n := 2; taken[strings.ToLower(name)]; n++ {
		name = fmt.Sprintf("%s-%d", stem, n)
	}
	return name
}

func (p *People) groupsAmong(names []string) []string {
	return slices.DeleteFunc(sortedSet(names), func(name string) bool {
		_, ok := p.groups[name]
		return !ok
	})
}

func verifyIdentities(tx *bbolt.Tx) error {
	return eachRecord(tx, identitiesBucket, func(key []byte, record identityRecord) error {
		if !slices.Equal(key, record.key()) || usersBucket.in(tx).Get([]byte(record.User)) == nil {
			return damaged("the identity of %q is misfiled, or has no user", record.User)
		}
		return nil
	})
}
