package resolver

import (
	"iter"
	"slices"
	"sync/atomic"

	"github.com/waymark/waymark/resolver/internal/pmap"
)

// maxListed is the most children in a childSet's list.
const maxListed = 16

// A childSet is the children of one node. Most nodes have a few, which stand in a
// list. A set that outgrows the list has an index in its place, and keeps it.
type childSet struct {
	listed   *siblingNames // those of the list; out of date in a draft
	list     []*Node       // in order, unless the set is a draft
	index    *childIndex
	nextRank int64 // for the next child that is added

	// base is set only in a draft: a copy that an Editor may change in place until
	// it commits. It is the set that was copied.
	base *childSet
}

// A childIndex holds any number of children, and shares with its earlier versions
// all that an edit leaves alone.
type childIndex struct {
	byName  pmap.Map[*Node]
	aliases pmap.Map[aliasClaim]
	count   int
	sorted  atomic.Pointer[[]*Node] // filled in when first asked for
}

// noChildren stands for the set of a node that has none. It is never changed.
var noChildren = &childSet{listed: new(siblingNames)}

// get returns the child with this name, or nil.
func (s *childSet) get(name string) *Node {
	if s.index != nil {
		return s.index.byName.Get(name)
	}
	if i := s.find(name); i >= 0 {
		return s.list[i]
	}
	return nil
}

// find returns the place in the list of the child with this name, or -1.
func (s *childSet) find(name string) int {
	if s.isDraft() {
		return slices.IndexFunc(s.list, func(child *Node) bool { return child.name == name })
	}
	return s.listed.find(name)
}

// has reports whether this very node is in the set, and not just one of its name.
func (s *childSet) has(child *Node) bool {
	if s.index != nil {
		return s.index.byName.Get(child.name) == child
	}
	return slices.Contains(s.list, child)
}

// all yields the children in no particular order.
func (s *childSet) all() iter.Seq[*Node] {
	return func(yield func(*Node) bool) {
		if s.index != nil {
			s.index.byName.Values()(yield)
		} else {
			slices.Values(s.list)(yield)
		}
	}
}

// ordered returns the children in order. The slice is shared, and must not be changed.
func (s *childSet) ordered() []*Node {
	switch {
	case s.index != nil:
		return s.index.ordered()
	case s.isDraft():
		return slices.SortedFunc(slices.Values(s.list), compareSiblings)
	}
	return s.list
}

func (x *childIndex) ordered() []*Node {
	if sorted := x.sorted.Load(); sorted != nil {
		return *sorted
	}
	sorted := slices.AppendSeq(make([]*Node, 0, x.count), x.byName.Values())
	slices.SortFunc(sorted, compareSiblings)
	x.sorted.Store(&sorted)
	return sorted
}

// diffChildren reports both versions of each child that two sets do not share, in
// no particular order. A version is nil where the child is absent.
func diffChildren(before, after *childSet, report func(before, after *Node)) {
	if before.index != nil && after.index != nil {
		pmap.Diff(&before.index.byName, &after.index.byName, report)
		return
	}
	// One set is a short list, so nearly all of a large other one is a difference.
	for child := range before.all() {
		if !after.has(child) {
			report(child, after.get(child.name))
		}
	}
	for child := range after.all() {
		if !before.has(child) && before.get(child.name) == nil {
			report(nil, child)
		}
	}
}
