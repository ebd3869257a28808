package mirror

import (
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// Unconfirmed is what deploys have begun to send, and have not yet seen live. It is
// saved before the first form goes out, since a kill or an outage can leave it
// unknown which forms arrived.
type Unconfirmed []Write

// A Write is an item that a deploy sends.
type Write struct {
	Item
	// Values are all that the deploy may have left in the item, as [Item.Value] gives
	// them. They are dropped once the server has been read again.
	Values []string `json:"values,omitempty"`
	URLs   []string `json:"urls,omitempty"` // those that have yet to agree
	// Moved says that no deploy has sent the item. Its page was moved on the server, whose
	// resolver may have lost it. The next deploy works out the URLs.
	Moved bool `json:"moved,omitempty"`
	// Stuck says that a deploy has tried all that it can, and the URLs still differ.
	Stuck bool `json:"stuck,omitempty"`
}

// AnyOrder stands in [Write.Values] for the orders between the forms of a long deploy. No node has this name.
const AnyOrder = "*"

// Value is [Item.Text], except that the names in an order can be told apart.
func (item Item) Value(tree *resolver.Tree) string {
	if item.Kind == RuleOrder {
		return strings.Join(childNames(tree.Node(item.Path)), "/")
	}
	return item.Text(tree)
}

// With adds a deploy's writes. One that replaces an earlier write takes over its URLs.
func (u Unconfirmed) With(writes []Write) Unconfirmed {
	all := slices.Clone(writes)
	position := map[Item]int{}
	for i, write := range all {
		position[write.Item] = i
	}
	for _, earlier := range u {
		i, isReplaced := position[earlier.Item]
		if !isReplaced {
			all = append(all, earlier)
			continue
		}
		urls := slices.Concat(all[i].URLs, earlier.URLs)
		slices.Sort(urls)
		all[i].URLs = slices.Compact(urls)
	}
	return all
}

// Items returns what the writes are to.
func (u Unconfirmed) Items() []Item {
	items := make([]Item, len(u))
	for i, write := range u {
		items[i] = write.Item
	}
	return items
}

// WithoutStuck returns the writes that a deploy may yet see live.
func (u Unconfirmed) WithoutStuck() Unconfirmed {
	return slices.DeleteFunc(slices.Clone(u), func(write Write) bool { return write.Stuck })
}

// after returns the writes with the paths that they have after some moves.
func (u Unconfirmed) after(moves []Move) Unconfirmed {
	u = slices.Clone(u)
	for i := range u {
		u[i].Path = afterMoves(u[i].Path, moves)
	}
	return u
}

// hasArrived reports whether the server holds a value that the write may have left.
func (w Write) hasArrived(theirs *resolver.Tree) bool {
	if w.Kind != RuleOrder {
		return slices.Contains(w.Values, w.Value(theirs))
	}
	folder := theirs.Node(w.Path)
	return slices.ContainsFunc(w.Values, func(order string) bool {
		return order == AnyOrder || standInOrder(folder, strings.Split(order, "/"))
	})
}

// AdoptOwnWrites brings into the base what an unfinished deploy has left on the server,
// so that it does not pass for somebody else's change. Of the server, theirs has
// to hold the written nodes that lie in the scope.
func (s State) AdoptOwnWrites(theirs *resolver.Tree, scope Scope) (State, error) {
	var arrived []Item
	s.Unconfirmed = slices.Clone(s.Unconfirmed)
	for i, write := range s.Unconfirmed {
		if !scope.Holds(write.Path) {
			continue
		}
		if write.hasArrived(theirs) {
			arrived = append(arrived, write.Item)
		}
		s.Unconfirmed[i].Values = nil // From here on, such a value is somebody else's.
	}
	return s.Adopt(arrived, theirs)
}

// Adopt makes some items in the base as they are on the server, and leaves the server's
// other changes for a pull to find. A new rule comes after the one that it follows there.
func (s State) Adopt(items []Item, theirs *resolver.Tree) (State, error) {
	before := s.Base
	var ops []store.Op
	leaders := map[string]*resolver.Tree{} // for each folder to put in order, whose order counts
	for _, item := range items {
		if item.Kind == RuleOrder {
			leaders[item.Path] = theirs
			continue
		}
		ops = append(ops, item.CopyNodeOps(theirs, before)...)
		folder, _ := resolver.Split(item.Path)
		if item.Kind == Rule && before.Node(item.Path) == nil && leaders[folder] == nil {
			leaders[folder] = before
		}
	}
	base, err := store.Apply(before, ops)
	if err != nil {
		return State{}, err
	}

	ops = nil
	for folder, leader := range leaders {
		follower := theirs
		if leader == theirs {
			follower = base
		}
		if node := base.Node(folder); node != nil {
			ops = append(ops, orderOp(folder, node, interleave(leader.Node(folder), follower.Node(folder))))
		}
	}
	s.Base, err = store.Apply(base, ops)
	return s, err
}
