package guard

import (
	"context"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// maxEngineCalls bounds the time for which one change holds the writer lock.
const maxEngineCalls = 1_000_000

// unknownName is a name, and an extension, that nobody's page or rule has. It
// stands for all those that are not tried one by one.
const unknownName = "zq-x"

// A search is the state of one call to [Guard.Find].
type search struct {
	owns      func(path string) bool
	cancelled func() error
	callsLeft int

	dottedNames  map[*resolver.Node]map[string][]string // the cache of dottedNamesIn
	vanityClaims map[string]vanityClaims                // the cache of claimsTo

	cause    Cause // the value that is being looked into
	takeover *Takeover
	err      error
}

func newSearch(ctx context.Context, owns func(path string) bool) *search {
	return &search{
		owns:         owns,
		cancelled:    ctx.Err,
		callsLeft:    maxEngineCalls,
		dottedNames:  map[*resolver.Node]map[string][]string{},
		vanityClaims: map[string]vanityClaims{},
	}
}

// done reports whether the search has found a takeover, or has failed.
func (s *search) done() bool { return s.takeover != nil || s.err != nil }

// mayCallEngine counts one call to the engine, and reports whether to make it.
// Once the search is done it always says no, which ends every loop quickly.
func (s *search) mayCallEngine() bool {
	if s.done() {
		return false
	}
	if s.callsLeft == 0 {
		s.err = store.Errorf(store.TooLarge,
			"this change affects too many URLs to check at once: split it up, or ask an admin")
		return false
	}
	s.callsLeft--
	s.err = s.cancelled()
	return s.err == nil
}

// An envSearch is the part of a search that is within one environment. Its
// compare methods return nothing: they leave what they find in the search.
type envSearch struct {
	*search
	before, after *resolver.Resolver
	rules         *ruleIndex
}

// compareAffectedURLs compares every URL that the current cause could affect.
func (s *envSearch) compareAffectedURLs() {
	if s.cause.isAlias() {
		s.compareAliasURLs()
	} else {
		s.compareVanityURLs()
	}
}

// findOtherClaim ends the search if the cause is a new value that somebody else's
// page has too. It would take a URL as soon as the rules let it through.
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

// compare ends the search if a request shows a takeover. A trailing slash gets past
// vanity paths and many rules, but not past an alias, so for an alias that is tried too.
func (s *envSearch) compare(req resolver.Request) {
	s.compareExactly(req)
	if s.cause.isAlias() && !strings.HasSuffix(req.Path, "/") {
		s.compareExactly(withSuffix(req, "/"))
	}
}

// compareExactly ends the search if this very request is somebody else's, and
// would lead elsewhere after the change.
func (s *envSearch) compareExactly(req resolver.Request) {
	if !s.mayCallEngine() {
		return
	}
	before, err := s.before.Resolve(req)
	if err != nil {
		return
	}
	redirects := before.Kind == resolver.Redirect
	opensOthersPage := before.Kind == resolver.Found && !s.owns(before.Path)
	if !redirects && !opensOthersPage {
		return
	}
	after, err := s.after.Resolve(req)
	if err == nil && sameDestination(&before, &after) {
		return
	}
	other := DecidingSource(s.before, req)
	if other.Kind == resolver.FromVanity && s.owns(other.Path) {
		return // Authors may change what their own vanity paths do.
	}
	s.report(Takeover{URL: req.URL(), Other: other, Redirect: redirects})
}

func sameDestination(a, b *resolver.Result) bool {
	sameResource := a.Path == b.Path && a.PathInfo == b.PathInfo
	sameRedirect := a.Target == b.Target && a.Status == b.Status
	return a.Kind == b.Kind && sameResource && sameRedirect
}

// report ends the search with a takeover by the current cause.
func (s *envSearch) report(takeover Takeover) {
	takeover.Cause = s.cause
	takeover.Environment = s.before.Name()
	s.takeover = &takeover
}

// traceBefore follows a request before the change. It returns the requests that
// rules hand it on to, and the paths that are then looked up, as far as the first hit.
func (s *envSearch) traceBefore(req resolver.Request) (hops []resolver.Request, lookedUp []string) {
	if !s.mayCallEngine() {
		return nil, nil
	}
	_, trace, _ := s.before.TraceResolve(req)
	for _, step := range trace {
		switch step.Kind {
		case resolver.StepExact, resolver.StepWalk, resolver.StepNotFound:
			lookedUp = append(lookedUp, step.Before)
		case resolver.StepHop:
			if hop, err := resolver.ParseRequest(step.Before); err == nil {
				hops = append(hops, hop)
			}
		}
	}
	return hops, lookedUp
}
