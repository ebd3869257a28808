package api

import (
	"net/http"

	"github.com/waymark/waymark/store"
)

type auditResponse struct {
	Entries    []store.AuditEntry `json:"entries"`
	Total      int                `json:"total"`
	NextOffset int                `json:"nextOffset,omitempty"`
}

func (s *server) getAudit(w http.ResponseWriter, r *http.Request, _ store.User) error {
	q, paging, err := readPagedQuery(r, "user", "group")
	if err != nil {
		return err
	}
	entries, total, err := s.store.Audit(store.AuditQuery{
		User:   q.Get("user"),
		Group:  q.Get("group"),
		Offset: paging.offset,
		Limit:  paging.limit,
	})
	if err != nil {
		return err
	}
	return writeJSON(w, auditResponse{Entries: nonNil(entries), Total: total, NextOffset: paging.nextOffset(total)})
}
