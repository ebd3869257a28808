// Package pagesearch lists the pages below a page, a few at a time.
package pagesearch

import (
	"slices"
	"sort"

	"github.com/waymark/waymark/resolver"
)

// Children are the pages directly below a node. Reading any one of them
// costs the same however many there are.
type Children struct {
	parent *resolver.Node
	hidden []int // the indexes of the children that are not pages, ascending
}

// Below returns the children of the node at path, less its jcr:content and
// those that are listed in skip.
func Below(node *resolver.Node, path string, skip []string) Children {
	c := Children{parent: node}
	for _, other := range append([]string{resolver.Join(path, resolver.ContentNode)}, skip...) {
		parent, name := resolver.Split(other)
		if child := node.Child(name); child != nil && parent == path {
			c.hidden = append(c.hidden, indexOf(node, child))
		}
	}
	slices.Sort(c.hidden)
	c.hidden = slices.Compact(c.hidden)
	return c
}

// Len returns the number of pages.
func (c Children) Len() int { return c.parent.Len() - len(c.hidden) }

// At returns the i-th page.
func (c Children) At(i int) *resolver.Node {
	for _, hidden := range c.hidden {
		if hidden <= i {
			i++
		}
	}
	return c.parent.ChildAt(i)
}

// Index returns the i for which At returns child.
func (c Children) Index(child *resolver.Node) int {
	i := indexOf(c.parent, child)
	hiddenBefore := sort.SearchInts(c.hidden, i)
	return i - hiddenBefore
}

// indexOf finds a child by binary search. Children are sorted by rank, then by name.
func indexOf(parent, child *resolver.Node) int {
	return sort.Search(parent.Len(), func(i int) bool {
		other := parent.ChildAt(i)
		if other.Rank() != child.Rank() {
			return other.Rank() > child.Rank()
		}
		return other.Name() >= child.Name()
	})
}
