package resolver

import (
	"cmp"
	"iter"
	"strings"

	"github.com/waymark/waymark/resolver/internal/pmap"
)

// A Tree is an immutable repository: pages, rules and settings, with its
// aliases and vanity paths indexed. The zero Tree is empty. It is safe for
// concurrent use, and [Tree.Edit] makes changed versions of it.
type Tree struct {
	root     *Node
	vanities pmap.Map[*vanityGroup] // by vanity key
	stems    pmap.Map[int]          // how many keys have each vanityStem, which rules most paths out at once

	unfoldedKeys     pmap.Map[*[]string] // the sorted vanity keys that foldPath changes, by what it makes of them
	redirectingPages pmap.Map[string]    // the path of each page with a redirect target, by itself

	// Both are nil until there is a vanity path.
	recentVanities *recentVanities
	vanitySummary  *vanitySummary
}

// Root returns the root node, which every tree has.
func (t *Tree) Root() *Node {
	if t.root == nil {
		return new(Node)
	}
	return t.root
}

// Node returns the node at exactly this path, or nil.
func (t *Tree) Node(path string) *Node { return descend(t.Root(), path) }

// descend returns the node at an absolute path, taking node for the root.
func descend(node *Node, path string) *Node {
	if path == "/" {
		return node
	}
	rest, more := strings.CutPrefix(path, "/")
	if !more {
		return nil
	}
	for more && node != nil {
		var name string
		name, rest, more = strings.Cut(rest, "/")
		node = node.Child(name)
	}
	return node
}

// Walk yields the node at path and all below it, in document order: depth
// first, with a parent before its children.
func (t *Tree) Walk(path string) iter.Seq2[string, *Node] {
	return func(yield func(string, *Node) bool) {
		if node := t.Node(path); node != nil {
			node.walk(path, yield)
		}
	}
}

// compareBranches orders the paths of two of the tree's nodes by the siblings at
// which they part. If one lies within the other, it returns 0.
func (t *Tree) compareBranches(a, b string) int {
	node := t.Root()
	a = a[len("/"):]
	b = b[len("/"):]
	for a != "" && b != "" {
		var nameA, nameB string
		nameA, a, _ = strings.Cut(a, "/")
		nameB, b, _ = strings.Cut(b, "/")
		if nameA != nameB {
			return compareSiblings(node.Child(nameA), node.Child(nameB))
		}
		node = node.Child(nameA)
	}
	return 0
}

// parentsFirst compares paths in document order.
func (t *Tree) parentsFirst(a, b string) int {
	return cmp.Or(t.compareBranches(a, b), cmp.Compare(len(a), len(b)))
}

// childrenFirst compares paths in the order in which Sling reads the map tree:
// like document order, but with a node after all that is below it.
func (t *Tree) childrenFirst(a, b string) int {
	return cmp.Or(t.compareBranches(a, b), cmp.Compare(len(b), len(a)))
}
