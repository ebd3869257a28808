package web

import (
	"context"
	"errors"

	"github.com/waymark/waymark/resolver/lint"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/findings"
)

const problemsPerPage = 50

func (s *Server) problemRoutes() []route {
	return []route{
		{"GET /problems", viewers, s.showProblems},
		{"GET /problems/fix", authors, s.fixProblem},
		{"POST /problems/fix", authors, s.fixProblem},
	}
}

func (s *Server) showProblems(v *visit) error {
	ctx, cancel := context.WithTimeout(v.r.Context(), s.lintPatience)
	defer cancel()
	report, err := s.findings.Await(ctx, v.frame.Env)
	if errors.Is(err, context.DeadlineExceeded) {
		report = s.findings.Latest(v.frame.Env)
	} else if err != nil {
		return err
	}
	v.frame.Problems = s.problemsOf(v, report)
	page := views.ProblemsPage{Severity: v.field("severity"), Code: v.field("code"), Search: v.field("q"), Fragment: v.live()}
	if report != nil {
		selected := report.Select(findings.Filter{Severity: lint.Severity(page.Severity), Code: lint.Code(page.Code), Text: page.Search})
		page.Pager = v.pager(len(selected), problemsPerPage)
		page.Findings = selected[page.Pager.Start():page.Pager.End()]
	}
	return v.render(page)
}

// problemsOf lets every view of a visit draw on a report, which may be nil.
func (s *Server) problemsOf(v *visit, report *findings.Report) views.Problems {
	if report == nil {
		return views.Problems{}
	}
	return views.Problems{
		Index:    report,
		Current:  report.Revision >= v.state.Revision,
		Errors:   report.Errors,
		Warnings: len(report.Findings) - report.Errors,
		MapRoot:  v.resolver.MapRoot(),
		MayFix:   func(fix *lint.Fix) bool { return s.mayFix(v, fix) },
	}
}
