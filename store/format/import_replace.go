package format

import (
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// A rootSet says which subtrees an import may replace. It maps the path of each
// such root to true, and the paths above the roots to false.
type rootSet map[string]bool

// replaceRoots returns the subtrees that the contents may replace.
func (r *reader) replaceRoots() rootSet {
	roots := rootSet{"/": false}
	for _, c := range r.contents {
		for _, f := range c.fragments {
			root, ok := c.replaceRootOf(f)
			if !ok {
				continue
			}
			// A root that is too wide is narrowed towards the fragment.
			for root != f.Path && holdsEnvironments(root) {
				root = childTowards(root, f.Path)
			}
			roots.add(root, f.subtree)
		}
	}
	return roots
}

// holdsEnvironments reports whether a node is that of the environments or lies
// above it, as the repository root does. Such a node is never replaced whole, so
// that a file of pages replaces neither rules nor settings.
func holdsEnvironments(nodePath string) bool {
	return resolver.Within(resolver.EnvironmentsPath, nodePath)
}

// childTowards returns the path of the child of ancestor that leads to descendant.
func childTowards(ancestor, descendant string) string {
	below := strings.TrimPrefix(descendant[len(ancestor):], "/")
	name, _, _ := strings.Cut(below, "/")
	return resolver.Join(ancestor, name)
}

// replaceRootOf returns the subtree that a fragment lets an import replace, if
// any: the root of its filter, or else the node that it describes.
func (c *content) replaceRootOf(f fragment) (string, bool) {
	if root := c.filter.RootOf(f.Path); root != nil {
		// If only a part of the filter's root is imported, only that part is replaced.
		if resolver.Within(c.inputRoot, root.Path) && resolver.Within(f.Path, c.inputRoot) {
			return c.inputRoot, true
		}
		return root.Path, true
	}
	return f.Path, f.isDescribed() && !c.isOnlyAncestor(f)
}

// isOnlyAncestor reports whether a package describes a node outside its filter
// only to give other nodes a parent, and does not mean to own all below it.
func (c *content) isOnlyAncestor(f fragment) bool {
	isPageOutsideFilter := len(c.filter.Roots) > 0 && resolver.Within(f.Path, "/content")
	isTopLevelDocView := !c.isRelative && f.subtree == nil && strings.Count(f.Path, "/") == 1
	return c.filter.IsAboveRoot(f.Path) || isPageOutsideFilter || isTopLevelDocView
}

// add records a root, whose imported subtree is node. If it holds the
// environments, its children become roots in its place.
func (roots rootSet) add(nodePath string, node *resolver.Node) {
	if holdsEnvironments(nodePath) {
		for child := range node.Children() {
			roots.add(resolver.Join(nodePath, child.Name()), child)
		}
		return
	}
	roots[nodePath] = true
	for {
		nodePath, _ = resolver.Split(nodePath)
		if _, known := roots[nodePath]; known {
			return
		}
		roots[nodePath] = false
	}
}

// ops returns the operations that bring in an imported subtree. The outermost
// roots are replaced or merged, the nodes above them get their properties set,
// and all else is merged.
func (roots rootSet) ops(nodePath string, node *resolver.Node, replace bool) []store.Op {
	isRoot, known := roots[nodePath]
	isAboveRoot := known && !isRoot
	if !isAboveRoot {
		return []store.Op{store.Graft{Path: nodePath, Node: node, Replace: replace && isRoot}}
	}
	var ops []store.Op
	if !node.Props().IsEmpty() {
		ops = append(ops, store.Set{Path: nodePath, Props: node.Props()})
	}
	for child := range node.Children() {
		ops = append(ops, roots.ops(resolver.Join(nodePath, child.Name()), child, replace)...)
	}
	return ops
}

// contains reports whether a node lies in one of the roots.
func (roots rootSet) contains(nodePath string) bool {
	for nodePath != "/" && !roots[nodePath] {
		nodePath, _ = resolver.Split(nodePath)
	}
	return roots[nodePath]
}

// checkFilterModes warns where replacing removes a node that a server would keep
// when it installs the package, because of the mode of its filter.
func (r *reader) checkFilterModes(roots rootSet, imported *resolver.Tree) {
	for _, c := range r.contents {
		for _, root := range c.filter.Roots {
			if root.DeletesMissing() {
				continue
			}
			for nodePath := range r.existingTree().Walk(root.Path) {
				isRemoved := imported.Node(nodePath) == nil && roots.contains(nodePath)
				if isRemoved && c.filter.RootOf(nodePath) == root {
					r.warnAt(position{c.filterName, root.Line},
						"Replacing removes what the package lacks below %s, such as %s, though with mode=%q a server keeps it. "+
							"To keep it here too, import without replacing.",
						root.Path, nodePath, root.Mode)
					break
				}
			}
		}
	}
}
