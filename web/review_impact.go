package web

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/waymark/waymark/policy"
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
	return s.dryRun(v, change, v.live())
}

// dryRun, in a hurry, does without the findings once a preview's time has run out.
func (s *Server) dryRun(v *visit, change policy.Change, hurry bool) (rehearsal, error) {
	var r rehearsal
	r.Before, r.After = v.state.Snapshot, v.state.Snapshot
	if len(change.Ops) == 0 {
		return r, nil
	}
	ctx := v.r.Context()
	if hurry {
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

	failing := r.failingRows()
	rows := slices.Concat(failing.keep(report.Rows, true), failing.keep(report.Rows, false))
	slices.SortStableFunc(rows, func(a, b impact.Row) int { return cmp.Compare(min(b.Hits, 1), min(a.Hits, 1)) })
	shown.Rows = r.describe(rows[:min(len(rows), firstImpactRows)])
	if len(rows) > 0 && rows[0].Kind != impact.LinkChanged {
		example = cmp.Or(example, rows[0].Subject)
	}
	shown.Trial = r.try(v.frame.Env, v.typedTrial(example))
	return shown
}

// unforeseen stands in for the impact of a form that cannot be tried yet.
func (v *visit) unforeseen(action, reason string) views.Impact {
	return views.Impact{Action: action, Pending: reason, Trial: v.typedTrial("")}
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
