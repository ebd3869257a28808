package policy

import (
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// CheckOps returns the error that [Policy.Apply] gives if the user may not make
// these operations on the tree, or may make none at all. It looks at no value, so
// it is cheap enough for each operation of a change that is still being read.
func (r Rights) CheckOps(tree *resolver.Tree, ops ...store.Op) error {
	return r.authorise(Change{Ops: ops}, tree)
}
