package store

import (
	"slices"
	"strings"

	"go.etcd.io/bbolt"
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
		return putGroup(tx, group.Name, group.Grants)
	})
}

// EditGroup calls edit with a group as it is at that moment, and saves its grants.
func (r Registrar) EditGroup(name string, edit func(*Group)) error {
	return r.changePeople(func(tx *bbolt.Tx, people *People) error {
		group, err := people.FindGroup(name)
		if err != nil {
			return err
		}
		edit(&group)
		return putGroup(tx, name, group.Grants)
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
	return Group{Name: name, Grants: slices.Clone(record.Grants)}, nil
}

// Members returns the names of a group's users, sorted.
func (p *People) Members(group string) []string {
	return slices.DeleteFunc(sortedNames(p.users), func(name string) bool {
		return !slices.Contains(p.users[name].Groups, group)
	})
}

func putGroup(tx *bbolt.Tx, name string, grants []string) error {
	if err := checkGrants(grants); err != nil {
		return err
	}
	return putRecord(tx, groupsBucket, []byte(name), groupRecord{Grants: sortedSet(grants)})
}
