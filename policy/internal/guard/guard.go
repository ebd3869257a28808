package guard

import (
	"context"
	"iter"
	"sync"

	"github.com/waymark/waymark/resolver"
)

// A Guard looks for takeovers, and caches what it has read of each environment's
// rules. The zero value is ready, and safe for concurrent use.
type Guard struct {
	mutex   sync.Mutex
	indexes map[string]*ruleIndex // by environment
}

// A Takeover is one URL that a change would take from a page or a redirect.
type Takeover struct {
	Cause       Cause
	URL         string
	Environment string
	Other       resolver.Source // who has the URL; a page that has it by its name has no Kind
	Redirect    bool            // Other redirects the URL
	ClaimOnly   bool            // Other has the same name, alias or vanity path, though no URL changes yet
}

// Find returns the first takeover that it finds, or nil if there is none. The
// snapshots may differ only in the aliases and vanity paths of pages. Taking a URL
// from a resource for which owns returns true is no takeover.
func (g *Guard) Find(
	ctx context.Context, before, after *resolver.Snapshot, owns func(path string) bool,
) (*Takeover, error) {
	causes := listCauses(before.Tree(), after.Tree())
	if len(causes) == 0 {
		return nil, nil
	}

	shared := newSearch(ctx, owns)
	var environments []*envSearch
	for r := range Resolvers(before) {
		next, err := after.Resolver(r.Name())
		if err != nil {
			return nil, err
		}
		environments = append(environments, &envSearch{search: shared, before: r, after: next, rules: g.indexOf(r)})
	}

	for _, cause := range causes {
		shared.cause = cause
		for _, environment := range environments {
			environment.compareAffectedURLs()
		}
		// Claims are in the tree, which all environments share, so one look is enough.
		environments[0].findOtherClaim()
		if shared.done() {
			break
		}
	}
	return shared.takeover, shared.err
}

// indexOf returns the index of an environment's rules, and builds it if they have changed.
func (g *Guard) indexOf(r *resolver.Resolver) *ruleIndex {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	if index := g.indexes[r.Name()]; index != nil && index.version == versionOf(r) {
		return index
	}
	if g.indexes == nil {
		g.indexes = map[string]*ruleIndex{}
	}
	index := newRuleIndex(r)
	g.indexes[r.Name()] = index
	return index
}

// Resolvers yields the resolver of each environment, the default first.
func Resolvers(snapshot *resolver.Snapshot) iter.Seq[*resolver.Resolver] {
	return func(yield func(*resolver.Resolver) bool) {
		for _, name := range snapshot.Environments() {
			r, err := snapshot.Resolver(name)
			if err != nil {
				continue
			}
			if !yield(r) {
				return
			}
		}
	}
}
