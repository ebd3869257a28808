package format

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/store/format/internal/slingjson"
	"github.com/waymark/waymark/store/format/internal/vault"
)

// content is the nodes of one input, or of one package in it.
type content struct {
	name    string
	movable bool // its paths start from the input, and not from the repository root
	parts   []part

	filter     vault.Filter
	filterName string
	scope      string   // the node that the input stands for, if it is only part of a package
	unread     []string // the nodes whose files are broken
}

// A part is what a file says of one node: an element of DocView, a subtree of
// JSON, or for a plain file or an empty folder just that the node is there.
type part struct {
	vault.Node
	file    string
	subtree *resolver.Node
	lines   map[string]int // by the path within subtree
}

func (p part) describes() bool { return p.Line > 0 }

func (c *content) addDocument(file string, nodes []vault.Node) {
	for _, node := range nodes {
		c.parts = append(c.parts, part{Node: node, file: file})
	}
}

func (c *content) addJSON(file, at string, document slingjson.Document) {
	c.parts = append(c.parts, part{vault.Node{Path: at, Line: 1}, file, document.Root, document.Lines})
}

// isMap reports whether the top nodes are schemes, as those of a map tree are.
func (c *content) isMap() bool {
	var names []string
	for _, p := range c.parts {
		if name, _, _ := strings.Cut(p.Path[1:], "/"); name != "" {
			names = append(names, name)
			continue
		}
		for child := range p.subtree.Children() {
			names = append(names, child.Name())
		}
	}
	return slices.ContainsFunc(names, isScheme) && !slices.Contains(names, "content") && !slices.Contains(names, "etc")
}

// settle gives the parts their paths in the repository.
func (r *reader) settle(c *content, mapRoot string) {
	if !c.movable {
		return
	}
	base := cmp.Or(r.opts.At, "/")
	if r.opts.At == "" && c.isMap() {
		r.addNote(c.name, Info, "This is a map tree, and goes to %s.", mapRoot)
		r.noteOtherEnvironments(c.name, mapRoot)
		base = mapRoot
	} else if top := c.parts[0]; r.opts.At == "" && top.Path == "/" && top.subtree == nil && !top.Props.IsEmpty() && top.Props.Text(vault.PrimaryType) != "rep:root" {
		r.addNote(c.name, Warning, "This lies in no jcr_root folder, so it is taken for the repository root. If it describes another node, give the path with --at.")
	}
	for i := range c.parts {
		c.parts[i].Path = path.Join(base, c.parts[i].Path)
	}
}

// siteTree returns the tree that is imported into.
func (r *reader) siteTree() *resolver.Tree {
	if r.opts.Site == nil {
		return new(resolver.Tree)
	}
	return r.opts.Site.Tree()
}

// contentOps merges all content in a scratch tree, so that replacing never lets
// one file remove what another brings, and grafts its outermost roots.
func (r *reader) contentOps(mapRoot string) ([]store.Op, error) {
	scratch := new(resolver.Tree).Edit()
	for _, c := range r.contents {
		r.settle(c, mapRoot)
		for _, p := range c.parts {
			if err := r.lay(scratch, p); err != nil {
				return nil, fileError(p.file, err)
			}
		}
	}
	orders, err := r.order(scratch)
	if err != nil {
		return nil, err
	}
	tree := scratch.Commit()
	r.checkMapTrees(tree, mapRoot)
	roots := r.roots()
	if r.opts.Replace {
		if tree, err = r.withKept(tree); err != nil {
			return nil, err
		}
		r.checkModes(roots, tree)
	}
	return append(roots.ops("/", tree.Root(), r.opts.Replace), orders...), nil
}

func (r *reader) lay(scratch *resolver.Editor, p part) error {
	if _, located := r.places[p.Path]; p.describes() || !located {
		r.setPosition(p.Path, p.file, p.Line)
	}
	if p.subtree == nil {
		return scratch.Put(p.Path, scratch.Node(p.Path).Props().Merge(p.Props))
	}
	for below, line := range p.lines {
		r.setPosition(path.Join(p.Path, below), p.file, line)
	}
	return scratch.Merge(p.Path, p.subtree)
}

// order moves the children that a document lists to the end, as FileVault does.
// Merging leaves a store's own order alone, so it returns the operations for that.
func (r *reader) order(scratch *resolver.Editor) (ops []store.Op, err error) {
	for _, c := range r.contents {
		for _, p := range c.parts {
			if len(p.Listed) < 2 || !p.Orderable() {
				continue
			}
			names := endingWith(scratch.Node(p.Path), p.Listed)
			if err := scratch.Order(p.Path, names); err != nil {
				return nil, fileError(p.file, err)
			}
			if !keepsOrder(r.siteTree().Node(p.Path), names) {
				ops = append(ops, store.Order{Path: p.Path, Names: names})
			}
		}
	}
	return ops, nil
}

// endingWith returns the names of a node's children, with the given ones last.
func endingWith(node *resolver.Node, last []string) (names []string) {
	sorted := slices.Sorted(slices.Values(last))
	for child := range node.Children() {
		if _, found := slices.BinarySearch(sorted, child.Name()); !found {
			names = append(names, child.Name())
		}
	}
	return slices.DeleteFunc(append(names, last...), func(name string) bool { return node.Child(name) == nil })
}

// keepsOrder reports whether merging these children into a node, which puts the
// new ones last, leaves them in this order.
func keepsOrder(node *resolver.Node, names []string) bool {
	for i := 1; i < len(names); i++ {
		before, child := node.Child(names[i-1]), node.Child(names[i])
		if child != nil && (before == nil || before.Rank() > child.Rank()) {
			return false
		}
	}
	return true
}
