package pages

import (
	"cmp"
	"slices"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/console"
	"github.com/waymark/waymark/web/internal/pagesearch"
)

const pagesPerList = 50

// listAround lists the pages below a page or, if there are none, beside it.
func listAround(r *console.Request, path string) views.PageList {
	children := listChildren(r, path, "")
	parent, name := resolver.Split(path)
	if len(children.Items) == 0 && name != "" {
		return listChildren(r, parent, name)
	}
	return children
}

// listChildren returns the part of a page's children that the request asks for.
// If it asks for none, that is the part which holds the child named current.
func listChildren(r *console.Request, path, current string) views.PageList {
	if r.Resolver.TreeOnly(path) {
		return listStoredChildren(r, path, current)
	}
	return listMixedChildren(r, path, current)
}

// listStoredChildren is listChildren where no provider is mounted. It costs the
// same however many children there are.
func listStoredChildren(r *console.Request, path, current string) views.PageList {
	node := r.Node(path)
	hidden := r.Resolver.ConfigRoots()
	children := pagesearch.Below(node, path, hidden)
	list := views.PageList{Parent: storedItem(path, node, hidden), Pager: r.Pager(children.Len(), pagesPerList)}
	if child := node.Child(current); child != nil && r.Field("page") == "" {
		list.Pager.Page = children.Index(child)/pagesPerList + 1
	}
	for i := list.Pager.Start(); i < list.Pager.End(); i++ {
		child := children.At(i)
		list.Items = append(list.Items, storedItem(resolver.Join(path, child.Name()), child, hidden))
	}
	return list
}

// listMixedChildren is listChildren where some children may come from providers.
func listMixedChildren(r *console.Request, path, current string) views.PageList {
	hidden := r.Resolver.ConfigRoots()
	names := childNames(r, path, hidden)
	list := views.PageList{Parent: itemAt(r, path, hidden), Pager: r.Pager(len(names), pagesPerList)}
	if i := slices.Index(names, current); i >= 0 && r.Field("page") == "" {
		list.Pager.Page = i/pagesPerList + 1
	}
	for _, name := range console.OnPage(names, list.Pager) {
		list.Items = append(list.Items, itemAt(r, resolver.Join(path, name), hidden))
	}
	return list
}

// childNames lists the stored and the mounted pages below a path, except the hidden paths.
func childNames(r *console.Request, path string, hidden []string) []string {
	return slices.DeleteFunc(r.Resolver.ChildNames(path), func(name string) bool {
		return name == resolver.ContentNode || slices.Contains(hidden, resolver.Join(path, name))
	})
}

// storedItem describes a stored page. The hidden paths do not count among its children.
func storedItem(path string, node *resolver.Node, hidden []string) views.PageItem {
	return views.PageItem{
		Path:    path,
		Name:    node.Name(),
		Label:   console.PageLabel(node),
		Aliases: node.Aliases(),
		Vanities: slices.Concat(
			node.Props().Texts(resolver.PropVanityPath),
			node.Child(resolver.ContentNode).Props().Texts(resolver.PropVanityPath),
		),
		Below: pagesearch.Below(node, path, hidden).Len(),
	}
}

// itemAt describes the page at path, whether it is stored or mounted.
func itemAt(r *console.Request, path string, hidden []string) views.PageItem {
	item := storedItem(path, r.Node(path), hidden)
	if !r.Resolver.TreeOnly(path) {
		item.Below = len(childNames(r, path, hidden))
	}
	if resource, ok := console.MountedAt(r.Resolver, path); ok {
		item.Name = resource.Name()
		item.Label = mountedLabel(resource)
		item.Provider = resource.Provider
	}
	return item
}

func mountedLabel(resource resolver.Resource) string {
	return cmp.Or(resource.Props.Text(resolver.PropTitle), resource.Name(), console.PageLabel(nil))
}

// breadcrumbs returns the way from the root down to a page, both included.
func breadcrumbs(r *console.Request, path string) []views.PageItem {
	var trail []views.PageItem
	for path != "/" {
		if resource, ok := console.MountedAt(r.Resolver, path); ok {
			trail = append(trail, views.PageItem{Path: path, Label: mountedLabel(resource)})
		} else if node := r.Node(path); node != nil {
			trail = append(trail, views.PageItem{Path: path, Label: console.PageLabel(node)})
		}
		path, _ = resolver.Split(path)
	}
	trail = append(trail, views.PageItem{Path: "/", Label: console.PageLabel(nil)})
	slices.Reverse(trail)
	return trail
}
