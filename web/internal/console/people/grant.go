package people

import (
	"cmp"
	"net/http"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/console"
	"github.com/waymark/waymark/web/internal/pagesearch"
)

// PickGrant lets an admin walk down the tree to the page that a user or a group is to be granted.
func (h *Handlers) PickGrant(r *console.Request) error {
	holder := askedHolder(r)
	if err := h.checkExists(holder); err != nil {
		return err
	}
	top := console.ContentRoot
	if r.Node(top) == nil {
		top = "/"
	}
	path := cmp.Or(typedPath(r), top)
	page := views.GrantPicker{Holder: holder, Path: views.Field{Value: path}}
	status := http.StatusOK
	if r.Node(path) == nil {
		page.Path.Error = "there is no page at this path: pick one below"
		status = http.StatusNotFound
		path = top
	}

	page.Here = describeGrant(r, path)
	children := pagesearch.Below(r.Node(path), path, nil)
	page.Pager = r.Pager(children.Len(), rowsPerPage)
	for i := page.Pager.Start(); i < page.Pager.End(); i++ {
		page.Children = append(page.Children, describeGrant(r, resolver.Join(path, children.At(i).Name())))
	}
	return r.RenderStatus(status, page)
}

func (h *Handlers) checkExists(holder views.Holder) error {
	if holder.Group {
		_, err := h.Store.People().FindGroup(holder.Name)
		return err
	}
	_, err := h.Store.People().FindUser(holder.Name)
	return err
}

// AddGrant grants a page, and all below it, to a user or a group.
func (h *Handlers) AddGrant(r *console.Request) error {
	path := typedPath(r)
	if r.Node(path) == nil {
		return store.Errorf(store.NotFound, "there is no page at %.200q: go back and pick another", path)
	}
	return h.editGrants(r, "Granted "+path+" and all below it.", func(grants []string) []string {
		return append(grants, path)
	})
}

// RemoveGrant takes a grant away from a user or a group.
func (h *Handlers) RemoveGrant(r *console.Request) error {
	path := r.Form.Get("path")
	return h.editGrants(r, "Took away the grant on "+path+".", func(grants []string) []string {
		return without(grants, path)
	})
}

func (h *Handlers) editGrants(r *console.Request, flash string, edit func(grants []string) []string) error {
	holder := askedHolder(r)
	var err error
	if holder.Group {
		err = h.registrar(r).EditGroup(holder.Name, func(group *store.Group) { group.Grants = edit(group.Grants) })
	} else {
		err = h.registrar(r).EditUser(holder.Name, func(user *store.User) { user.Grants = edit(user.Grants) })
	}
	if err != nil {
		return err
	}
	return r.Redirect(holder.Href(r.Frame), flash)
}

// typedPath returns the field "path", less a slash at its end.
func typedPath(r *console.Request) string {
	path := r.Field("path")
	if path == "/" {
		return path
	}
	return strings.TrimSuffix(path, "/")
}

// DescribeGrants gives each granted path its page's title, or marks it as gone.
func DescribeGrants(r *console.Request, paths []string) []views.Grant {
	grants := make([]views.Grant, len(paths))
	for i, path := range paths {
		grants[i] = describeGrant(r, path)
	}
	return grants
}

func describeGrant(r *console.Request, path string) views.Grant {
	node := r.Node(path)
	if node == nil {
		return views.Grant{Path: path, Gone: true}
	}
	return views.Grant{Path: path, Title: node.Title()}
}
