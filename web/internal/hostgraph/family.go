package hostgraph

import (
	"cmp"
	"context"
	"slices"

	"github.com/waymark/waymark/resolver"
)

// A Family is nodes whose arrows meet, as an outline: each stands below its
// target. Only the first can point down, at itself or at a later one, closing a circle.
type Family []Member

// A Member is a node's place in its family.
type Member struct {
	Node
	Depth   int
	To      int    // the place of its target, or -1 if that is not shown
	LeftOut int    // how many of the hosts that point at it are not shown
	Loop    string // a URL of the host's that never arrives, if one was found
	Chosen  bool
}

// All returns every family: those with loops first, and then the largest.
func (g *Graph) All(r *resolver.Resolver) []Family {
	shown := make(map[int]bool, len(g.nodes))
	for i := range g.nodes {
		shown[i] = true
	}
	var families []Family
	for i := range g.nodes {
		if shown[i] {
			families = append(families, g.take(shown, i, -1))
		}
	}
	markLoops(r, families...)
	slices.SortStableFunc(families, func(a, b Family) int { return cmp.Or(b.loops()-a.loops(), len(b)-len(a)) })
	return families
}

// Around returns up to limit nodes near the host that a map node names, or nil if it names none.
func (g *Graph) Around(r *resolver.Resolver, path string, limit int) Family {
	chosen := slices.IndexFunc(g.Hosts(), func(n Node) bool { return resolver.Within(path, n.Path) })
	if chosen < 0 {
		return nil
	}
	// Where the host leads matters most; the room that is left goes to what leads there.
	var near []int
	shown := map[int]bool{}
	for i := chosen; i >= 0 && !shown[i] && len(near) < limit; i = g.target[i] {
		near, shown[i] = append(near, i), true
	}
	for at := 0; at < len(near); at++ {
		for _, source := range g.sources[near[at]] {
			if len(near) < limit && !shown[source] {
				near, shown[source] = append(near, source), true
			}
		}
	}
	family := g.take(shown, chosen, chosen)
	markLoops(r, family)
	return family
}

// take removes a node's family from shown, and returns it.
func (g *Graph) take(shown map[int]bool, node, chosen int) Family {
	head, passed := node, map[int]bool{}
	for ; shown[g.target[head]] && !passed[head]; head = g.target[head] {
		passed[head] = true
	}
	var family Family
	var add func(i, depth, to int)
	add = func(i, depth, to int) {
		delete(shown, i)
		place := len(family)
		family = append(family, Member{Node: g.nodes[i], Depth: depth, To: to, Chosen: i == chosen})
		for _, source := range g.sources[i] {
			switch {
			case shown[source]:
				add(source, depth+1, place)
			case source == head:
				family[0].To = place
			default:
				family[place].LeftOut++
			}
		}
	}
	add(head, 0, -1)
	return family
}

func (f Family) loops() (n int) {
	for _, member := range f {
		if member.Loop != "" {
			n++
		}
	}
	return n
}

func markLoops(r *resolver.Resolver, families ...Family) {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	for _, family := range families {
		for i, member := range family {
			if !member.IsTree() && ctx.Err() == nil {
				family[i].Loop = member.FindLoop(r)
			}
		}
	}
}

// FindLoop returns a URL of the host's that never arrives, or "". A circle of hosts need
// not be a loop, since a redirect may change the path, and a loop need not show as a circle.
func (n Node) FindLoop(r *resolver.Resolver) string {
	for _, url := range []string{n.Name + "/", n.Name + "/" + anyPage} {
		req, err := resolver.ParseRequest(url)
		if err != nil {
			continue
		}
		journey := r.Follow(req)
		if last := journey.Last(); journey.Loop || len(steps(r, last.Request, last.Result, resolver.StepLoop)) > 0 {
			return url
		}
	}
	return ""
}
