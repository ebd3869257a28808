package web

import (
	"cmp"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/impact"
	"github.com/waymark/waymark/views"
)

// A rowQuestion is what a row of an impact, or a check, asks.
type rowQuestion struct {
	link    bool
	subject string
	header  resolver.Header
}

// failingRows are the questions of the checks that a change breaks.
type failingRows map[rowQuestion]bool

func (r rehearsal) failingRows() failingRows {
	failing := failingRows{}
	for _, verdict := range r.BrokenChecks {
		if verdict.Page != "" {
			failing[rowQuestion{link: true, subject: strings.TrimSuffix(verdict.Page, ".html")}] = true
		} else if req, err := verdict.Request(); err == nil {
			failing[rowQuestion{subject: req.URL(), header: req.Header}] = true
		}
	}
	return failing
}

func (f failingRows) has(row impact.Row) bool {
	if row.Kind == impact.LinkChanged {
		return f[rowQuestion{link: true, subject: row.Subject}]
	}
	return f[rowQuestion{subject: row.Subject, header: row.Header}]
}

func (f failingRows) keep(rows []impact.Row, failing bool) []impact.Row {
	return slices.DeleteFunc(slices.Clone(rows), func(row impact.Row) bool { return f.has(row) != failing })
}

func (r rehearsal) describe(rows []impact.Row) []views.ImpactRow {
	described, failing := make([]views.ImpactRow, len(rows)), r.failingRows()
	for i, row := range rows {
		described[i] = views.ImpactRow{
			Row: row, FailsCheck: failing.has(row), MovesTo: r.newAddress(row),
			TitleBefore: titleAt(r.Before, row.Before), TitleAfter: titleAt(r.After, row.After),
		}
		if row.Kind == impact.LinkChanged {
			described[i].TitleBefore = pageLabel(r.Before.Tree().Node(row.Subject))
		}
	}
	return described
}

func titleAt(site *resolver.Snapshot, outcome impact.Outcome) string {
	if outcome.End != impact.Page {
		return ""
	}
	node := site.Tree().Node(outcome.Path)
	return cmp.Or(node.Title(), node.Name(), outcome.Path)
}

// newAddress returns where the page of a URL that stops working is to be found
// afterwards, or "" if its link does not lead to it.
func (r rehearsal) newAddress(row impact.Row) string {
	site, err := r.After.Resolver(row.Environment)
	if err != nil || row.Kind != impact.Broken || row.Before.End != impact.Page {
		return ""
	}
	link, _ := site.Link(row.Before.Path+".html", resolver.Request{}) // No link parses as no request.
	if old, err := resolver.ParseRequest(row.Subject); err == nil && strings.HasPrefix(link, "/") {
		link = old.Origin() + link
	}
	req, err := resolver.ParseRequest(link)
	if err != nil {
		return ""
	}
	if end := site.Follow(req).Last().Result; end.Kind != resolver.Found || end.Path != row.Before.Path {
		return ""
	}
	return link
}
