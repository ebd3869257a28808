package web

import (
	"cmp"
	"net/http"
	"strings"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/impact"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/moves"
)

func showNewPage(v *visit) error {
	shape, err := v.shapeForm()
	if err != nil {
		return err
	}
	return v.render(views.PageCreate{PageShape: shape})
}

// createPage saves a new page at once, unless it changes where some URL leads.
// It also serves the review of one that does.
func (s *Server) createPage(v *visit) error {
	shape, err := v.shapeForm()
	if err != nil {
		return err
	}
	form := views.PageCreate{PageShape: shape, Title: v.field("title"), Name: views.Field{Value: v.field("name")}}
	parent, name := shape.Page.Path, cmp.Or(form.Name.Value, nameFromTitle(form.Title))
	if err := v.checkPlace(parent, name, nil); err != nil {
		form.Name.Error = faultText(err)
		return v.renderStatus(http.StatusUnprocessableEntity, form)
	}
	path := resolver.Join(parent, name)
	plan, err := moves.Create(v.state.Snapshot, path, newPageOps(path, cmp.Or(form.Title, name)))
	if err != nil {
		return err
	}
	p := proposal{
		Title: "New page", Change: policy.Change{Ops: plan.Ops}, Intro: arrival(plan, "", path).Intro(),
		Back: v.frame.Href("/pages", "path", parent), Done: v.frame.Href("/pages", "path", path), Flash: "The page was created.",
	}
	if strings.HasSuffix(v.r.URL.Path, "/review") {
		return s.review(v, p)
	}
	if changes, err := s.changesURLs(v, p.Change); err != nil {
		return err
	} else if changes {
		return v.redirect(v.frame.Href("/pages/new/review", "path", parent, "name", name, "title", form.Title, "why", form.Why), "")
	}
	if err := s.reshape(v, &form.PageShape, plan.Ops...); err != nil {
		return v.showRefused(err, form)
	}
	return v.redirect(p.Done, p.Flash)
}

// changesURLs reports whether a change has anything to review.
func (s *Server) changesURLs(v *visit, change policy.Change) (bool, error) {
	change.DryRun = true
	outcome, err := s.apply(v, change)
	if err != nil {
		return false, err
	}
	report, err := impact.Compare(v.r.Context(), outcome.Before, outcome.After, impact.Options{Observed: s.observedURLs()})
	return report.Total() > 0 || outcome.NeedsForce, err
}

func newPageOps(path, title string) []store.Op {
	return []store.Op{
		store.Set{Path: path},
		store.Set{Path: resolver.Join(path, resolver.ContentNode), Props: resolver.Props{}.With(resolver.PropTitle, resolver.Text(title))},
	}
}
