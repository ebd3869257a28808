package web

import (
	"cmp"
	"net/http"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/pagesearch"
)

func grantsOf(v *visit, paths []string) []views.Grant {
	grants := make([]views.Grant, len(paths))
	for i, path := range paths {
		grants[i] = grantAt(v, path)
	}
	return grants
}

func grantAt(v *visit, path string) views.Grant {
	node := v.state.Snapshot.Tree().Node(path)
	if node == nil {
		return views.Grant{Path: path, Gone: true}
	}
	return views.Grant{Path: path, Title: node.Title()}
}

// typedPath returns the field "path", less a slash at its end.
func typedPath(v *visit) string {
	if path := v.field("path"); path != "/" {
		return strings.TrimSuffix(path, "/")
	}
	return "/"
}

func (s *Server) showGrantPicker(v *visit) error {
	holder, tree := holderOf(v), v.state.Snapshot.Tree()
	_, err := s.store.People().FindUser(holder.Name)
	if holder.Group {
		_, err = s.store.People().FindGroup(holder.Name)
	}
	if err != nil {
		return err
	}
	top := contentRoot
	if tree.Node(top) == nil {
		top = "/"
	}
	path := cmp.Or(typedPath(v), top)
	page, status := views.GrantPicker{Holder: holder, Path: views.Field{Value: path}}, http.StatusOK
	if tree.Node(path) == nil {
		page.Path.Error, path, status = "There is no page at this path. Pick one below.", top, http.StatusNotFound
	}
	page.Here = grantAt(v, path)
	children := pagesearch.Below(tree.Node(path), path, nil)
	page.Pager = v.pager(children.Len(), peoplePageSize)
	for i := page.Pager.Start(); i < page.Pager.End(); i++ {
		page.Children = append(page.Children, grantAt(v, resolver.Join(path, children.At(i).Name())))
	}
	return v.renderStatus(status, page)
}

func (s *Server) addGrant(v *visit) error {
	path := typedPath(v)
	if v.state.Snapshot.Tree().Node(path) == nil {
		return store.Errorf(store.NotFound, "There is no page at %.200q. Go back and pick another.", path)
	}
	return s.editGrants(v, "Granted "+path+" and all below it.", func(grants []string) []string { return append(grants, path) })
}

func (s *Server) removeGrant(v *visit) error {
	path := v.r.Form.Get("path")
	return s.editGrants(v, "Took away the grant on "+path+".", func(grants []string) []string { return without(grants, path) })
}

func (s *Server) editGrants(v *visit, flash string, edit func([]string) []string) (err error) {
	holder := holderOf(v)
	if holder.Group {
		err = s.registrar(v).EditGroup(holder.Name, func(g *store.Group) { g.Grants = edit(g.Grants) })
	} else {
		err = s.registrar(v).EditUser(holder.Name, func(u *store.User) { u.Grants = edit(u.Grants) })
	}
	if err != nil {
		return err
	}
	return v.redirect(holder.Href(v.frame), flash)
}
