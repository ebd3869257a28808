package web

import (
	"cmp"
	"net/url"
	"slices"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

func (s *Server) pageRoutes() []route {
	return []route{
		{"GET /pages", viewers, s.showPage},
		{"GET /pages/search", viewers, s.searchPages},
		{"GET /pages/edit", viewers, s.showPage}, // where a row's button leaves the browser
		{"POST /pages/edit", authors, s.savePage},
		{"GET /pages/check", viewers, s.showPage},
		{"POST /pages/check", authors, s.checkPage},
		{"GET /pages/new", admins, showNewPage},
		{"POST /pages/new", admins, s.createPage},
		{"GET /pages/new/review", admins, s.createPage},
		{"POST /pages/new/review", admins, s.createPage},
		{"GET /pages/move", admins, showMovePage},
		{"POST /pages/move", admins, s.movePage},
		{"GET /pages/move/review", admins, s.reviewMove},
		{"POST /pages/move/review", admins, s.reviewMove},
		{"GET /pages/delete", admins, s.deletePage},
		{"POST /pages/delete", admins, s.deletePage},
	}
}

// pagePath returns the page that the request names. It is not trimmed, since a
// name may end in a space. A jcr:content stands for its page.
func (v *visit) pagePath() string {
	return resolver.PageOf(v.r.Form.Get("path"))
}

// existingPage returns the page that the request names, if there is one.
func (v *visit) existingPage() (string, *resolver.Node, error) {
	path := v.pagePath()
	if err := resolver.CheckPath(path); err != nil {
		return "", nil, store.Errorf(store.Invalid, "%s", err)
	}
	node := v.resolver.Tree().Node(path)
	if node == nil {
		return "", nil, store.Errorf(store.NotFound, "There is no page at %s. It may have been moved or deleted: search for it under Pages.", path)
	}
	return path, node, v.checkPageGround(path)
}

// standAt says which view a posted form belongs to, for the links around it.
func (v *visit) standAt(view, path string) {
	v.frame.Here = url.URL{Path: view, RawQuery: url.Values{"path": {path}, "env": {v.frame.Env}}.Encode()}
}

// reservedTrees returns the subtrees that hold rules and settings, not pages.
func (v *visit) reservedTrees() []string {
	roots := []string{resolver.EnvironmentsPath}
	for _, name := range v.state.Snapshot.Environments() {
		if r, err := v.state.Snapshot.Resolver(name); err == nil {
			roots = append(roots, r.Settings().MapLocation)
		}
	}
	return roots
}

// checkPageGround refuses a path at which no page can be.
func (v *visit) checkPageGround(path string) error {
	if slices.ContainsFunc(v.reservedTrees(), func(root string) bool { return resolver.Within(path, root) }) {
		return store.Errorf(store.Invalid, "The path %s is kept for rules and settings, so it cannot be a page.", path)
	}
	return nil
}

// pageLabel is what a page is called on screen.
func pageLabel(node *resolver.Node) string { return cmp.Or(node.Title(), node.Name(), "All pages") }
