package usage

import (
	"sync"

	"github.com/waymark/waymark/resolver"
)

// An Index remembers the aliases of the last tree that it saw. Only the first
// tree is walked; for a later one, it reads what changed. The zero value is
// ready, and safe for concurrent use.
type Index struct {
	mu      sync.Mutex
	tree    *resolver.Tree
	aliases map[string][]string // by path; nil until the first tree
}

// appendAliases appends a source for each alias in tree, in no order.
func (x *Index) appendAliases(sources []resolver.Source, tree *resolver.Tree) []resolver.Source {
	x.mu.Lock()
	defer x.mu.Unlock()
	x.update(tree)
	for path, aliases := range x.aliases {
		for _, alias := range aliases {
			sources = append(sources, resolver.Source{Kind: resolver.FromAlias, Path: path, Text: alias})
		}
	}
	return sources
}

// update makes the index describe tree.
func (x *Index) update(tree *resolver.Tree) {
	if x.aliases == nil {
		x.aliases = map[string][]string{}
		for path, node := range tree.Walk("/") {
			x.record(path, node)
		}
	} else {
		for d := range resolver.Diff(x.tree, tree) {
			page := resolver.PageOf(d.Path) // An alias on jcr:content is its page's.
			x.record(page, tree.Node(page))
		}
	}
	x.tree = tree
}

// record keeps the aliases of the node at path, which is nil if it is gone.
func (x *Index) record(path string, node *resolver.Node) {
	if aliases := node.Aliases(); len(aliases) > 0 {
		x.aliases[path] = aliases
	} else {
		delete(x.aliases, path)
	}
}
