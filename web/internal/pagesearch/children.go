// Package pagesearch lists the pages below a page, a stretch at a time.
package pagesearch

import (
	"slices"
	"sort"

	"github.com/waymark/waymark/resolver"
)

// Children are the pages directly below a node. Reading a stretch of them
// costs the same however many there are.
type Children struct {
	parent *resolver.Node
	hidden []int // the places of the children that are not pages, ascending
}

// Below returns the children of the node at path, less its jcr:content and
// those that are listed in skip.
func Below(node *resolver.Node, path string, skip []string) Children {
	c := Children{parent: node}
	for _, other := range append([]string{resolver.Join(path, resolver.ContentNode)}, skip...) {
		if parent, name := resolver.Split(other); parent == path && node.Child(name) != nil {
			c.hidden = append(c.hidden, indexOf(node, node.Child(name)))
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

// Index returns the place of one of the pages.
func (c Children) Index(child *resolver.Node) int {
	i := indexOf(c.parent, child)
	return i - sort.SearchInts(c.hidden, i)
}

func indexOf(parent, child *resolver.Node) int {
	return sort.Search(parent.Len(), func(i int) bool {
		other := parent.ChildAt(i)
		return other.Rank() > child.Rank() || other.Rank() == child.Rank() && other.Name() >= child.Name()
	})
}
