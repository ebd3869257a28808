package format

import (
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/store/format/internal/vault"
)

// A rootSet holds the paths of the subtrees that may be replaced (true), and of
// the nodes above them (false).
type rootSet map[string]bool

func (r *reader) roots() rootSet {
	roots := rootSet{"/": false}
	for _, c := range r.contents {
		for _, p := range c.parts {
			at, ok := c.rootOf(p)
			for ok && at != p.Path && resolver.Within(resolver.EnvironmentsPath, at) {
				at = towards(p.Path, at)
			}
			if ok {
				roots.add(at, p.subtree)
			}
		}
	}
	return roots
}

// towards returns the child of above that leads to a node.
func towards(node, above string) string {
	name, _, _ := strings.Cut(strings.TrimPrefix(node[len(above):], "/"), "/")
	return resolver.Join(above, name)
}

// rootOf returns the subtree that a part lets an import replace: that of its
// filter, or else the node that it describes. A package describes the nodes
// above its roots, and pages outside them, only to lead the way.
func (c *content) rootOf(p part) (string, bool) {
	if root := c.filter.RootOf(p.Path); root != nil {
		if resolver.Within(c.scope, root.Path) && resolver.Within(p.Path, c.scope) {
			return c.scope, true
		}
		return root.Path, true
	}
	leadsTheWay := c.filter.LeadsToRoot(p.Path) ||
		len(c.filter.Roots) > 0 && resolver.Within(p.Path, "/content") ||
		!c.movable && p.subtree == nil && strings.Count(p.Path, "/") == 1
	return p.Path, p.describes() && !leadsTheWay
}

// add records a root. The repository root is none, nor is another ancestor of
// the environments: its children are roots in its place, so that a file of
// pages replaces neither rules nor settings.
func (roots rootSet) add(at string, node *resolver.Node) {
	if resolver.Within(resolver.EnvironmentsPath, at) {
		for child := range node.Children() {
			roots.add(resolver.Join(at, child.Name()), child)
		}
		return
	}
	roots[at] = true
	for {
		at, _ = resolver.Split(at)
		if _, known := roots[at]; known {
			return
		}
		roots[at] = false
	}
}

// ops grafts the outermost roots at or below a node, sets the nodes above them,
// and merges the rest.
func (roots rootSet) ops(at string, node *resolver.Node, replace bool) []store.Op {
	if isRoot, known := roots[at]; isRoot || !known {
		return []store.Op{store.Graft{Path: at, Node: node, Replace: replace && isRoot}}
	}
	var ops []store.Op
	if !node.Props().IsEmpty() {
		ops = append(ops, store.Set{Path: at, Props: node.Props()})
	}
	for child := range node.Children() {
		ops = append(ops, roots.ops(resolver.Join(at, child.Name()), child, replace)...)
	}
	return ops
}

// replaces reports whether a node lies in one of the roots.
func (roots rootSet) replaces(at string) bool {
	for at != "/" && !roots[at] {
		at, _ = resolver.Split(at)
	}
	return roots[at]
}

// checkModes warns where replacing removes what installing the package would not.
func (r *reader) checkModes(roots rootSet, imported *resolver.Tree) {
	for _, c := range r.contents {
		for _, root := range c.filter.Roots {
			if root.Deletes() {
				continue
			}
			for at := range r.siteTree().Walk(root.Path) {
				if imported.Node(at) == nil && roots.replaces(at) && c.filter.RootOf(at) == root {
					r.warnAt(place{c.filterName, root.Line}, "Replacing removes what the package lacks below %s, such as %s, though with mode=%q a server keeps it. To keep it here too, import without replacing.", root.Path, at, root.Mode)
					break
				}
			}
		}
	}
}

// A keeper copies into the imported tree what replacing must not remove.
type keeper struct {
	site    *resolver.Tree
	scratch *resolver.Editor
	err     error
}

// withKept adds the nodes of the site that a placeholder holds or whose file is
// broken, and the nodes and properties that a filter excludes.
func (r *reader) withKept(tree *resolver.Tree) (*resolver.Tree, error) {
	k := keeper{site: r.siteTree(), scratch: tree.Edit()}
	everything := func(string) bool { return true }
	for _, c := range r.contents {
		for _, at := range c.unread {
			k.keep(at, everything)
		}
		for _, p := range c.parts {
			k.keepPlaceholders(p, tree.Node(p.Path))
		}
		for _, root := range c.filter.Roots {
			if tree.Node(root.Path) != nil {
				k.keep(root.Path, func(at string) bool { return root.Unsure || !r.installs(at) })
				k.keepProperties(root)
			}
		}
	}
	return k.scratch.Commit(), k.err
}

// installs reports whether any package's filter includes a node.
func (r *reader) installs(at string) bool {
	return slices.ContainsFunc(r.contents, func(c *content) bool { return c.filter.RootOf(at).Includes(at) })
}

// keep copies the chosen nodes of a subtree, with what is imported laid over them.
func (k *keeper) keep(root string, chosen func(at string) bool) {
	for at, old := range k.site.Walk(root) {
		if k.err == nil && chosen(at) {
			k.err = k.scratch.Put(at, old.Props().Merge(k.scratch.Node(at).Props()))
		}
	}
}

// keepProperties copies the properties that a root excludes, to the nodes that stay.
func (k *keeper) keepProperties(root *vault.Root) {
	for at, old := range k.site.Walk(root.Path) {
		node := k.scratch.Node(at)
		if node == nil {
			continue
		}
		props := node.Props()
		for name, value := range old.Props().All() {
			if !props.Has(name) && !root.IncludesProperty(at, name) {
				props = props.With(name, value)
			}
		}
		if k.err == nil && props != node.Props() {
			k.err = k.scratch.Put(at, props)
		}
	}
}

func (k *keeper) keepPlaceholders(p part, imported *resolver.Node) {
	var held bool
	for _, name := range p.Listed {
		if old := k.site.Node(p.Path).Child(name); k.err == nil && old != nil && imported.Child(name) == nil {
			held, k.err = true, k.scratch.Merge(resolver.Join(p.Path, name), old)
		}
	}
	if node := k.scratch.Node(p.Path); held && k.err == nil {
		k.err = k.scratch.Order(p.Path, endingWith(node, p.Listed))
	}
}
