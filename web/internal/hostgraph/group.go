package hostgraph

import (
	"cmp"
	"context"
	"slices"

	"github.com/waymark/waymark/resolver"
)

// A Group is nodes that are joined by their targets, in the order of an indented
// list: each stands below its target. Only the first can have itself or a later
// one as its target, which closes a cycle.
type Group []Member

// A Member is a node's row in its group.
type Member struct {
	Node
	Depth   int
	To      int    // the index of its target in the group, or -1 if that is not shown
	LeftOut int    // how many of the hosts that point at it are not shown
	Loop    string // a URL of the host that never arrives, if one was found
	Chosen  bool   // it is the host that [Graph.Around] was asked about
}

// All returns every group: those with loops first, and then the largest.
func (g *Graph) All(r *resolver.Resolver) []Group {
	remaining := make(map[int]bool, len(g.nodes))
	for i := range g.nodes {
		remaining[i] = true
	}
	var groups []Group
	for i := range g.nodes {
		if remaining[i] {
			groups = append(groups, g.takeGroup(remaining, i, none))
		}
	}
	markLoops(r, groups...)
	slices.SortStableFunc(groups, func(a, b Group) int { return cmp.Or(b.loops()-a.loops(), len(b)-len(a)) })
	return groups
}

// Around returns up to limit nodes near the host whose map node is at or above
// path, or nil if there is no such host.
func (g *Graph) Around(r *resolver.Resolver, path string, limit int) Group {
	chosen := slices.IndexFunc(g.Hosts(), func(n Node) bool { return resolver.Within(path, n.Path) })
	if chosen < 0 {
		return nil
	}
	var near []int
	isNear := map[int]bool{}
	add := func(node int) bool {
		if node == none || isNear[node] || len(near) >= limit {
			return false
		}
		near = append(near, node)
		isNear[node] = true
		return true
	}
	// Where the host leads matters most. The room that is left goes to what leads there.
	node := chosen
	for add(node) {
		node = g.target[node]
	}
	for i := 0; i < len(near); i++ { // near grows as it is read.
		for _, source := range g.sources[near[i]] {
			add(source)
		}
	}
	group := g.takeGroup(isNear, chosen, chosen)
	markLoops(r, group)
	return group
}

// takeGroup returns the group that a node forms with the remaining nodes, and
// deletes its members from remaining.
func (g *Graph) takeGroup(remaining map[int]bool, node, chosen int) Group {
	// The first member is where the chain of targets ends, or comes back on itself.
	first := node
	visited := map[int]bool{}
	for remaining[g.target[first]] && !visited[first] {
		visited[first] = true
		first = g.target[first]
	}

	var group Group
	var add func(node, depth, targetRow int)
	add = func(node, depth, targetRow int) {
		delete(remaining, node)
		row := len(group)
		group = append(group, Member{Node: g.nodes[node], Depth: depth, To: targetRow, Chosen: node == chosen})
		for _, source := range g.sources[node] {
			switch {
			case remaining[source]:
				add(source, depth+1, row)
			case source == first:
				group[0].To = row
			default:
				group[row].LeftOut++
			}
		}
	}
	add(first, 0, none)
	return group
}

// loops counts the members that have a loop.
func (group Group) loops() (n int) {
	for _, member := range group {
		if member.Loop != "" {
			n++
		}
	}
	return n
}

// markLoops sets each host's Loop, as far as timeLimit allows.
func markLoops(r *resolver.Resolver, groups ...Group) {
	ctx, cancel := context.WithTimeout(context.Background(), timeLimit)
	defer cancel()
	for _, group := range groups {
		for i, member := range group {
			if !member.IsTree() && ctx.Err() == nil {
				group[i].Loop = member.FindLoop(r)
			}
		}
	}
}
