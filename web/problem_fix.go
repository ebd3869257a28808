package web

import (
	"slices"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/lint"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
)

// fixProblem reviews and saves the fix of the finding that the address names.
func (s *Server) fixProblem(v *visit) error {
	report, err := s.findings.Await(v.r.Context(), v.frame.Env)
	if err != nil {
		return err
	}
	form := v.r.Form
	at := slices.IndexFunc(report.Findings, func(f lint.Finding) bool {
		return string(f.Code) == form.Get("code") && f.Path == form.Get("path") && f.Other == form.Get("other") && f.Detail == form.Get("detail")
	})
	if at < 0 || report.Findings[at].Fix == nil {
		return store.Errorf(store.NotFound, "This problem has been mended, or has changed since you saw it. Open Problems to see what is left.")
	}
	finding, list := report.Findings[at], v.frame.Href("/problems")
	change := policy.Change{Message: finding.Fix.Summary, Base: &report.Revision}
	for _, edit := range finding.Fix.Edits {
		change.Ops = append(change.Ops, store.Set{Path: edit.Path, Props: resolver.NewProps(edit.Set), Remove: edit.Remove})
	}
	return s.review(v, proposal{
		Title: finding.Fix.Summary, Change: change, Intro: views.FixIntro(finding),
		Back: list, Done: list, Flash: "The fix is saved.",
	})
}

// mayFix decides whether to offer a fix. The policy judges the change itself.
func (s *Server) mayFix(v *visit, fix *lint.Fix) bool {
	rights := s.policy.Rights(v.user.Name)
	return rights.Admin() || !slices.ContainsFunc(fix.Edits, func(edit lint.Edit) bool { return !rights.MayEditPage(edit.Path) })
}
