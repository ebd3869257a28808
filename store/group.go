package store

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"go.etcd.io/bbolt"
)

// The limits on a group's claim values.
const (
	maxClaimValues     = 100
	maxClaimValueBytes = 1024
)

// AddGroup adds a group. A name that is taken, in any letter case, is a Conflict.
func (r Registrar) AddGroup(group Group) error {
	if err := checkName("group", group.Name); err != nil {
		return err
	}
	return r.changePeople(func(tx *bbolt.Tx, people *People) error {
		for name := range people.groups {
			if strings.EqualFold(name, group.Name) {
				return Errorf(Conflict, "there is already a group named %s: choose another name", name)
			}
		}
		return putGroup(tx, group.Name, group.record())
	})
}

// EditGroup calls edit with a group as it is at that moment, and saves all but its name.
func (r Registrar) EditGroup(name string, edit func(*Group)) error {
	return r.changePeople(func(tx *bbolt.Tx, people *People) error {
		group, err := people.FindGroup(name)
		if err != nil {
			return err
		}
		edit(&group)
		return putGroup(tx, name, group.record())
	})
}

// RemoveGroup removes a group, and takes its members out of it.
func (r Registrar) RemoveGroup(name string) error {
	return r.changePeople(func(tx *bbolt.Tx, people *People) error {
		if _, err := people.FindGroup(name); err != nil {
			return err
		}
		for _, member := range people.Members(name) {
			record := people.users[member]
			groups := slices.Clone(record.Groups) // People are immutable.
			record.Groups = slices.DeleteFunc(groups, func(group string) bool { return group == name })
			if err := putUser(tx, member, record); err != nil {
				return err
			}
		}
		return groupsBucket.in(tx).Delete([]byte(name))
	})
}

// FindGroup returns the group with exactly this name, or a NotFound error.
func (p *People) FindGroup(name string) (Group, error) {
	record, ok := p.groups[name]
	if !ok {
		return Group{}, Errorf(NotFound, "there is no group named %.128q", name)
	}
	return record.group(name), nil
}

// Members returns the names of a group's users, sorted.
func (p *People) Members(group string) []string {
	return slices.DeleteFunc(sortedNames(p.users), func(name string) bool {
		return !slices.Contains(p.users[name].Groups, group)
	})
}

func (g Group) record() groupRecord { return groupRecord{Grants: g.Grants, ClaimValues: g.ClaimValues} }

func putGroup(tx *bbolt.Tx, name string, record groupRecord) error {
	record.Grants = sortedSet(record.Grants)
	record.ClaimValues = sortedSet(record.ClaimValues)
	if err := checkGrants(record.Grants); err != nil {
		return err
	}
	if err := checkClaimValues(record.ClaimValues); err != nil {
		return err
	}
	return putRecord(tx, groupsBucket, []byte(name), record)
}

func checkClaimValues(values []string) error {
	if len(values) > maxClaimValues {
		return Errorf(Invalid, "a group takes up to %d claim values: spread them over several groups", maxClaimValues)
	}
	for _, value := range values {
		switch {
		case value == "":
			return Errorf(Invalid, "a claim value is empty: leave it out")
		case len(value) > maxClaimValueBytes:
			return Errorf(Invalid, "the claim value %.80q is longer than %d bytes", value, maxClaimValueBytes)
		case !utf8.ValidString(value) || strings.ContainsFunc(value, unicode.IsControl):
			return Errorf(Invalid, "the claim value %.80q holds invisible characters: take them out", value)
		case value != strings.TrimSpace(value):
			return Errorf(Invalid, "the claim value %.80q begins or ends with a space: take it out", value)
		}
	}
	return nil
}
