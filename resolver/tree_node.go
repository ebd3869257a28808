package resolver

import (
	"cmp"
	"iter"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/waymark/waymark/resolver/internal/pmap"
)

// A Node is an immutable subtree. It does not know its path, so that trees
// can share it. A nil *Node reads as a node with nothing in it.
type Node struct {
	name     string
	props    Props
	rank     int64
	children *childSet
	owner    *pmap.Owner // the edit that made it, which alone may change it in place
}

// A childSet is the children of one node, indexed by name and by alias.
type childSet struct {
	byName   pmap.Map[*Node]
	aliases  pmap.Map[aliasClaim]
	count    int
	nextRank int64                   // for the next child that is added
	sorted   atomic.Pointer[[]*Node] // filled in when first asked for

	owner *pmap.Owner // the edit that may change the set in place
	base  *childSet   // until that edit is committed, the version that aliases describes
}

// Name returns the node's name. The root has none.
func (n *Node) Name() string {
	if n == nil {
		return ""
	}
	return n.name
}

// Props returns the node's properties.
func (n *Node) Props() Props {
	if n == nil {
		return Props{}
	}
	return n.props
}

// Rank returns the number that places the node among its siblings, which stand in
// order of rank and then of name. Ranks have gaps, so an edit renumbers no other node.
func (n *Node) Rank() int64 {
	if n == nil {
		return 0
	}
	return n.rank
}

// Title returns the title on the node's jcr:content, else its own, else "".
func (n *Node) Title() string {
	return cmp.Or(n.Child(ContentNode).Props().Text(PropTitle), n.Props().Text(PropTitle))
}

// Child returns the child with this name, or nil.
func (n *Node) Child(name string) *Node {
	if n == nil || n.children == nil {
		return nil
	}
	return n.children.byName.Get(name)
}

// Len returns the number of children.
func (n *Node) Len() int {
	if n == nil || n.children == nil {
		return 0
	}
	return n.children.count
}

// Children yields the children in order.
func (n *Node) Children() iter.Seq[*Node] { return slices.Values(n.ordered()) }

// ChildAt returns the i-th child, or nil if there is none.
func (n *Node) ChildAt(i int) *Node {
	if i < 0 || i >= n.Len() {
		return nil
	}
	return n.ordered()[i]
}

// ordered returns the children in order. The slice is shared, and must not be changed.
func (n *Node) ordered() []*Node {
	if n.Len() == 0 {
		return nil
	}
	if sorted := n.children.sorted.Load(); sorted != nil {
		return *sorted
	}
	sorted := slices.AppendSeq(make([]*Node, 0, n.children.count), n.children.byName.Values())
	slices.SortFunc(sorted, compareSiblings)
	n.children.sorted.Store(&sorted)
	return sorted
}

func compareSiblings(a, b *Node) int {
	if a.rank != b.rank {
		return cmp.Compare(a.rank, b.rank)
	}
	return strings.Compare(a.name, b.name)
}

func (n *Node) walk(path string, yield func(string, *Node) bool) bool {
	if !yield(path, n) {
		return false
	}
	for _, child := range n.ordered() {
		if !child.walk(Join(path, child.name), yield) {
			return false
		}
	}
	return true
}
