package hostgraph

import (
	"sync/atomic"
	"weak"

	"github.com/waymark/waymark/resolver"
)

// A Cache keeps the graph that was last asked for. Its zero value is empty,
// and it is safe for concurrent use.
type Cache struct{ last atomic.Pointer[cacheEntry] }

type cacheEntry struct {
	resolver weak.Pointer[resolver.Resolver] // weak, so that an old revision can be freed
	graph    *Graph
}

// Graph is [Build], at no cost for the same resolver again.
func (c *Cache) Graph(r *resolver.Resolver) *Graph {
	last := c.last.Load()
	if last == nil || last.resolver.Value() != r {
		last = &cacheEntry{resolver: weak.Make(r), graph: Build(r)}
		c.last.Store(last)
	}
	return last.graph
}
