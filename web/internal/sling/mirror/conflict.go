package mirror

import (
	"slices"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// A Conflict marks an item that was changed both here and on the server. The two
// values are in ours and in the base.
type Conflict struct {
	Item
	Was string `json:"was,omitempty"` // the value before either change, as [Item.Text] gives it
}

// OpenConflicts returns the conflicts that no edit has settled since.
func (s State) OpenConflicts(ours *resolver.Tree) []Conflict {
	isSettled := func(c Conflict) bool { return !c.Differs(s.Base, ours) }
	return slices.DeleteFunc(slices.Clone(s.Conflicts), isSettled)
}

// KeepOurs takes the mark off an item, so that the next deploy sends it.
func (s State) KeepOurs(item Item) State {
	s.Conflicts = slices.DeleteFunc(slices.Clone(s.Conflicts), func(c Conflict) bool { return c.Item == item })
	return s
}

// TakeServers returns the ops that make an item in ours as it is on the server. Once
// they are saved, call [State.KeepOurs], or a later edit of the item would be held.
// A node whose ancestor was deleted here comes back with that ancestor.
func (s State) TakeServers(item Item, ours *resolver.Tree) []store.Op {
	for item.Kind == Rule || item.Kind == Page {
		parent, _ := resolver.Split(item.Path)
		if s.Base.Node(item.Path) == nil || ours.Node(parent) != nil || !s.Scope.Holds(parent) {
			break
		}
		item.Path = parent
	}
	return item.CopyOps(s.Base, ours)
}
