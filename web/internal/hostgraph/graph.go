// Package hostgraph finds out which host redirects to which, and which serves what tree.
//
// It reads no rule. It asks the engine where a made-up page on each host leads,
// so every host has at most one arrow: to another host, or to a tree. Hosts
// whose arrows meet form a [Family], which can be drawn as an outline.
package hostgraph

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"sync/atomic"
	"time"
	"weak"

	"github.com/waymark/waymark/resolver"
)

const (
	anyPage = "any-page"
	// patience stops a slow pattern from being run for every host.
	patience = time.Second
	// strangerRounds bounds the hosts that are known only as targets, of which a pattern can make any number.
	strangerRounds = 2
)

// An Effect is what a host does with a request that no narrower rule takes.
type Effect string

// The effects. A tree has none, nor has a host that was not asked.
const (
	Serves    Effect = "serves"
	Redirects Effect = "redirects"
	HandsOver Effect = "hands-over" // to the rules of another host, unseen by the browser
	NoRule    Effect = "no-rule"
	Fails     Effect = "fails"
)

// A Node is a host or a tree.
type Node struct {
	Name     string `json:"origin"`            // or, of a tree, its path
	Path     string `json:"path,omitempty"`    // the map node that names the host, if one does
	Pattern  bool   `json:"pattern,omitempty"` // Name is only one of the hosts meant
	Effect   Effect `json:"effect,omitempty"`
	Target   string `json:"target,omitempty"` // another node's Name
	Status   int    `json:"status,omitempty"`
	Rule     string `json:"rule,omitempty"`     // the map node that has the effect
	HomeOnly bool   `json:"homeOnly,omitempty"` // the effect is that on "/"
}

// IsTree reports whether the node is a tree of pages.
func (n Node) IsTree() bool { return strings.HasPrefix(n.Name, "/") }

// A Graph is the hosts of one environment, and their targets. It is immutable.
type Graph struct {
	nodes   []Node  // the map tree's hosts come first
	hosts   int     // how many those are
	target  []int   // of each node, or -1
	sources [][]int // the nodes whose target each is
}

// Hosts returns the hosts that the map tree names, by origin. The slice is shared.
func (g *Graph) Hosts() []Node { return g.nodes[:g.hosts:g.hosts] }

// Survey asks about every host of an environment.
func Survey(r *resolver.Resolver) *Graph {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	hosts := r.Hosts()
	g := &Graph{hosts: len(hosts), nodes: make([]Node, len(hosts), 2*len(hosts))}
	index := make(map[string]int, 2*len(hosts))
	for i, host := range hosts {
		g.nodes[i], index[host.Origin] = Node{Name: host.Origin, Path: host.Path, Pattern: host.Pattern}, i
	}
	r = r.WithoutVanities()
	for round, i := 0, 0; round <= strangerRounds; round++ {
		for end := len(g.nodes); i < end && ctx.Err() == nil; i++ {
			if !g.nodes[i].IsTree() {
				g.nodes[i].ask(r)
			}
			target := g.nodes[i].Target
			if _, known := index[target]; !known && target != "" {
				index[target] = len(g.nodes)
				g.nodes = append(g.nodes, Node{Name: target})
			}
		}
	}
	g.target, g.sources = slices.Repeat([]int{-1}, len(g.nodes)), make([][]int, len(g.nodes))
	for i, node := range g.nodes {
		if target, ok := index[node.Target]; ok {
			g.target[i], g.sources[target] = target, append(g.sources[target], i)
		}
	}
	return g
}

// ask fills in the node's effect. Where no rule takes any page, or the page's
// name runs into the target's host, a redirect of the home page stands for the host.
func (n *Node) ask(r *resolver.Resolver) {
	home := *n
	if n.askFor(r, "/"+anyPage); n.Effect == NoRule || n.Effect == Redirects && strings.HasSuffix(n.Target, anyPage) {
		if home.askFor(r, "/"); home.Effect == Redirects && home.Target != home.Name {
			home.HomeOnly = true
			*n = home
		}
	}
}

func (n *Node) askFor(r *resolver.Resolver, path string) {
	n.Effect = Fails
	req, err := resolver.ParseRequest(n.Name + path)
	if err != nil {
		return
	}
	result, err := r.Resolve(req)
	if err != nil {
		return
	}
	if result.Source.Kind != resolver.FromRule {
		n.Effect = NoRule
		return
	}
	n.Rule = result.Source.Path
	if hop := steps(r, req, result, resolver.StepHop); len(hop) > 0 {
		n.Effect, n.Target = HandsOver, originOf(hop[0].Before, req)
	} else if result.Kind != resolver.Redirect {
		tree, _, _ := strings.Cut(result.Path, anyPage)
		n.Effect, n.Target = Serves, cmp.Or(strings.TrimSuffix(tree, "/"), "/")
	} else if location, err := r.Location(result, req); err == nil {
		n.Effect, n.Target, n.Status = Redirects, originOf(location, req), result.Status
	}
}

// steps returns the steps of one kind on a request's way from host to host
// inside the engine. A trace is dear, so it is made only if the first rule names a URL.
func steps(r *resolver.Resolver, req resolver.Request, result resolver.Result, kind resolver.StepKind) []resolver.Step {
	if !strings.Contains(r.Tree().Node(result.Source.Path).Props().Text(resolver.PropInternalRedirect), "://") {
		return nil
	}
	_, trace, _ := r.TraceResolve(req) // The caller has seen the error.
	return slices.DeleteFunc(trace, func(step resolver.Step) bool { return step.Kind != kind })
}

// originOf returns the origin that a link on the page at from leads to.
func originOf(link string, from resolver.Request) string {
	if strings.HasPrefix(link, "//") {
		link = from.Scheme + ":" + link
	}
	to, err := resolver.ParseRequest(link)
	if err != nil || strings.HasPrefix(link, "/") {
		return from.Origin()
	}
	return strings.ToLower(to.Origin())
}

// A Cache keeps the graph that was last asked for. Its zero value is empty,
// and it is safe for concurrent use.
type Cache struct{ last atomic.Pointer[cached] }

type cached struct {
	of    weak.Pointer[resolver.Resolver] // so that an old revision can be freed
	graph *Graph
}

// Survey is [Survey], at no cost for the same resolver again.
func (c *Cache) Survey(r *resolver.Resolver) *Graph {
	last := c.last.Load()
	if last == nil || last.of.Value() != r {
		last = &cached{weak.Make(r), Survey(r)}
		c.last.Store(last)
	}
	return last.graph
}
