package web

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/check"
	"github.com/waymark/waymark/resolver/impact"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
)

const (
	defaultPreviewTime = 1500 * time.Millisecond
	firstImpactRows    = 6
	// impactPageSize is also how many rows a preview picks its first ones from.
	impactPageSize = 200
)

// A rehearsal is the dry run of a change.
type rehearsal struct {
	policy.Outcome
	hurried bool // time ran out before the findings were known
}

// rehearse makes a dry run, which is given up after a while if the user is typing.
func (s *Server) rehearse(v *visit, change policy.Change) (rehearsal, error) {
	var r rehearsal
	r.Before, r.After = v.state.Snapshot, v.state.Snapshot
	if len(change.Ops) == 0 {
		return r, nil
	}
	ctx := v.r.Context()
	if v.live() {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, s.previewTime)
		defer cancel()
	}
	change.DryRun = true
	outcome, err := s.policy.Apply(ctx, v.user.Name, change)
	if !errors.Is(err, context.DeadlineExceeded) {
		return rehearsal{Outcome: outcome}, err
	}
	tree, err := store.Apply(r.Before.Tree(), change.Ops)
	if err != nil {
		return r, err
	}
	r.After, r.Changed, r.hurried = r.Before.Next(tree), true, true
	r.BrokenChecks = check.Broken(r.Before, r.After)
	return r, nil
}

// foresee says what a rehearsed change does, as far as a preview's time allows.
// The card's buttons post their form to action, and example is the URL to try
// until one is typed.
func (s *Server) foresee(v *visit, r rehearsal, action, example string) views.Impact {
	ctx, cancel := context.WithTimeout(v.r.Context(), s.previewTime)
	defer cancel()
	report, stopped := impact.Compare(ctx, r.Before, r.After, impact.Options{MaxRows: impactPageSize, Observed: s.observedURLs()})
	shown := r.summary(report)
	shown.Stopped = stopped != nil || r.hurried
	shown.Action, shown.Confirmation = action, v.confirmation(r.Outcome)

	rows := slices.Concat(r.rowsFailing(report.Rows, true), r.rowsFailing(report.Rows, false))
	slices.SortStableFunc(rows, func(a, b impact.Row) int { return cmp.Compare(min(b.Hits, 1), min(a.Hits, 1)) })
	shown.Rows = r.describe(rows[:min(len(rows), firstImpactRows)])
	if len(rows) > 0 && rows[0].Kind != impact.LinkChanged {
		example = cmp.Or(example, rows[0].Subject)
	}
	shown.Trial = r.try(v.frame.Env, v.field("try"), example)
	return shown
}

// unforeseen stands in for the impact of a form that cannot be tried yet.
func (v *visit) unforeseen(action, reason string) views.Impact {
	return views.Impact{Action: action, Pending: reason, Trial: views.ChangeTrial{Text: v.field("try")}}
}

// summary is all of an impact but its rows.
func (r rehearsal) summary(report impact.Report) views.Impact {
	shown := views.Impact{
		Changed: r.Changed, Partial: report.Partial,
		Broken: report.Broken, Retargeted: report.Retargeted, LinksChanged: report.LinksChanged,
		BrokenObserved: report.BrokenObserved, BrokenHits: report.BrokenHits,
		Findings: r.Findings, Checks: r.BrokenChecks,
	}
	if len(r.Before.Environments()) > 1 {
		shown.Environments = report.Environments
	}
	return shown
}

func (r rehearsal) rowsFailing(rows []impact.Row, failing bool) []impact.Row {
	return slices.DeleteFunc(slices.Clone(rows), func(row impact.Row) bool { return r.failsCheck(row) != failing })
}

func (r rehearsal) failsCheck(row impact.Row) bool {
	return slices.ContainsFunc(r.BrokenChecks, func(verdict check.Verdict) bool {
		if verdict.Page != "" {
			return row.Kind == impact.LinkChanged && strings.TrimSuffix(verdict.Page, ".html") == row.Subject
		}
		req, err := verdict.Request()
		return err == nil && req.URL() == row.Subject && req.Header == row.Header
	})
}

func (r rehearsal) describe(rows []impact.Row) []views.ImpactRow {
	described := make([]views.ImpactRow, len(rows))
	for i, row := range rows {
		described[i] = views.ImpactRow{
			Row: row, FailsCheck: r.failsCheck(row), MovesTo: r.newAddress(row),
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
