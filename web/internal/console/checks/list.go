// Package checks is the section "Checks": saved expectations of where a URL
// leads or what a page's link is, which every preview runs.
package checks

import (
	"net/http"
	"slices"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/check"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/console"
	"github.com/waymark/waymark/web/internal/console/preview"
	"github.com/waymark/waymark/web/internal/console/urltester"
)

const checksPerPage = 50

// Handlers serves the section.
type Handlers struct {
	Preview *preview.Previewer
}

// List runs the checks of every environment, and shows the failing ones first.
func (h *Handlers) List(r *console.Request) error {
	return renderList(r, http.StatusOK, views.ChecksPage{})
}

// renderList adds the checks to a page that holds the state of its forms.
func renderList(r *console.Request, status int, page views.ChecksPage) error {
	snapshot := r.State.Snapshot
	var failing, passing []views.CheckRow
	for path, saved := range check.Saved(snapshot.Tree()) {
		if err := r.Context().Err(); err != nil {
			return err
		}
		row := views.CheckRow{Node: path, Verdict: saved.Run(snapshot)}
		if row.Verdict.Passed {
			passing = append(passing, row)
		} else {
			failing = append(failing, row)
		}
	}
	rows := slices.Concat(failing, passing)
	page.Revision = r.State.Revision
	page.Failing = len(failing)
	page.UploadLimit = maxUploadedChecks
	page.Pager = r.Pager(len(rows), checksPerPage)
	page.Rows = console.OnPage(rows, page.Pager)
	for i, row := range page.Rows {
		if !row.Verdict.Passed {
			page.Rows[i].Instead = replacementFor(snapshot, row.Verdict.Check)
		}
	}
	return r.RenderStatus(status, page)
}

// replacementFor returns the check that would pass in place of a failing one. If
// there is none it returns nil, and the failing check's verdict says why.
func replacementFor(snapshot *resolver.Snapshot, failing check.Check) *check.Check {
	env, err := snapshot.Resolver(failing.Environment)
	if err != nil {
		return nil
	}
	replacement, _ := urltester.ExpectCurrent(env, failing)
	return replacement
}
