package web

import (
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
)

const latestAuditEntries = 5

func (s *Server) showAudit(v *visit) error {
	query := store.AuditQuery{User: v.field("user"), Group: v.field("group")}
	_, total, err := s.store.Audit(query)
	if err != nil {
		return err
	}
	page := views.AuditPage{About: holderOf(v), Pager: v.pager(total, peoplePageSize)}
	query.Offset, query.Limit = page.Pager.Start(), page.Pager.Size
	if page.Entries, err = s.auditRows(query); err != nil {
		return err
	}
	return v.render(page)
}

func (s *Server) latestAudit(query store.AuditQuery) ([]views.AuditEntry, error) {
	query.Limit = latestAuditEntries
	return s.auditRows(query)
}

func (s *Server) auditRows(query store.AuditQuery) ([]views.AuditEntry, error) {
	entries, _, err := s.store.Audit(query)
	rows := make([]views.AuditEntry, len(entries))
	for i, entry := range entries {
		rows[i] = views.AuditEntry{Time: entry.Time, Actor: entry.Actor, Deed: deedOf(entry.Action), Subject: entry.User + entry.Group}
		for _, change := range entry.Changes {
			rows[i].Changes = append(rows[i].Changes, views.AuditChange(change))
		}
	}
	return rows, err
}

// deedOf returns the words that stand between an entry's actor and its subject.
func deedOf(action store.AuditAction) string {
	return map[store.AuditAction]string{
		store.UserAdded:     "added the user",
		store.UserChanged:   "changed the user",
		store.UserRemoved:   "removed the user",
		store.PasswordSet:   "set the password of",
		store.LinkMade:      "made a one-time link for",
		store.SessionsEnded: "ended sessions of",
		store.TokenAdded:    "made a token for",
		store.TokenRevoked:  "revoked a token of",
		store.GroupAdded:    "added the group",
		store.GroupChanged:  "changed the group",
		store.GroupRemoved:  "removed the group",
	}[action]
}
