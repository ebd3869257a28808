package usage

import (
	"sync"

	"github.com/waymark/waymark/resolver"
)

// An Index remembers where the last tree that it saw has aliases. Only the first
// tree is walked; a later one costs what changed. The zero value is ready, and
// safe for concurrent use.
type Index struct {
	mu      sync.Mutex
	tree    *resolver.Tree
	aliases map[string][]string // by path
}

func (x *Index) appendAliases(sources []resolver.Source, tree *resolver.Tree) []resolver.Source {
	x.mu.Lock()
	defer x.mu.Unlock()
	x.advance(tree)
	for path, aliases := range x.aliases {
		for _, alias := range aliases {
			sources = append(sources, resolver.Source{Kind: resolver.FromAlias, Path: path, Text: alias})
		}
	}
	return sources
}

func (x *Index) advance(tree *resolver.Tree) {
	if x.aliases == nil {
		x.aliases = map[string][]string{}
		for path, node := range tree.Walk("/") {
			x.note(path, node)
		}
	} else {
		for d := range resolver.Diff(x.tree, tree) {
			page := resolver.PageOf(d.Path)
			x.note(page, tree.Node(page))
		}
	}
	x.tree = tree
}

func (x *Index) note(path string, node *resolver.Node) {
	if aliases := node.Aliases(); len(aliases) > 0 {
		x.aliases[path] = aliases
	} else {
		delete(x.aliases, path)
	}
}
