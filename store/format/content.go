package format

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// content is the nodes of one input.
type content struct {
	name    string
	movable bool // its paths start from the input, and not from the repository root
	parts   []part
}

// A part is the subtree that one file describes. An empty folder has no node.
type part struct {
	path string
	node *resolver.Node
}

func (c *content) add(path string, node *resolver.Node) { c.parts = append(c.parts, part{path, node}) }

// isMap reports whether the top nodes are schemes, as those of a map tree are.
func (c *content) isMap() bool {
	var names []string
	for _, p := range c.parts {
		if name, _, _ := strings.Cut(p.path[1:], "/"); name != "" {
			names = append(names, name)
			continue
		}
		for child := range p.node.Children() {
			names = append(names, child.Name())
		}
	}
	has := func(name string) bool { return slices.Contains(names, name) }
	return (has("http") || has("https")) && !has("content") && !has("etc")
}

// base returns the node that the input stands for.
func (r *reader) base(c *content, mapRoot string) string {
	switch {
	case !c.movable:
		return "/"
	case r.opts.At == "" && c.isMap():
		r.note(c.name, Info, "This is a map tree, and goes to %s.", mapRoot)
		return mapRoot
	}
	return cmp.Or(r.opts.At, "/")
}

// contentOps merges all content in a scratch tree, so that replacing never lets
// one file remove what another brings, and grafts its outermost roots.
func (r *reader) contentOps(mapRoot string) ([]store.Op, error) {
	scratch := new(resolver.Tree).Edit()
	roots := rootSet{}
	for _, c := range r.contents {
		base := r.base(c, mapRoot)
		// A file's own children come before those of the folder beside it.
		slices.SortStableFunc(c.parts, func(a, b part) int {
			return cmp.Compare(strings.Count(a.path, "/"), strings.Count(b.path, "/"))
		})
		for _, p := range c.parts {
			if err := resolver.CheckPath(p.path); err != nil {
				return nil, invalid(c.name, err)
			}
			at := path.Join(base, p.path)
			if err := scratch.Merge(at, p.node); err != nil {
				return nil, invalid(c.name, err)
			}
			roots.add(at, p.node)
		}
	}
	return roots.ops("/", scratch.Commit().Root(), r.opts.Replace), nil
}

// A rootSet holds the paths of the subtrees that files describe.
type rootSet map[string]bool

// add records a part. An empty folder is no root. Nor is the repository root or
// another ancestor of the environments: its children are roots in its place, so
// that a file of pages replaces neither rules nor settings.
func (roots rootSet) add(at string, node *resolver.Node) {
	if node != nil && !resolver.Within(resolver.EnvironmentsPath, at) {
		roots[at] = true
		return
	}
	for child := range node.Children() {
		roots.add(resolver.Join(at, child.Name()), child)
	}
}

// ops grafts the outermost roots at or below a node, and sets the nodes above.
func (roots rootSet) ops(at string, node *resolver.Node, replace bool) []store.Op {
	if roots[at] {
		return []store.Op{store.Graft{Path: at, Node: node, Replace: replace}}
	}
	var ops []store.Op
	if node.Len() == 0 || !node.Props().IsEmpty() {
		ops = append(ops, store.Set{Path: at, Props: node.Props()})
	}
	for child := range node.Children() {
		ops = append(ops, roots.ops(resolver.Join(at, child.Name()), child, replace)...)
	}
	return ops
}
