package web

import (
	"cmp"
	"slices"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/views"
)

// mountedAt returns what is at path if it is not the store's: a provider's
// resource, or a made-up ancestor of a mount.
func mountedAt(r *resolver.Resolver, path string) (resolver.Resource, bool) {
	if r.TreeOnly(path) || resolver.CheckPath(path) != nil {
		return resolver.Resource{}, false
	}
	resource, ok := r.Get(path)
	return resource, ok && (resource.Provider != "" || r.Tree().Node(path) == nil)
}

func (v *visit) mountedView(resource resolver.Resource) views.PageView {
	return views.PageView{
		Page:    v.itemAt(resource.Path, v.reservedTrees()),
		Trail:   v.pageTrail(resource.Path),
		Around:  v.listAround(resource.Path),
		Links:   trial{resolver: v.resolver}.links(resource.Path, resource.Path, resolver.Request{}),
		Types:   typesAt(v.resolver, resource.Path),
		Mounted: &resource,
	}
}

// itemAt is pageItem for a path at which providers may have a say.
func (v *visit) itemAt(path string, reserved []string) views.PageItem {
	item := pageItem(path, v.resolver.Tree().Node(path), reserved)
	if !v.resolver.TreeOnly(path) {
		item.Below = len(v.namesBelow(path, reserved))
	}
	if resource, ok := mountedAt(v.resolver, path); ok {
		item.Name, item.Label, item.Provider = resource.Name(), mountedLabel(resource), resource.Provider
	}
	return item
}

func mountedLabel(resource resolver.Resource) string {
	return cmp.Or(resource.Props.Text(resolver.PropTitle), resource.Name(), pageLabel(nil))
}

// namesBelow lists the pages below a path, mounted ones included.
func (v *visit) namesBelow(path string, reserved []string) []string {
	return slices.DeleteFunc(v.resolver.ChildNames(path), func(name string) bool {
		return name == resolver.ContentNode || slices.Contains(reserved, resolver.Join(path, name))
	})
}

// listMerged is listPages where providers may have a say.
func (v *visit) listMerged(path, current string) views.PageList {
	reserved := v.reservedTrees()
	names := v.namesBelow(path, reserved)
	list := views.PageList{Parent: v.itemAt(path, reserved), Pager: v.pager(len(names), pagesPerList)}
	if at := slices.Index(names, current); at >= 0 && v.field("page") == "" {
		list.Pager.Page = at/pagesPerList + 1
	}
	for _, name := range names[list.Pager.Start():list.Pager.End()] {
		list.Items = append(list.Items, v.itemAt(resolver.Join(path, name), reserved))
	}
	return list
}

// typesAt falls back on the primary type, and is empty for a node with none.
func typesAt(r *resolver.Resolver, path string) views.Types {
	chain, cycle := r.DeclaredTypes(path)
	if resource, _ := r.Get(path); len(chain) == 0 && resource.Props.Has(resolver.PropPrimaryType) {
		chain, cycle = r.Types(resource)
	}
	types := views.Types{Chain: chain}
	if cycle != nil {
		types.Cycle = sentence(cycle.Error())
	}
	return types
}
