package web

import (
	"cmp"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/moves"
)

// moveForm reads the form as it was typed, or fills it from the page. It also
// returns the path that the page is to have.
func (v *visit) moveForm() (form views.PageMove, to string, err error) {
	if form.PageShape, err = v.removableForm(); err != nil {
		return form, "", err
	}
	from := form.Page.Path
	page := v.resolver.Tree().Node(from)
	if !v.r.Form.Has("name") {
		form.Parent.Value, form.Name.Value = resolver.Split(from)
		form.Title, form.Keep = strings.TrimSpace(page.Title()), true
		return form, from, nil
	}
	form.Title, form.Keep = v.field("title"), v.field("keep") != ""
	form.Parent.Value, form.Name.Value = v.field("parent"), v.field("name")
	parent := cmp.Or(strings.TrimRight(form.Parent.Value, "/"), form.Parent.Value)
	switch to = resolver.Join(parent, form.Name.Value); {
	case to == from:
	case v.resolver.Tree().Node(parent) == nil:
		form.Parent.Error = "There is no page at this path. Give the path of an existing page, such as " + contentRoot + "."
	case resolver.Within(parent, from):
		form.Parent.Error = "A page cannot be moved below itself."
	default:
		form.Name.Error = faultText(v.checkPlace(parent, form.Name.Value, page))
	}
	return form, to, nil
}

// moveHref returns the address of a view that carries the form along.
func (v *visit) moveHref(view string, form views.PageMove) string {
	return v.frame.Href(view, "path", form.Page.Path, "parent", form.Parent.Value, "name", form.Name.Value,
		"title", form.Title, "keep", v.field("keep"), "why", form.Why, "base", strconv.FormatUint(form.Base, 10))
}

func showMovePage(v *visit) error {
	form, _, err := v.moveForm()
	if err != nil {
		return err
	}
	return v.render(form)
}

// movePage saves a new title at once, and sends a move on to its review.
func (s *Server) movePage(v *visit) error {
	form, to, err := v.moveForm()
	if err != nil {
		return err
	}
	from := form.Page.Path
	ops := retitleOps(v.resolver.Tree().Node(from), from, form.Title)
	switch {
	case form.Parent.Error != "" || form.Name.Error != "":
		return v.renderStatus(http.StatusUnprocessableEntity, form)
	case to != from:
		return v.redirect(v.moveHref("/pages/move/review", form), "")
	case len(ops) == 0:
		return v.redirect(v.frame.Href("/pages", "path", from), "The page is there already, so nothing was changed.")
	}
	if err := s.reshape(v, &form.PageShape, ops...); err != nil {
		return v.showRefused(err, form)
	}
	return v.redirect(v.frame.Href("/pages", "path", from), "The title was changed.")
}

func (s *Server) reviewMove(v *visit) error {
	form, to, err := v.moveForm()
	if err != nil {
		return err
	}
	from := form.Page.Path
	if to == from || form.Parent.Error != "" || form.Name.Error != "" {
		return v.renderStatus(http.StatusUnprocessableEntity, form)
	}
	plan, err := moves.Move(v.state.Snapshot, store.Move{Path: from, To: to}, form.Keep)
	if err != nil {
		return err
	}
	intro := arrival(plan, from, to)
	intro.Keep = form.Keep
	return s.review(v, proposal{
		Title:  "Move “" + form.Page.Label + "”",
		Change: policy.Change{Ops: slices.Concat(retitleOps(v.resolver.Tree().Node(from), from, form.Title), plan.Ops)},
		Intro:  intro.Intro(),
		Back:   v.moveHref("/pages/move", form), Done: v.frame.Href("/pages", "path", to),
		Flash: "The page was moved.",
	})
}

func arrival(plan moves.Plan, from, to string) views.PageArrival {
	return views.PageArrival{From: from, To: to, Kept: plan.Kept, Lost: plan.Lost, Freed: plan.Freed, Followed: plan.Followed}
}

// retitleOps writes a title that differs from the page's, on its jcr:content if it has one.
func retitleOps(page *resolver.Node, path, title string) []store.Op {
	if title == strings.TrimSpace(page.Title()) {
		return nil
	}
	if page.Child(resolver.ContentNode) != nil {
		path = resolver.Join(path, resolver.ContentNode)
	}
	return []store.Op{store.Set{Path: path, Props: resolver.Props{}.With(resolver.PropTitle, resolver.Text(title))}}
}
