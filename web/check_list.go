package web

import (
	"errors"
	"net/http"
	"slices"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/check"
	"github.com/waymark/waymark/views"
)

const checksPerPage = 50

func (s *Server) checkRoutes() []route {
	return []route{
		{"GET /checks", viewers, s.showChecks},
		{"GET /checks/download", viewers, s.downloadChecks},
		{"POST /checks/add", admins, s.addCheck},
		{"POST /checks/save", admins, s.saveShownChecks},
		{"POST /checks/delete", admins, s.deleteCheck},
		{"POST /checks/upload", admins, s.uploadChecks},
	}
}

func (s *Server) showChecks(v *visit) error {
	return renderChecks(v, http.StatusOK, views.ChecksPage{})
}

// renderChecks runs the checks of every environment, and shows them beside the page's forms.
func renderChecks(v *visit, status int, page views.ChecksPage) error {
	snapshot := v.state.Snapshot
	var failing, passing []views.CheckRow
	for path, c := range check.Saved(snapshot.Tree()) {
		if err := v.r.Context().Err(); err != nil {
			return err
		}
		if row := (views.CheckRow{Node: path, Verdict: c.Run(snapshot)}); row.Verdict.Passed {
			passing = append(passing, row)
		} else {
			failing = append(failing, row)
		}
	}
	page.Revision, page.Failing, page.UploadLimit = v.state.Revision, len(failing), maxUploadedChecks
	page.Pager = v.pager(len(failing)+len(passing), checksPerPage)
	page.Rows = slices.Concat(failing, passing)[page.Pager.Start():page.Pager.End()]
	for i, row := range page.Rows {
		if site, err := snapshot.Resolver(row.Verdict.Environment); err == nil && !row.Verdict.Passed {
			page.Rows[i].Instead, _ = expectation(site, row.Verdict.Check) // The verdict says why there is none.
		}
	}
	return v.renderStatus(status, page)
}

// expectation returns the check that the answer to a check's question stays what it is now.
func expectation(site *resolver.Resolver, question check.Check) (*check.Check, error) {
	req, err := question.Request()
	if err != nil {
		return nil, err
	}
	c := check.Check{Environment: site.Name(), URL: question.URL, Page: question.Page, Header: question.Header}
	switch {
	case c.Page != "":
		c.Expect, err = site.Link(c.Page, req)
	case traceJourney(site, req).Brief().Loop:
		err = errors.New("this URL goes round in a loop")
	default:
		c, err = check.Expecting(site, c.URL, c.Header)
	}
	if err != nil {
		return nil, err
	}
	return &c, nil
}
