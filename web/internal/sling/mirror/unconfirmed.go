package mirror

import (
	"slices"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// Unconfirmed is what a deploy has begun to send, and has not yet seen live. It is
// saved before the first form goes out, since a kill or an outage can leave it
// unknown which forms arrived.
type Unconfirmed struct {
	Writes []Write  `json:"writes,omitempty"` // parents before children
	URLs   []string `json:"urls,omitempty"`   // those whose answers the writes change
}

// A Write is an item that a deploy sends.
type Write struct {
	Item
	// Values are all that the deploy may have left in the item, as [Item.Text] gives them.
	Values []string `json:"values,omitempty"`
}

// With adds a deploy's writes and URLs to those of earlier ones.
func (u Unconfirmed) With(writes []Write, urls []string) Unconfirmed {
	var all Unconfirmed
	position := map[Item]int{}
	for _, write := range writes {
		if i, ok := position[write.Item]; ok {
			all.Writes[i].Values = slices.Concat(all.Writes[i].Values, write.Values)
			continue
		}
		position[write.Item] = len(all.Writes)
		all.Writes = append(all.Writes, write)
	}
	for _, earlier := range u.Writes {
		if _, ok := position[earlier.Item]; !ok {
			all.Writes = append(all.Writes, earlier)
		}
	}
	all.URLs = slices.Compact(slices.Sorted(slices.Values(slices.Concat(u.URLs, urls))))
	return all
}

// IsEmpty reports whether every deploy has been seen through.
func (u Unconfirmed) IsEmpty() bool { return len(u.Writes) == 0 && len(u.URLs) == 0 }

// AdoptOwnWrites brings into the base what an unfinished deploy has left on the server,
// so that it does not pass for somebody else's change. Of the server, theirs has
// to hold the nodes for which wasRead is true.
func (s State) AdoptOwnWrites(theirs *resolver.Tree, wasRead func(path string) bool) (State, error) {
	writes := slices.Clone(s.Unconfirmed.Writes)
	for i, write := range writes {
		if write.Values == nil || !wasRead(write.Path) {
			continue
		}
		writes[i].Values = nil // From here on, such a value is somebody else's.
		isOwn := write.Kind == RuleOrder || slices.Contains(write.Values, write.Text(theirs))
		if !isOwn {
			continue
		}
		var err error
		if s.Base, err = store.Apply(s.Base, write.CopyNodeOps(theirs, s.Base)); err != nil {
			return State{}, err
		}
	}
	s.Unconfirmed.Writes = writes
	return s, nil
}
