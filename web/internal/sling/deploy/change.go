package deploy

import (
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/web/internal/sling/mirror"
)

// A Status says what becomes of a change.
type Status string

// The statuses of a change.
const (
	Planned Status = "planned"  // a dry run would send it
	Live    Status = "live"     // it was read back, and the affected URLs agree
	NotLive Status = "not-live" // it was sent, or may have been, and is not seen to work
	Held    Status = "held"     // it is not sent until somebody has acted
	LeftOut Status = "left-out" // a deploy never sends such a change
)

// A Change is one item that differs between Waymark and the server.
type Change struct {
	mirror.Item
	Before string `json:"before,omitempty"` // on the server, as [mirror.Item.Text] gives it
	After  string `json:"after,omitempty"`  // in Waymark
	Status Status `json:"status"`
	Reason string `json:"reason,omitempty"` // sentences, unless it is planned or live
}

// Pending returns the changes that are not live, as far as that can be told without
// asking the server, and with the reasons of the last deploy. The next may hold some of those that are planned here.
func Pending(state mirror.State, ours *resolver.Tree) []Change {
	changes := newPlanner(state, ours).changes()
	listed := map[mirror.Item]bool{}
	for _, change := range changes {
		listed[change.Item] = true
	}
	for _, write := range state.Unconfirmed {
		if !listed[write.Item] {
			reason := "It was sent, but is not seen to work yet. Deploy again."
			if write.Moved {
				reason = "Its page was moved on the server, which can lose it that way. A deploy checks, and writes it again if need be."
			}
			change := Change{Item: write.Item, After: write.Text(ours), Status: NotLive, Reason: reason}
			changes = append(changes, change)
		}
	}
	holds := map[mirror.Item]mirror.Hold{}
	for _, hold := range state.Holds {
		holds[hold.Item] = hold
	}
	for i, change := range changes {
		hold, ok := holds[change.Item]
		switch {
		case !ok || hold.Value != change.After || hold.Reason == conflictReason:
		case change.Status == Planned:
			changes[i].Status = Held
			changes[i].Reason = hold.Reason
		case change.Status == NotLive:
			changes[i].Reason = hold.Reason
		}
	}
	return changes
}
