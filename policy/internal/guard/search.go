package guard

import (
	"context"
	"slices"
	"strings"
	"sync"

	"github.com/waymark/waymark/policy/internal/reserved"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// What the calls to the engine cost, in about a microsecond each for a short path.
// Counting these, and not the time, gives a change the same answer on a busy server.
const (
	resolveCost   = 1
	traceCost     = 8
	formsCost     = 20
	addressesCost = 20
	publicCost    = 60

	// maxCost is the budget for one change.
	maxCost = 1_500_000
)

// unknownName is a name that nobody's page or rule has. It stands for all those
// that are not tried one by one.
const unknownName = "zqxj"

// A search is the state of one call to [Guard.Find].
type search struct {
	owns      func(path string) bool
	reserved  reserved.List
	cancelled func() error
	budget    int

	environments []*envSearch // what inEnvironments has returned

	cause    Cause // the value that is being looked into
	takeover *Takeover
	unloaded *Takeover // the first of that kind, which does not end the search
	err      error
}

func newSearch(ctx context.Context, before *resolver.Snapshot, owns func(path string) bool) *search {
	return &search{
		owns:      owns,
		reserved:  reserved.Read(before.Tree()),
		cancelled: ctx.Err,
		budget:    maxCost,
	}
}

// done reports whether the search has found a takeover, or has failed.
func (s *search) done() bool { return s.takeover != nil || s.err != nil }

// spend pays for one call to the engine about a path, and reports whether to make it.
// Once the search is done it always says no, which ends every loop quickly.
func (s *search) spend(cost int, path string) bool {
	if s.done() {
		return false
	}
	// The engine reads a path once, and looks it up again at each of its dots.
	s.budget -= cost * (1 + len(path)/128 + strings.Count(path, ".")/8)
	if s.budget < 0 {
		s.err = errTooLarge()
		return false
	}
	s.err = s.cancelled()
	return s.err == nil
}

func errTooLarge() error {
	return store.Errorf(store.TooLarge, "this change affects too many URLs to check at once: split it up, or ask an admin")
}

// An envSearch is the part of a search that is within one environment. Its
// compare methods return nothing: they leave what they find in the search.
type envSearch struct {
	*search
	before, after *resolver.Resolver
	hostCount     func() int // how many hosts it knows
	targets       *targetIndex
	managed       []resolver.ManagedRedirect

	probes     map[resolver.Request]route // the cache of cachedRouteOf
	freeRoutes map[routeKey]bool          // those of the current address that lead to nothing
}

// inEnvironments returns a part of the search for each environment that both snapshots have.
func (s *search) inEnvironments(before, after *resolver.Snapshot) []*envSearch {
	for r := range Resolvers(before) {
		next, err := after.Resolver(r.Name())
		if err != nil {
			continue
		}
		s.environments = append(s.environments, &envSearch{
			search:     s,
			before:     r,
			after:      next,
			hostCount:  sync.OnceValue(func() int { return len(r.Hosts()) }),
			probes:     map[resolver.Request]route{},
			freeRoutes: map[routeKey]bool{},
		})
	}
	return s.environments
}

// compareAffectedURLs compares every URL that the current cause could affect.
func (s *envSearch) compareAffectedURLs() {
	if s.cause.isAlias() {
		s.compareAliasURLs()
	} else {
		s.compareVanityURLs()
	}
	s.compareManagedSamples()
}

// findOtherClaim ends the search if the cause is a new value that somebody else
// has a claim to. It would take a URL as soon as the rules let it through.
func (s *envSearch) findOtherClaim() {
	if s.done() || !s.cause.Added {
		return
	}
	if s.cause.isAlias() {
		s.findOtherAliasClaim()
	} else {
		s.findOtherVanityClaim()
	}
}

// compareForms compares all the ways to ask for an address that r tells apart.
func (s *envSearch) compareForms(r *resolver.Resolver, address resolver.Request) {
	if !s.spend(formsCost, address.Path) {
		return
	}
	clear(s.freeRoutes)
	for req := range r.Forms(address) {
		s.compare(req)
		if s.done() {
			return
		}
	}
}

// compare ends the search if a request shows a takeover. A trailing slash gets past
// vanity paths and many rules, but not past an alias, so for an alias that is tried too.
func (s *envSearch) compare(req resolver.Request) {
	s.compareExactly(req)
	if s.cause.isAlias() && !strings.HasSuffix(req.Path, "/") {
		s.compareExactly(withSuffix(req, "/"))
	}
}

// compareExactly ends the search if this very request would lead elsewhere after
// the change, and is neither the author's nor free.
func (s *envSearch) compareExactly(req resolver.Request) {
	if !s.spend(2*resolveCost, req.Path) {
		return
	}
	before, err := s.before.Resolve(req)
	if err != nil {
		return
	}
	after, err := s.after.Resolve(req)
	if err == nil && sameDestination(&before, &after) {
		return
	}
	if s.isForOtherEnvironment(req, &before) {
		return
	}
	s.findManagedRedirect(req)

	isHeld := before.Kind == resolver.Found || before.Kind == resolver.Redirect
	switch {
	case !isHeld:
		s.compareUnheld(req, &before)
	case before.Kind == resolver.Found && s.owns(before.Path):
		// The page may be only the fallback for something that Waymark does not hold.
		if !s.cause.isAlias() && s.cause.Added {
			s.compareUnheld(req, &before)
		}
	default:
		s.compareHeld(req, &before)
	}
}

// compareHeld ends the search with the page or redirect that would lose a request.
func (s *envSearch) compareHeld(req resolver.Request, before *resolver.Result) {
	if !s.spend(traceCost, req.Path) {
		return
	}
	other := DecidingSource(s.before, req)
	if other.Kind == resolver.FromVanity && s.owns(other.Path) {
		return // Authors may change what their own vanity paths do.
	}
	kind := OfPage
	if before.Kind == resolver.Redirect {
		kind = OfRedirect
	}
	s.report(Takeover{Kind: kind, URL: req.URL(), Other: other})
}

// isForOtherEnvironment reports whether a request is to a host that only other
// environments serve, so that nobody sends it to this one.
func (s *envSearch) isForOtherEnvironment(req resolver.Request, before *resolver.Result) bool {
	if s.cause.isAlias() || before.Source.Kind == resolver.FromRule {
		return false
	}
	origin := req.Origin()
	if _, isOwn := s.before.Host(origin); isOwn || origin == LocalOrigin {
		return false
	}
	return slices.ContainsFunc(s.environments, func(other *envSearch) bool {
		_, known := other.before.Host(origin)
		return known
	})
}

func sameDestination(a, b *resolver.Result) bool {
	sameResource := a.Path == b.Path && a.PathInfo == b.PathInfo
	sameRedirect := a.Target == b.Target && a.Status == b.Status
	return a.Kind == b.Kind && sameResource && sameRedirect
}

// report ends the search with a takeover by the current cause, unless it is done already.
func (s *envSearch) report(takeover Takeover) {
	if s.done() {
		return
	}
	s.takeover = s.completed(takeover)
}

// completed fills in what a takeover by the current cause has in this environment.
func (s *envSearch) completed(takeover Takeover) *Takeover {
	takeover.Cause = s.cause
	takeover.Environment = s.before.Name()
	return new(s.inPublicForm(takeover))
}
