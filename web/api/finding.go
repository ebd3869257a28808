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
	q, page, err := readPage(r, "env")
	if err != nil {
		return err
	}
	report, err := s.findings.Await(r.Context(), q.Get("env"))
	if err != nil {
		return err
	}
	all := report.Findings
	return writeJSON(w, findingsAnswer{
		Findings: rowsOn(page, all), Total: len(all), Errors: report.Errors, NextOffset: page.next(len(all)), Revision: report.Revision,
	})
}
