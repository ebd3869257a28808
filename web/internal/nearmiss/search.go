// Package nearmiss finds the working URLs that a URL which leads nowhere may stand for.
//
// It corrects one thing at a time, and visits the result. If that leads nowhere
// either, the visit tells what to correct next. The smallest corrections go first.
// They are to:
//
//   - the host (hosts.go);
//   - the form of the path: its ending, letter case and encoding (forms.go);
//   - one segment, towards a page's name or alias (pages.go), or towards the address
//     of a vanity path or a rule (addresses.go).
//
// names.go says when two names are alike. Nothing is suggested that has not been visited.
package nearmiss

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/waymark/waymark/resolver"
)

// The limits on one search.
const (
	maxSuggestions = 3
	maxVisits      = 200
	maxNames       = 250_000 // pages and addresses that are compared with a segment
	maxNamesInList = 5000    // the same for [Page], which is asked about many URLs at once
	maxCost        = 10      // of all the corrections to one URL
)

// A Suggestion is a working URL, and how it differs from the one that was asked about.
type Suggestion struct {
	Journey resolver.Journey
	Reasons []string // sentences
}

// A Finder searches for near misses. It keeps an index of the environment that it was
// last asked about. The zero value is ready, and safe for concurrent use.
type Finder struct {
	last atomic.Pointer[addressIndex]
}

// Find returns the closest working URLs to a request that leads nowhere: several only if
// they are equally close. If ctx ends, it returns what it has.
func (f *Finder) Find(ctx context.Context, env *resolver.Resolver, req resolver.Request) []Suggestion {
	index := f.last.Load()
	if index == nil || index.env != env {
		index = newAddressIndex(env)
		f.last.Store(index)
	}
	s := search{env: env, addresses: index.root, namesLeft: maxNames}
	return s.run(ctx, req)
}

// Page returns the page that a request which leads nowhere may mean, or "". It is a
// cheaper [Finder.Find] for the rows of a list, which compares with pages' names only.
func Page(env *resolver.Resolver, req resolver.Request) string {
	s := search{env: env, namesLeft: maxNamesInList}
	for _, suggestion := range s.run(context.Background(), req) {
		if suggestion.Journey.End() == resolver.EndFound {
			return suggestion.Journey.Last().Result.Path
		}
	}
	return ""
}

// Works reports whether a visitor gets somewhere: to a resource, or to another server.
func Works(journey resolver.Journey) bool {
	end := journey.End()
	return end == resolver.EndFound || end == resolver.EndLeaves || end == resolver.EndProxied
}

// LeadsNowhere reports whether a visitor gets to nothing that Waymark knows of.
func LeadsNowhere(journey resolver.Journey) bool {
	end := journey.End()
	return end == resolver.EndMissing || end == resolver.EndRefused || end == resolver.EndUnknown
}

// Destination returns where a journey that works ends: a resource's path, or a URL.
func Destination(journey resolver.Journey) string {
	last := journey.Last()
	if last.Result.Kind == resolver.Proxied {
		return last.Request.URL()
	}
	return cmp.Or(last.Location, last.Result.Path)
}

// A candidate is a request, and how it differs from the one that was asked about.
type candidate struct {
	req resolver.Request
	difference
}

// withPath returns a candidate for another path on a request's origin.
func withPath(req resolver.Request, path string, d difference) candidate {
	req.Path = path
	req.RawPath = ""
	return candidate{req, d}
}

// A search is the state of one call of Find or Page.
type search struct {
	env       *resolver.Resolver
	addresses *addressNode // nil if only pages count
	namesLeft int

	queue    []candidate // the cheapest first
	visited  map[resolver.Request]bool
	compared map[comparison][]match
	nearby   map[nearbyQuery]match
}

func (s *search) run(ctx context.Context, req resolver.Request) []Suggestion {
	s.queue = []candidate{{req: req}}
	s.visited = map[resolver.Request]bool{}
	s.compared = map[comparison][]match{}
	s.nearby = map[nearbyQuery]match{}
	var found []Suggestion
	costLimit := maxCost
	for len(s.queue) > 0 && len(s.visited) < maxVisits && ctx.Err() == nil {
		next := s.queue[0]
		s.queue = s.queue[1:]
		if next.cost > costLimit || len(found) == maxSuggestions {
			break
		}
		if s.visited[next.req] {
			continue
		}
		s.visited[next.req] = true

		journey := s.env.Visit(next.req)
		switch {
		case journey.Err != nil:
			return found // A pattern that runs out of time would do so on every visit.
		case LeadsNowhere(journey):
			s.enqueueCorrections(next, journey)
		case next.cost > 0 && s.isWorthSuggesting(journey, found):
			found = append(found, Suggestion{Journey: journey, Reasons: next.reasons})
			costLimit = next.cost
		}
	}
	return found
}

// enqueueCorrections adds what differs by one more correction from a candidate that leads nowhere.
func (s *search) enqueueCorrections(from candidate, journey resolver.Journey) {
	last := journey.Last()
	corrections := slices.Concat(s.correctPageNames(last), s.correctRequest(last))
	if len(journey.Hops) > 1 {
		// The first host may have a rule for the right URL, and send only the rest on.
		corrections = append(corrections, s.correctRequest(journey.Hops[0])...)
	}
	for _, correction := range corrections {
		correction.difference = from.plus(correction.difference)
		s.queue = append(s.queue, correction)
	}
	slices.SortStableFunc(s.queue, func(a, b candidate) int { return cmp.Compare(a.cost, b.cost) })
}

// correctRequest returns the corrections that do not depend on where Sling has looked.
func (s *search) correctRequest(hop resolver.Hop) []candidate {
	return slices.Concat(correctForm(hop.Request), s.correctAddresses(hop), correctHost(s.env, hop.Request))
}

// isWorthSuggesting reports whether a journey works, and leads to something new that
// people ask for. A folder is not that, nor is a page that takes the rest as a suffix.
func (s *search) isWorthSuggesting(journey resolver.Journey, found []Suggestion) bool {
	leadsThere := func(other Suggestion) bool { return Destination(other.Journey) == Destination(journey) }
	if !Works(journey) || slices.ContainsFunc(found, leadsThere) {
		return false
	}
	end := journey.Last().Result
	if end.Kind != resolver.Found {
		return true
	}
	node := s.env.Tree().Node(end.Path)
	isFolder := node.Len() > 0 && !isPage(node)
	hasSuffix := strings.Contains(strings.TrimSuffix(end.PathInfo, "/"), "/")
	holdsIt := func(root string) bool { return resolver.Within(end.Path, root) }
	return !isFolder && !hasSuffix && !slices.ContainsFunc(s.env.ConfigRoots(), holdsIt)
}
