package mirror

import (
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// A State is what Waymark remembers of the server. Methods return a changed copy.
type State struct {
	Base *resolver.Tree `json:"-"` // the server as it was last seen

	Server    string     `json:"server"` // its URL; empty before the first pull
	User      string     `json:"user"`   // the name under which it was read
	PulledAt  time.Time  `json:"pulledAt"`
	Scope     Scope      `json:"scope"`
	Conflicts []Conflict `json:"conflicts,omitempty"` // some may be settled: see [State.OpenConflicts]

	Unconfirmed Unconfirmed `json:"unconfirmed,omitempty"`
	Holds       []Hold      `json:"holds,omitempty"`
	Log         []Event     `json:"log,omitempty"` // the newest first
}

// A Scope is the parts of the tree that are kept in step.
type Scope struct {
	Roots       []string `json:"roots"` // of the pages; none lies within another
	MapLocation string   `json:"mapLocation"`
	Env         string   `json:"env"` // the environment that stands for the server
	// HasSettings says that the server's settings have been read. They are in
	// the base, in the environment's node.
	HasSettings bool `json:"hasSettings"`
}

// SettingsPath returns the path of the environment's node.
func (s Scope) SettingsPath() string { return resolver.Join(resolver.EnvironmentsPath, s.Env) }

// Holds reports whether a path lies in the map tree or below a root.
func (s Scope) Holds(path string) bool {
	isAbove := func(root string) bool { return resolver.Within(path, root) }
	return isAbove(s.MapLocation) || slices.ContainsFunc(s.Roots, isAbove)
}

// OutermostRoots returns the roots, sorted, without those that lie within another.
func OutermostRoots(roots []string) []string {
	var outermost []string
	for _, root := range slices.Sorted(slices.Values(roots)) {
		holdsRoot := func(other string) bool { return resolver.Within(root, other) }
		if !slices.ContainsFunc(outermost, holdsRoot) {
			outermost = append(outermost, root)
		}
	}
	return outermost
}

// Load returns the stored state. Before the first pull it has an empty base.
func Load(s *store.Store) (State, error) {
	stored, err := s.ServerCopy()
	if err != nil {
		return State{}, err
	}
	return Decode(stored)
}

// Decode returns the state that a stored copy holds.
func Decode(stored store.ServerCopy) (State, error) {
	state := State{Base: stored.Tree}
	if stored.Record == nil {
		return state, nil
	}
	if err := json.Unmarshal(stored.Record, &state); err != nil {
		return State{}, fmt.Errorf("the stored record of the server is damaged: %w", err)
	}
	return state, nil
}

// Save stores the state in one transaction.
func (s State) Save(to *store.Store) error {
	record, err := json.Marshal(s)
	if err != nil {
		return err
	}
	return to.SaveServerCopy(store.ServerCopy{Tree: s.Base, Record: record})
}
