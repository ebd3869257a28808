package web

import (
	"net/http"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/propform"
)

func (s *Server) propertyRoutes() []route {
	return []route{
		{"GET /pages/properties", admins, showProperties},
		{"GET /pages/properties/review", admins, s.reviewProperty},
		{"POST /pages/properties/review", admins, s.reviewProperty},
	}
}

func showProperties(v *visit) error {
	page, err := v.propertiesPage()
	if err != nil {
		return err
	}
	return v.render(page)
}

// propertiesPage takes any node: a jcr:content, a rule and a setting too.
func (v *visit) propertiesPage() (views.Properties, error) {
	path := v.r.Form.Get("path")
	if err := resolver.CheckPath(path); err != nil {
		return views.Properties{}, store.Errorf(store.Invalid, "%s", err)
	}
	resource, ok := v.resolver.Get(path)
	if !ok {
		return views.Properties{}, store.Errorf(store.NotFound, "There is no node at %s. It may have been moved or deleted.", path)
	}
	v.standAt("/pages/properties", path)
	names := v.resolver.ChildNames(path)
	page := views.Properties{Node: resource, Base: v.state.Revision, Pager: v.pager(len(names), pagesPerList)}
	page.Children = names[page.Pager.Start():page.Pager.End()]
	return page, nil
}

func (s *Server) reviewProperty(v *visit) error {
	page, err := v.propertiesPage()
	if err != nil {
		return err
	}
	typed := views.PropertyForm{
		Was: v.r.Form.Get("was"), Name: v.field("name"), Type: v.field("type"), List: v.r.Form.Has("list"), Items: v.r.Form["value"],
	}
	set := store.Set{Path: page.Node.Path, Remove: []string{typed.Was}}
	if !v.r.Form.Has("remove") {
		if set, err = propform.Set(page.Node, propform.Form(typed)); err != nil {
			page.Typed, page.Problem = &typed, faultText(err)
			return v.renderStatus(http.StatusUnprocessableEntity, page)
		}
	}
	after := page.Node.Props.Without(typed.Was).Merge(set.Props)
	back := v.frame.Href("/pages/properties", "path", set.Path)
	return s.review(v, proposal{
		Title:  "Change a property",
		Change: policy.Change{Ops: []store.Op{set}},
		Intro:  views.PropertyChange(page.Node, after),
		Back:   back, Done: back, Flash: "Saved.",
	})
}
