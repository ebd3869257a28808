package resolver

import (
	"cmp"
	"iter"
	"slices"
)

// A Difference is one node in two trees. Before or After is nil where the
// node is absent.
type Difference struct {
	Path          string
	Before, After *Node
}

// Diff yields each node that was added or removed, or whose properties or rank
// differ, parents first. Between a tree and an edit of it, the cost is that of
// the edit.
func Diff(before, after *Tree) iter.Seq[Difference] {
	return func(yield func(Difference) bool) {
		Difference{"/", before.Root(), after.Root()}.each(yield)
	}
}

// each yields the differences at and below d, until yield reports false.
func (d Difference) each(yield func(Difference) bool) bool {
	changed := d.placeChanged() || d.Before.props != d.After.props
	if changed && !yield(d) {
		return false
	}
	for child := range d.changedChildren {
		if !child.each(yield) {
			return false
		}
	}
	return true
}

// placeChanged reports whether the node was added, removed or reordered, which
// affects everything below it too.
func (d Difference) placeChanged() bool {
	return d.Before == nil || d.After == nil || d.Before.rank != d.After.rank
}

func (d Difference) node() *Node { return cmp.Or(d.After, d.Before) }

// changedChildren yields the children that the two versions do not share, in order.
func (d Difference) changedChildren(yield func(Difference) bool) {
	switch {
	case d.Before == d.After:
	case d.Before.Len() == 0:
		for _, child := range d.After.ordered() {
			if !yield(Difference{Path: Join(d.Path, child.name), After: child}) {
				return
			}
		}
	case d.After.Len() == 0:
		for _, child := range d.Before.ordered() {
			if !yield(Difference{Path: Join(d.Path, child.name), Before: child}) {
				return
			}
		}
	default:
		for _, child := range d.unsharedChildren() {
			if !yield(child) {
				return
			}
		}
	}
}

// unsharedChildren is changedChildren for two versions that both have children.
func (d Difference) unsharedChildren() []Difference {
	var changed []Difference
	diffChildren(d.Before.childSet(), d.After.childSet(), func(before, after *Node) {
		name := cmp.Or(after, before).name
		changed = append(changed, Difference{Join(d.Path, name), before, after})
	})
	slices.SortFunc(changed, func(a, b Difference) int { return compareSiblings(a.node(), b.node()) })
	return changed
}
