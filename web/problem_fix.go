package web

import (
	"slices"

	"github.com/waymark/waymark/resolver/lint"
)

// mayFix decides whether to offer a fix. The policy judges the change itself.
func (s *Server) mayFix(v *visit, fix *lint.Fix) bool {
	rights := s.policy.Rights(v.user.Name)
	return rights.Admin() || !slices.ContainsFunc(fix.Edits, func(edit lint.Edit) bool { return !rights.MayEditPage(edit.Path) })
}
