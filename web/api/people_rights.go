package api

import (
	"cmp"
	"net/http"

	"github.com/waymark/waymark/store"
)

type accessAnswer struct {
	Read       bool        `json:"read"`
	EditURLs   bool        `json:"editUrls"`
	Administer bool        `json:"administer"`
	Reason     string      `json:"reason"`
	Grants     []heldGrant `json:"grants"`
}

type heldGrant struct {
	Path  string `json:"path"`
	Group string `json:"group,omitempty"`
}

func (s *server) getAccess(w http.ResponseWriter, r *http.Request, caller store.User) error {
	q, err := readQuery(r, "user", "path")
	if err != nil {
		return err
	}
	user, err := s.askedUser(q, caller)
	if err != nil {
		return err
	}
	access, err := s.policy.Access(user, q.Get("path"))
	if err != nil {
		return err
	}
	answer := accessAnswer{access.Read, access.EditURLs, access.Administer, access.Reason, []heldGrant{}}
	for _, grant := range access.Grants {
		answer.Grants = append(answer.Grants, heldGrant(grant))
	}
	return writeJSON(w, answer)
}

// askedUser returns the caller, or the user whom an admin names.
func (s *server) askedUser(q query, caller store.User) (string, error) {
	user := cmp.Or(q.Get("user"), caller.Name)
	if user != caller.Name && !s.policy.Rights(caller.Name).Admin() {
		return "", store.Errorf(store.Forbidden, `only an admin can name someone else: leave out "user"`)
	}
	return user, nil
}

type auditAnswer struct {
	Entries    []store.AuditEntry `json:"entries"`
	Total      int                `json:"total"`
	NextOffset int                `json:"nextOffset,omitempty"`
}

func (s *server) getAudit(w http.ResponseWriter, r *http.Request, _ store.Registrar) error {
	q, page, err := readPage(r, "user", "group")
	if err != nil {
		return err
	}
	entries, total, err := s.store.Audit(store.AuditQuery{User: q.Get("user"), Group: q.Get("group"), Offset: page.offset, Limit: page.limit})
	if err != nil {
		return err
	}
	return writeJSON(w, auditAnswer{Entries: listOf(entries), Total: total, NextOffset: page.next(total)})
}
