package web

import (
	"slices"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/pagesearch"
)

const (
	pagesPerList = 50
	contentRoot  = "/content"
)

func (s *Server) showPage(v *visit) error {
	if v.pagePath() == "" {
		return s.showPagesHome(v)
	}
	if resolver.Within(v.pagePath(), v.resolver.Settings().MapLocation) {
		return v.redirect(v.frame.Href("/hosts/edit", "path", v.pagePath()), "")
	}
	if resource, ok := mountedAt(v.resolver, v.pagePath()); ok {
		return v.render(v.mountedView(resource))
	}
	path, _, err := v.existingPage()
	if err != nil {
		return err
	}
	v.frame.History = s.recentHistory(v, path)
	edit := s.editPage(v, path)
	return v.render(edit.view(edit.check()))
}

// showPagesHome shows authors their own pages, and others the top of the tree.
func (s *Server) showPagesHome(v *visit) error {
	tree := v.resolver.Tree()
	home := views.PagesHome{Own: v.user.Role == store.Author, Root: "/"}
	if _, ok := v.resolver.Get(contentRoot); ok {
		home.Root = contentRoot
	}
	if home.Own {
		rights := s.policy.Rights(v.user.Name)
		for _, grant := range rights.Grants() {
			if tree.Node(grant) != nil && rights.MayEditPage(grant) {
				home.Lists = append(home.Lists, v.listPages(grant, ""))
			}
		}
	} else if list := v.listPages(home.Root, ""); len(list.Items) > 0 {
		home.Lists = append(home.Lists, list)
	}
	return v.render(home)
}

// listAround lists the pages below a page or, if there are none, beside it.
func (v *visit) listAround(path string) views.PageList {
	list := v.listPages(path, "")
	if parent, name := resolver.Split(path); len(list.Items) == 0 && name != "" {
		return v.listPages(parent, name)
	}
	return list
}

// listPages returns the stretch of a page's children that the request asks
// for. Unasked, it is the one with the child named current.
func (v *visit) listPages(path, current string) views.PageList {
	if !v.resolver.TreeOnly(path) {
		return v.listMerged(path, current)
	}
	node, reserved := v.resolver.Tree().Node(path), v.reservedTrees()
	children := pagesearch.Below(node, path, reserved)
	list := views.PageList{Parent: pageItem(path, node, reserved), Pager: v.pager(children.Len(), pagesPerList)}
	if child := node.Child(current); child != nil && v.field("page") == "" {
		list.Pager.Page = children.Index(child)/pagesPerList + 1
	}
	for i := list.Pager.Start(); i < list.Pager.End(); i++ {
		child := children.At(i)
		list.Items = append(list.Items, pageItem(resolver.Join(path, child.Name()), child, reserved))
	}
	return list
}

func pageItem(path string, node *resolver.Node, reserved []string) views.PageItem {
	return views.PageItem{
		Path:    path,
		Name:    node.Name(),
		Label:   pageLabel(node),
		Aliases: node.Aliases(),
		Vanities: slices.Concat(
			node.Props().Texts(resolver.PropVanityPath),
			node.Child(resolver.ContentNode).Props().Texts(resolver.PropVanityPath),
		),
		Below: pagesearch.Below(node, path, reserved).Len(),
	}
}

// pageTrail returns the way from the root down to a page, both included.
func (v *visit) pageTrail(path string) []views.PageItem {
	var trail []views.PageItem
	for ; path != "/"; path, _ = resolver.Split(path) {
		if resource, ok := mountedAt(v.resolver, path); ok {
			trail = append(trail, views.PageItem{Path: path, Label: mountedLabel(resource)})
		} else if node := v.resolver.Tree().Node(path); node != nil {
			trail = append(trail, views.PageItem{Path: path, Label: pageLabel(node)})
		}
	}
	trail = append(trail, views.PageItem{Path: "/", Label: pageLabel(nil)})
	slices.Reverse(trail)
	return trail
}
