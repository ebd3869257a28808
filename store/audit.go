package store

import (
	"bytes"
	"slices"
	"strconv"
	"time"

	"go.etcd.io/bbolt"
)

// An AuditAction is the kind of an [AuditEntry].
type AuditAction string

// What can happen to people and their rights.
const (
	UserAdded     AuditAction = "user-added"
	UserChanged   AuditAction = "user-changed"
	UserRemoved   AuditAction = "user-removed"
	PasswordSet   AuditAction = "password-set"
	LinkMade      AuditAction = "link-made"
	SessionsEnded AuditAction = "sessions-ended"
	TokenAdded    AuditAction = "token-added"
	TokenRevoked  AuditAction = "token-revoked"
	GroupAdded    AuditAction = "group-added"
	GroupChanged  AuditAction = "group-changed"
	GroupRemoved  AuditAction = "group-removed"
)

// An AuditEntry records a change to one user or one group. It is written in
// the transaction of that change, and holds no secret.
type AuditEntry struct {
	Number  uint64       `json:"number"`
	Time    time.Time    `json:"time"`
	Actor   string       `json:"actor"`
	Action  AuditAction  `json:"action"`
	User    string       `json:"user,omitempty"`
	Group   string       `json:"group,omitempty"`
	Changes []AuditField `json:"changes,omitempty"`
}

// An AuditField is one field's values before and after a change.
type AuditField struct {
	Field  string   `json:"field"`
	Before []string `json:"before,omitempty"`
	After  []string `json:"after,omitempty"`
}

// An AuditQuery selects entries. An empty name selects all.
type AuditQuery struct {
	User, Group   string
	Offset, Limit int
}

func (q AuditQuery) matches(entry AuditEntry) bool {
	userMatches := q.User == "" || q.User == entry.User
	groupMatches := q.Group == "" || q.Group == entry.Group
	return userMatches && groupMatches
}

// Audit returns a page of the selected entries, newest first, and how many
// there are on all pages. It reads the whole trail.
func (s *Store) Audit(q AuditQuery) (entries []AuditEntry, total int, err error) {
	err = s.view(func(tx *bbolt.Tx) error {
		cursor := auditBucket.in(tx).Cursor()
		for key, data := cursor.Last(); key != nil; key, data = cursor.Prev() {
			entry, err := decodeRecord[AuditEntry](auditBucket, data)
			if err != nil {
				return err
			}
			if !q.matches(entry) {
				continue
			}
			if total >= q.Offset && len(entries) < q.Limit {
				entries = append(entries, entry)
			}
			total++
		}
		return nil
	})
	return entries, total, err
}

// audit appends entries to the trail, with the current time and r's actor.
func (r Registrar) audit(tx *bbolt.Tx, entries ...AuditEntry) error {
	for _, entry := range entries {
		number, err := auditBucket.in(tx).NextSequence()
		if err != nil {
			return err
		}
		entry.Number = number
		entry.Time = r.store.now().UTC()
		entry.Actor = r.actor
		if err := putRecord(tx, auditBucket, encodeNumber(number), entry); err != nil {
			return err
		}
		tx.OnCommit(func() {
			r.store.notify(func(w Watcher) { w.Audited(entry) })
		})
	}
	return nil
}

// auditEntriesBetween returns the entries that lead from one version of people to the
// next. Since they are derived, no code can change a right and leave it out of the trail.
func auditEntriesBetween(before, after *People) []AuditEntry {
	return append(groupEntriesBetween(before, after), userEntriesBetween(before, after)...)
}

func groupEntriesBetween(before, after *People) []AuditEntry {
	var entries []AuditEntry
	for _, name := range sortedNames(before.groups, after.groups) {
		old, existed := before.groups[name]
		group, exists := after.groups[name]
		changes := onlyChanged(
			AuditField{Field: "grants", Before: old.Grants, After: group.Grants},
			AuditField{Field: "claimValues", Before: old.ClaimValues, After: group.ClaimValues},
		)
		switch {
		case !existed:
			entries = append(entries, AuditEntry{Action: GroupAdded, Group: name, Changes: changes})
		case !exists:
			entries = append(entries, AuditEntry{Action: GroupRemoved, Group: name, Changes: changes})
		case len(changes) > 0:
			entries = append(entries, AuditEntry{Action: GroupChanged, Group: name, Changes: changes})
		}
	}
	return entries
}

func userEntriesBetween(before, after *People) []AuditEntry {
	var entries []AuditEntry
	for _, name := range sortedNames(before.users, after.users) {
		old, existed := before.users[name]
		user, exists := after.users[name]
		changes := userChanges(old, user)
		switch {
		case !existed:
			entries = append(entries, AuditEntry{Action: UserAdded, User: name, Changes: changes})
		case !exists:
			entries = append(entries, AuditEntry{Action: UserRemoved, User: name, Changes: changes})
		case len(changes) > 0:
			entries = append(entries, AuditEntry{Action: UserChanged, User: name, Changes: changes})
		}
		if user.hasPassword() && !bytes.Equal(old.Password.Key, user.Password.Key) {
			entries = append(entries, AuditEntry{Action: PasswordSet, User: name})
		}
	}
	return entries
}

// userChanges returns the fields in which two records differ. An absent user's is zero.
func userChanges(old, user userRecord) []AuditField {
	role := func(r userRecord) []string {
		if r.Role == "" {
			return nil
		}
		return []string{string(r.Role)}
	}
	disabled := func(r userRecord) []string { return []string{strconv.FormatBool(r.Disabled)} }
	return onlyChanged(
		AuditField{Field: "role", Before: role(old), After: role(user)},
		AuditField{Field: "groups", Before: old.Groups, After: user.Groups},
		AuditField{Field: "grants", Before: old.Grants, After: user.Grants},
		AuditField{Field: "disabled", Before: disabled(old), After: disabled(user)},
	)
}

func onlyChanged(fields ...AuditField) []AuditField {
	return slices.DeleteFunc(fields, func(f AuditField) bool { return slices.Equal(f.Before, f.After) })
}

// sortedNames returns the keys of some maps, sorted and without duplicates.
func sortedNames[T any](byName ...map[string]T) []string {
	var names []string
	for _, records := range byName {
		for name := range records {
			names = append(names, name)
		}
	}
	return sortedSet(names)
}
