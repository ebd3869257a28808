package web

import (
	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/moves"
)

func (s *Server) deletePage(v *visit) error {
	shape, err := v.removableForm()
	if err != nil {
		return err
	}
	path := shape.Page.Path
	parent, _ := resolver.Split(path)
	return s.review(v, proposal{
		Title:  "Delete “" + shape.Page.Label + "”",
		Change: policy.Change{Ops: []store.Op{store.Delete{Path: path}}},
		Intro:  v.pageDeletion(shape.Page).Intro(v.frame),
		Back:   v.frame.Href("/pages", "path", path), Done: v.frame.Href("/pages", "path", parent),
		Flash: "The page was deleted.", Deletes: true,
	})
}

// pageDeletion counts what goes with a page.
func (v *visit) pageDeletion(page views.PageItem) views.PageDelete {
	form := views.PageDelete{Page: page, Pointers: v.pointersAt(page.Path)}
	var count func(node *resolver.Node, isPage bool)
	count = func(node *resolver.Node, isPage bool) {
		if isPage {
			form.Pages++
		}
		form.Aliases += len(node.Props().Texts(resolver.PropAlias))
		form.Vanities += len(node.Props().Texts(resolver.PropVanityPath))
		for child := range node.Children() {
			count(child, isPage && child.Name() != resolver.ContentNode)
		}
	}
	count(v.resolver.Tree().Node(page.Path), true)
	return form
}

// pointersAt finds what leads to a page or a rule, or to one below it.
func (v *visit) pointersAt(path string) views.Pointers {
	found := moves.PointingAt(v.state.Snapshot, v.resolver, path)
	pointers := views.Pointers{Vanities: found.Vanities, Checks: found.Checks}
	for _, rule := range found.Rules {
		pointers.Rules = append(pointers.Rules, ruleRow(v.resolver, rule))
	}
	return pointers
}
