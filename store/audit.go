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
			if q.User != "" && entry.User != q.User || q.Group != "" && entry.Group != q.Group {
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

// audit appends entries to the trail, as done now by the registrar's actor.
func (r Registrar) audit(tx *bbolt.Tx, entries ...AuditEntry) (err error) {
	for _, entry := range entries {
		if entry.Number, err = auditBucket.in(tx).NextSequence(); err != nil {
			return err
		}
		entry.Time, entry.Actor = r.store.now().UTC(), r.actor
		if err := putRecord(tx, auditBucket, encodeNumber(entry.Number), entry); err != nil {
			return err
		}
		tx.OnCommit(func() { r.store.notify(func(w Watcher) { w.Audited(entry) }) })
	}
	return nil
}

// differences returns the entries that lead from one version of people to the
// next. Deriving them leaves no way to change a right off the record.
func differences(before, after *People) []AuditEntry {
	var entries []AuditEntry
	for _, name := range namesIn(before.groups, after.groups) {
		old, was := before.groups[name]
		group, is := after.groups[name]
		entry := AuditEntry{Action: GroupChanged, Group: name, Changes: changed(AuditField{"grants", old.Grants, group.Grants})}
		switch {
		case !was:
			entry.Action = GroupAdded
		case !is:
			entry.Action = GroupRemoved
		case len(entry.Changes) == 0:
			continue
		}
		entries = append(entries, entry)
	}
	for _, name := range namesIn(before.users, after.users) {
		old, was := before.users[name]
		user, is := after.users[name]
		switch changes := userChanges(old, user); {
		case !was:
			entries = append(entries, AuditEntry{Action: UserAdded, User: name, Changes: changes})
		case !is:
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

func userChanges(old, user userRecord) []AuditField {
	role := func(r userRecord) []string {
		if r.Role == "" {
			return nil
		}
		return []string{string(r.Role)}
	}
	disabled := func(r userRecord) []string { return []string{strconv.FormatBool(r.Disabled)} }
	return changed(
		AuditField{"role", role(old), role(user)},
		AuditField{"groups", old.Groups, user.Groups},
		AuditField{"grants", old.Grants, user.Grants},
		AuditField{"disabled", disabled(old), disabled(user)},
	)
}

func changed(fields ...AuditField) []AuditField {
	return slices.DeleteFunc(fields, func(f AuditField) bool { return slices.Equal(f.Before, f.After) })
}

func namesIn[T any](sets ...map[string]T) []string {
	var names []string
	for _, set := range sets {
		for name := range set {
			names = append(names, name)
		}
	}
	return sortedSet(names)
}
