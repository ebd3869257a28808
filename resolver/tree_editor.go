package resolver

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver/internal/dense"
	"github.com/waymark/waymark/resolver/internal/pmap"
)

// maxInterned is how many names, or lists of names, an edit remembers in order to share them.
const maxInterned = 1 << 14

// An Editor builds a changed version of a tree, copying only what it touches.
// A call that fails changes nothing. It is not safe for concurrent use.
type Editor struct {
	base  *Tree
	root  *Node
	owner *pmap.Owner // marks the parts of indexes that this edit has copied

	names     map[string]string // see intern
	nameTexts dense.Texts
	propTexts dense.Texts // see pack

	// The path last written to, and its nodes below the root. Edits tend to come
	// in document order, so the next path shares most of them.
	lastPath  string
	lastNodes []*Node
}

// Edit starts a new version of the tree, which itself stays as it is.
func (t *Tree) Edit() *Editor {
	return &Editor{base: t, root: t.Root(), owner: new(pmap.Owner)}
}

// Commit returns the tree as edited so far. The Editor may go on from there.
func (e *Editor) Commit() *Tree {
	if children := e.root.childSet(); children.isDraft() {
		children.finish(e.owner, new(siblingNamesPool))
	}
	tree := &Tree{
		root:             e.root,
		vanities:         e.base.vanities,
		stems:            e.base.stems,
		unfoldedKeys:     e.base.unfoldedKeys,
		redirectingPages: e.base.redirectingPages,
		recentVanities:   e.base.recentVanities,
		vanitySummary:    e.base.vanitySummary,
	}
	tree.updateIndexes(e.base)
	*e = *tree.Edit()
	return tree
}

// Node returns the node at path, or nil. It is valid until the next edit, and
// its AliasOwner method only after Commit.
func (e *Editor) Node(path string) *Node { return descend(e.root, path) }

// Put replaces the properties of a node. If it or its ancestors are missing,
// they are created, each as the last among its siblings.
func (e *Editor) Put(path string, props Props) error {
	if err := CheckPath(path); err != nil {
		return err
	}
	e.writable(path).props = e.pack(props)
	return nil
}

// Place is Put with a given rank, for bringing back a node that was saved.
func (e *Editor) Place(path string, rank int64, props Props) error {
	if err := CheckPath(path); err != nil {
		return err
	}
	if path == "/" {
		return e.Put(path, props)
	}
	parentPath, name := Split(path)
	parent := e.writable(parentPath)
	node := e.writableChild(parent, name)
	node.rank = rank
	node.props = e.pack(props)
	parent.children.nextRank = max(parent.children.nextRank, rank+1)
	return nil
}

// Delete removes a node and all below it.
func (e *Editor) Delete(path string) error {
	if err := e.checkRemovable(path); err != nil {
		return err
	}
	parent, name := Split(path)
	writableChildren(e.writable(parent)).remove(e.owner, name)
	return nil
}

func (e *Editor) checkRemovable(path string) error {
	if path == "/" {
		return errors.New("the root cannot be moved or deleted")
	}
	return e.checkPresent(path)
}

func (e *Editor) checkPresent(path string) error {
	if err := CheckPath(path); err != nil {
		return err
	}
	if e.Node(path) == nil {
		return fmt.Errorf("there is no node at %s", path)
	}
	return nil
}

// Move gives a node the new path to, which must be free and have a parent.
// Under the same parent it keeps its place; under another it comes last.
func (e *Editor) Move(from, to string) error {
	if err := e.checkRemovable(from); err != nil {
		return err
	}
	node := e.Node(from)
	if err := checkFits(node, to); err != nil {
		return err
	}
	oldParent, _ := Split(from)
	newParent, _ := Split(to)
	switch {
	case e.Node(to) != nil:
		return fmt.Errorf("there is already a node at %s", to)
	case Within(to, from):
		return fmt.Errorf("%s cannot be moved into itself", from)
	case e.Node(newParent) == nil:
		return fmt.Errorf("there is no node at %s to move %s into", newParent, from)
	}
	if err := e.Delete(from); err != nil {
		return err
	}
	moved := e.writable(to)
	moved.props = node.props
	moved.children = node.children
	if oldParent == newParent {
		moved.rank = node.rank
	}
	return nil
}

// checkFits returns an error if a subtree, once it stands at path, would have a
// path beyond the limits.
func checkFits(node *Node, path string) error {
	if err := CheckPath(path); err != nil {
		return err
	}
	path = strings.TrimSuffix(path, "/")
	if !node.fits(MaxDepth-strings.Count(path, "/"), MaxPathLength-len(path)) {
		return fmt.Errorf("paths below %s would be more than %d levels deep or %d bytes long",
			path, MaxDepth, MaxPathLength)
	}
	return nil
}

