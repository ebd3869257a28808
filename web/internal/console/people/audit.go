package people

import (
	"cmp"

	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/console"
)

// latestAuditEntries is how many entries the page of a user or a group shows.
const latestAuditEntries = 5

// ShowAudit shows the audit trail: all of it, or that of one user or group.
func (h *Handlers) ShowAudit(r *console.Request) error {
	query := store.AuditQuery{User: r.Field("user"), Group: r.Field("group")}
	_, total, err := h.Store.Audit(query) // With no limit, it only counts.
	if err != nil {
		return err
	}
	pager := r.Pager(total, rowsPerPage)
	query.Offset = pager.Start()
	query.Limit = pager.Size
	entries, err := h.auditEntries(query)
	if err != nil {
		return err
	}
	return r.Render(views.AuditPage{About: askedHolder(r), Pager: pager, Entries: entries})
}

func (h *Handlers) auditEntries(query store.AuditQuery) ([]views.AuditEntry, error) {
	entries, _, err := h.Store.Audit(query)
	if err != nil {
		return nil, err
	}
	rows := make([]views.AuditEntry, len(entries))
	for i, entry := range entries {
		rows[i] = views.AuditEntry{
			Time:    entry.Time,
			Actor:   entry.Actor,
			Deed:    actionWords[entry.Action],
			Subject: cmp.Or(entry.User, entry.Group),
		}
		for _, change := range entry.Changes {
			rows[i].Changes = append(rows[i].Changes, views.AuditChange(change))
		}
	}
	return rows, nil
}

// actionWords stand between the name of who acted and that of the user or group.
var actionWords = map[store.AuditAction]string{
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
}
