package mirror

import (
	"slices"
	"time"
)

// maxEvents is how many pulls and deploys the log keeps.
const maxEvents = 50

// MaxEventItems is how many of a deploy's items its entry in the log names.
const MaxEventItems = 200

// An EventKind says what an [Event] was.
type EventKind string

// The kinds of event.
const (
	Pulled   EventKind = "pulled"
	Deployed EventKind = "deployed"
)

// An Event is a pull or a deploy that changed something.
type Event struct {
	Kind    EventKind `json:"kind"`
	Time    time.Time `json:"time"`
	User    string    `json:"user"`
	Summary string    `json:"summary"` // sentences
	Failed  bool      `json:"failed,omitempty"`
	// Revision is the one that a pull made, or that a deploy sent.
	Revision uint64 `json:"revision"`

	Items []Item `json:"items,omitempty"` // the first that a deploy sent
	// LostURLs are the first of the LostCount URLs that stopped working with a pull.
	LostURLs  []LostURL `json:"lostUrls,omitempty"`
	LostCount int       `json:"lostCount,omitempty"`
}

// A LostURL is a URL that a change on the server has broken.
type LostURL struct {
	URL     string `json:"url"`
	Page    string `json:"page,omitempty"`    // where it led
	MovedTo string `json:"movedTo,omitempty"` // where that page is now, if it was moved
}

// WithEvent returns the state with an event at the front of its log.
func (s State) WithEvent(event Event) State {
	s.Log = slices.Concat([]Event{event}, s.Log[:min(len(s.Log), maxEvents-1)])
	return s
}

// A Hold is why the last deploy did not make an item live. It lapses when the item is edited again.
type Hold struct {
	Item
	Value  string `json:"value"` // ours at the time, as [Item.Text] gives it
	Reason string `json:"reason"`
}
