// Package guard finds the URLs that a change of aliases and vanity paths would
// take from somebody else.
//
// It predicts nothing. From each changed value it works out the URLs that the
// value could bear on, and asks the engine where each leads before and after.
// A value bears on an address with any extension, so the extensions tried are
// those that could make a difference: the usual ones, those that rules mention,
// and those in the names of the pages that the address points among.
package guard

import (
	"context"
	"slices"
	"sync"

	"github.com/waymark/waymark/resolver"
)

// A Guard looks for takeovers, and remembers what it has read of each
// environment's rules. The zero value is ready, and safe for concurrent use.
type Guard struct {
	mu      sync.Mutex
	surveys map[string]*survey
}

// A Cause is an alias or vanity path that a change adds, removes or alters.
type Cause struct {
	Carrier, Prop, Value string
	Added                bool
}

// A Takeover is one URL that a change would take from a page or a redirect.
type Takeover struct {
	Cause       Cause
	URL         string
	Environment string
	Other       resolver.Source // who has it now; a page that does so by its name has no Kind
	Redirect    bool            // Other redirects the URL
	Dormant     bool            // Other claims the URL, though that has no effect today
}

// Find returns a takeover, or nil if there is none. The snapshots differ only in
// the aliases and vanity paths of pages; owns tells which resources are fair game.
func (g *Guard) Find(ctx context.Context, before, after *resolver.Snapshot, owns func(path string) bool) (*Takeover, error) {
	causes := changedValues(before.Tree(), after.Tree())
	if len(causes) == 0 {
		return nil, nil
	}
	s := &search{
		owns: owns, cancelled: ctx.Err, budget: maxProbes,
		folders: map[*resolver.Node]map[string][]string{}, claims: map[string]claims{},
	}
	var probers []*prober
	for r := range Resolvers(before) {
		next, err := after.Resolver(r.Name())
		if err != nil {
			return nil, err
		}
		probers = append(probers, &prober{search: s, before: r, after: next, survey: g.survey(r)})
	}
	for _, s.cause = range causes {
		for _, p := range probers {
			p.probeCause()
		}
		probers[0].findDormantClaim()
		if s.over() {
			break
		}
	}
	return s.takeover, s.err
}

func (g *Guard) survey(r *resolver.Resolver) *survey {
	g.mu.Lock()
	defer g.mu.Unlock()
	if s := g.surveys[r.Name()]; s != nil && s.version == versionOf(r) {
		return s
	}
	if g.surveys == nil {
		g.surveys = map[string]*survey{}
	}
	g.surveys[r.Name()] = newSurvey(r)
	return g.surveys[r.Name()]
}

func changedValues(before, after *resolver.Tree) []Cause {
	var causes []Cause
	for d := range resolver.Diff(before, after) {
		old, now := d.Before.Props(), d.After.Props()
		redirectChanged := old.Bool(resolver.PropRedirect) != now.Bool(resolver.PropRedirect) ||
			!slices.Equal(old.Texts(resolver.PropRedirectStatus), now.Texts(resolver.PropRedirectStatus))
		for _, prop := range []string{resolver.PropAlias, resolver.PropVanityPath} {
			had, has := old.Texts(prop), now.Texts(prop)
			for _, value := range has {
				if added := !slices.Contains(had, value); added || redirectChanged && prop == resolver.PropVanityPath {
					causes = append(causes, Cause{d.Path, prop, value, added})
				}
			}
			for _, value := range had {
				if !slices.Contains(has, value) {
					causes = append(causes, Cause{d.Path, prop, value, false})
				}
			}
		}
	}
	return causes
}
