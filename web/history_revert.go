package web

import (
	"fmt"
	"net/http"
	"strconv"

	"github.com/waymark/waymark/views"
)

// revert takes the undoing of a revision through the review step. Collisions
// come first: an admin agrees to overwrite them by naming the newest, so that
// one that arrives in the meantime is asked about again.
func (s *Server) revert(v *visit) error {
	revision, err := s.askedRevision(v)
	if err != nil {
		return err
	}
	plan, err := s.policy.PlanRevert(v.r.Context(), v.user.Name, revision.Number)
	if err != nil {
		return err
	}
	var intro views.Revert
	if intro.Revision, err = s.glimpse(v, revision, ""); err != nil {
		return err
	}
	for _, c := range plan.Collisions {
		intro.Collisions = append(intro.Collisions, views.Collision{Header: views.RevisionHeader(c.Revision), Path: c.Path, Did: c.Did})
	}
	overwrite := len(plan.Collisions) > 0 && v.field("overwrite") == strconv.FormatUint(plan.Collisions[0].Revision.Number, 10)
	change, collided := plan.Change(overwrite)
	if collided != nil {
		return v.renderStatus(http.StatusConflict, intro)
	}
	return s.review(v, proposal{
		Title:  intro.Title(),
		Change: change,
		Intro:  intro.Intro(v.frame),
		Back:   v.frame.Href("/history/revision", "n", v.field("n")),
		Done:   v.frame.Href("/history"),
		Flash:  fmt.Sprintf("Revision %d is reverted.", revision.Number),
	})
}
