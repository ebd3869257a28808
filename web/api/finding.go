package api

import (
	"net/http"

	"github.com/waymark/waymark/resolver/lint"
	"github.com/waymark/waymark/store"
)

type findingsResponse struct {
	Findings   []lint.Finding `json:"findings"`
	Total      int            `json:"total"`
	Errors     int            `json:"errors"`
	NextOffset int            `json:"nextOffset,omitempty"`
	Revision   uint64         `json:"revision"`
}

// getFindings waits for the linter, so that a script never reads an outdated report.
func (s *server) getFindings(w http.ResponseWriter, r *http.Request, _ store.User) error {
	q, paging, err := readPagedQuery(r, "env")
	if err != nil {
		return err
	}
	report, err := s.findings.Await(r.Context(), q.Get("env"))
	if err != nil {
		return err
	}
	all := report.Findings
	return writeJSON(w, findingsResponse{
		Findings:   paginate(paging, all),
		Total:      len(all),
		Errors:     report.Errors,
		NextOffset: paging.nextOffset(len(all)),
		Revision:   report.Revision,
	})
}
