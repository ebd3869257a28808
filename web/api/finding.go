package api

import (
	"net/http"

	"github.com/waymark/waymark/resolver/lint"
	"github.com/waymark/waymark/store"
)

type findingsAnswer struct {
	Findings   []lint.Finding `json:"findings"`
	Total      int            `json:"total"`
	Errors     int            `json:"errors"`
	NextOffset int            `json:"nextOffset,omitempty"`
	Revision   uint64         `json:"revision"`
}

// getFindings waits for the linter, so that a script never reads an outdated answer.
func (s *server) getFindings(w http.ResponseWriter, r *http.Request, _ store.User) error {
	q, err := readQuery(r, "env", "offset", "limit")
	if err != nil {
		return err
	}
	offset, limit, err := q.paging()
	if err != nil {
		return err
	}
	report, err := s.findings.Await(r.Context(), q.Get("env"))
	if err != nil {
		return err
	}
	answer := findingsAnswer{Total: len(report.Findings), Errors: report.Errors, Revision: report.Revision}
	rest := report.Findings[min(offset, answer.Total):]
	if len(rest) > limit {
		rest, answer.NextOffset = rest[:limit], offset+limit
	}
	answer.Findings = append([]lint.Finding{}, rest...)
	return writeJSON(w, answer)
}