// fits reports whether every path below n adds at most so many levels and bytes.
func (n *Node) fits(levels, bytes int) bool {
	for child := range n.childSet().all() {
		if !child.fits(levels-1, bytes-1-len(child.name)) {
			return false
		}
	}
	return levels >= 0 && bytes >= 0
}

// Order makes the named children swap places so that they stand in this
// order. The others stay where they are.
func (e *Editor) Order(parent string, names []string) error {
	if err := e.checkPresent(parent); err != nil {
		return err
	}
	node := e.Node(parent)
	ranks := make([]int64, len(names))
	seen := make(map[string]bool, len(names))
	for i, name := range names {
		child := node.Child(name)
		switch {
		case child == nil:
			return fmt.Errorf("%s has no child named %q", parent, name)
		case seen[name]:
			return fmt.Errorf("the new order of %s names %q twice", parent, name)
		}
		ranks[i] = child.rank
		seen[name] = true
	}
	slices.Sort(ranks)
	node = e.writable(parent)
	for i, name := range names {
		// A node restored by Place can have the same rank as a newer sibling.
		if i > 0 && ranks[i] <= ranks[i-1] {
			ranks[i] = ranks[i-1] + 1
			children := writableChildren(node)
			children.nextRank = max(children.nextRank, ranks[i]+1)
		}
		if node.Child(name).rank != ranks[i] {
			e.writableChild(node, name).rank = ranks[i]
		}
	}
	return nil
}

// Merge lays a subtree of a committed tree over path. Its properties replace
// those of the same name, and its new children come after the old ones.
func (e *Editor) Merge(path string, over *Node) error {
	if err := checkFits(over, path); err != nil {
		return err
	}
	e.merge(e.writable(path), over)
	return nil
}

func (e *Editor) merge(node, over *Node) {
	node.props = node.props.Merge(over.Props())
	if over != nil && node.Len() == 0 {
		node.children = over.children
		return
	}
	for child := range over.Children() {
		e.merge(e.writableChild(node, child.name), child)
	}
}

// writable returns the node at a valid path in a form that may be changed in
// place. It copies the nodes on the way there, and creates those that are missing.
func (e *Editor) writable(path string) *Node {
	if e.root == e.base.root {
		e.root = new(*e.root)
	}

	// Start from the nearest ancestor that path shares with the last one.
	for len(e.lastNodes) > 0 && !Within(path, e.lastPath) {
		e.lastPath, _ = Split(e.lastPath)
		e.lastNodes = e.lastNodes[:len(e.lastNodes)-1]
	}
	node := e.root
	rest := path
	if len(e.lastNodes) > 0 {
		node = e.lastNodes[len(e.lastNodes)-1]
		rest = path[len(e.lastPath):]
	}

	rest = strings.TrimPrefix(rest, "/")
	for rest != "" {
		var name string
		name, rest, _ = cutByte(rest, '/')
		node = e.writableChild(node, name)
		e.lastNodes = append(e.lastNodes, node)
	}
	e.lastPath = path
	return node
}

// writableChild is writable for the child of a parent that is already writable.
func (e *Editor) writableChild(parent *Node, name string) *Node {
	children := writableChildren(parent)
	child := children.get(name)
	switch {
	case child == nil:
		child = &Node{name: e.intern(name), rank: children.nextRank}
		children.nextRank++
		children.add(e.owner, child)
	case children.base.has(child): // Other trees share it.
		child = new(*child)
		children.replace(e.owner, child)
	}
	return child
}

// intern returns a copy of name that keeps no whole path alive. Sites repeat
// their names, and one shared copy stays in the processor's cache.
func (e *Editor) intern(name string) string {
	if known, ok := e.names[name]; ok {
		return known
	}
	if e.names == nil || len(e.names) == maxInterned {
		e.names = map[string]string{}
	}
	name = e.nameTexts.Add(name)
	e.names[name] = name
	return name
}

// pack returns small properties as a copy beside those of the nodes before. The garbage
// collector then has thousands of objects to mark, and not millions.
func (e *Editor) pack(props Props) Props {
	const maxPackedBytes = 256
	if props.IsEmpty() || len(props.packed) > maxPackedBytes {
		return props
	}
	return Props{e.propTexts.Add(props.packed)}
}

// writableChildren returns the child set of a writable node, ready to be changed.
func writableChildren(node *Node) *childSet {
	if !node.childSet().isDraft() {
		node.children = node.childSet().newDraft()
	}
	if index := node.children.index; index != nil {
		index.forgetOrder() // The caller may change a child's rank.
	}
	return node.children
}
