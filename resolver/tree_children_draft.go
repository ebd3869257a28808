package resolver

import (
	"slices"

	"github.com/waymark/waymark/resolver/internal/pmap"
)

// newDraft returns a copy of the set that may be changed in place, until finish.
func (s *childSet) newDraft() *childSet {
	draft := new(*s)
	draft.base = s
	draft.list = slices.Clone(s.list)
	if old := s.index; old != nil {
		draft.index = &childIndex{byName: old.byName, aliases: old.aliases, count: old.count}
	}
	return draft
}

func (s *childSet) isDraft() bool { return s.base != nil }

// add gives a draft a child whose name is new.
func (s *childSet) add(owner *pmap.Owner, child *Node) {
	if len(s.list) == maxListed {
		s.moveToIndex(owner)
	}
	if s.index != nil {
		s.index.set(owner, child.name, child)
		s.index.count++
		return
	}
	s.list = append(s.list, child)
}

// replace puts child in the place of the draft's child of the same name.
func (s *childSet) replace(owner *pmap.Owner, child *Node) {
	if s.index != nil {
		s.index.set(owner, child.name, child)
		return
	}
	s.list[s.find(child.name)] = child
}

// remove takes a child, which must be there, out of a draft.
func (s *childSet) remove(owner *pmap.Owner, name string) {
	if s.index != nil {
		s.index.set(owner, name, nil)
		s.index.count--
		return
	}
	i := s.find(name)
	s.list = slices.Delete(s.list, i, i+1)
}

func (s *childSet) moveToIndex(owner *pmap.Owner) {
	s.index = &childIndex{count: len(s.list)}
	for _, child := range s.list {
		s.index.set(owner, child.name, child)
	}
	s.list = nil
	s.listed = noChildren.listed
}

func (x *childIndex) set(owner *pmap.Owner, name string, child *Node) {
	x.byName.Set(owner, name, child)
	x.forgetOrder()
}

func (x *childIndex) forgetOrder() {
	if x.sorted.Load() != nil {
		x.sorted.Store(nil)
	}
}

// finish makes a draft, and each draft below it, ready to be read and shared.
func (s *childSet) finish(owner *pmap.Owner, pool *siblingNamesPool) {
	var parents []*Node
	sameNames := true
	diffChildren(s.base, s, func(before, after *Node) {
		if after.childSet().isDraft() {
			after.children.finish(owner, pool)
			parents = append(parents, after)
		}
		sameNames = sameNames && standAlike(before, after)
	})
	// Siblings are packed one after another, which makes them neighbours in memory.
	for _, parent := range parents {
		s.replace(owner, packParent(parent))
	}

	slices.SortFunc(s.list, compareSiblings)
	if s.index == nil && !sameNames {
		s.listed = pool.get(s.list)
		if s.listed == nil {
			s.moveToIndex(owner)
		}
	}
	if s.index != nil {
		s.index.updateAliases(owner, s.base.index)
	}
	s.base = nil
}

// standAlike reports whether two versions of a child are both there, with the same
// place and aliases.
func standAlike(before, after *Node) bool {
	return before != nil && after != nil && before.rank == after.rank && slices.Equal(before.Aliases(), after.Aliases())
}

// A parentBlock is a node, its child set and the array of that set's list, in one
// allocation. A step down the tree then waits for memory once, not three times.
type parentBlock[Array any] struct {
	node     Node
	children childSet
	array    Array
}

// packParent returns a copy of a node with children, as part of a parentBlock. The
// lengths of the arrays make each block fill one of the allocator's size classes.
func packParent(node *Node) *Node {
	switch count := len(node.children.list); {
	case count <= 1:
		block := new(parentBlock[[1]*Node])
		return block.fill(node, block.array[:count])
	case count <= 5:
		block := new(parentBlock[[5]*Node])
		return block.fill(node, block.array[:count])
	case count <= 11:
		block := new(parentBlock[[11]*Node])
		return block.fill(node, block.array[:count])
	default:
		block := new(parentBlock[[maxListed]*Node])
		return block.fill(node, block.array[:count])
	}
}

// fill copies node into the block. list is a part of the block's array.
func (b *parentBlock[Array]) fill(node *Node, list []*Node) *Node {
	copy(list, node.children.list)
	b.children = *node.children
	b.children.list = slices.Clip(list)
	b.node = *node
	b.node.children = &b.children
	return &b.node
}
