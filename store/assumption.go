package store

import "github.com/waymark/waymark/resolver"

// An effect is what a revision did to a node. The bits are stored.
type effect byte

const (
	edited    effect = 1 << iota // its properties changed
	reordered                    // its rank changed
	added                        // with all below it
	removed                      // with all below it

	addedOrRemoved = added | removed
	anyEffect      = edited | reordered | addedOrRemoved
)

// An assumption is that no revision since a change's base has had certain
// effects on a node, nor added or removed one of its ancestors.
type assumption struct {
	path    string
	effects effect
	below   bool // it covers the nodes below as well
}

func (op Set) assumes() []assumption {
	return []assumption{{path: op.Path, effects: edited | addedOrRemoved}}
}

func (op Move) assumes() []assumption {
	return []assumption{{path: op.Path, effects: anyEffect, below: true}, {path: op.To, effects: addedOrRemoved}}
}

func (op Delete) assumes() []assumption {
	return []assumption{{path: op.Path, effects: anyEffect, below: true}}
}

func (op Order) assumes() []assumption {
	children := make([]assumption, len(op.Names))
	for i, name := range op.Names {
		children[i] = assumption{path: resolver.Join(op.Path, name), effects: reordered | addedOrRemoved}
	}
	return children
}

func (op Graft) assumes() []assumption {
	return []assumption{{path: op.Path, effects: anyEffect, below: true}}
}
