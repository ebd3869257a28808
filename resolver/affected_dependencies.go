package resolver

import (
	"slices"
	"strings"
)

// dependencies are all that the engine reads while it follows some requests, such as a
// rule's samples. In a version that differs in none of it, they end the same way.
type dependencies struct {
	lookupKeys   []string  // matched against the incoming entries
	paths        string    // looked up in the tree; joined, since only their segments matter
	otherHosts   []Request // redirects to other hosts, which are followed only if those are known
	usesOutgoing bool      // a redirect's target was mapped by the outgoing entries
}

// dependsOnEverything marks requests that are asked for after every edit.
var dependsOnEverything = new(dependencies)

// affectsDependencies reports whether the edit may have changed any of them.
func (c *changeScope) affectsDependencies(deps *dependencies) bool {
	if deps == dependsOnEverything || c.mentionsChangedName(deps.paths) {
		return true
	}
	if deps.usesOutgoing && c.outgoing != nil {
		return true
	}
	for _, key := range deps.lookupKeys {
		// A changed rule for longer URLs counts too: the linter also tries a sample
		// with more path after it.
		if c.incoming.MayMatchPrefix(key) || c.vanities.MayMatch(key) {
			return true
		}
	}
	knownInOneVersion := func(req Request) bool { return c.before.knowsHost(req) != c.after.knowsHost(req) }
	return c.rulesDiffer() && slices.ContainsFunc(deps.otherHosts, knownInOneVersion)
}

// findDependencies follows the samples of a rule and records what they read.
func (r *Resolver) findDependencies(e *entry) *dependencies {
	deps := new(dependencies)
	winsASample := false
	for _, req := range e.analyze().samples {
		journey := r.Follow(req)
		// In a chain of redirects, requests other than the sample may go further.
		isChain := len(journey.Hops) > 1 && journey.Hops[1].Result.Kind == Redirect
		if end := journey.End(); isChain || end == EndLoop || end == EndError {
			return dependsOnEverything
		}
		for _, hop := range journey.Hops {
			if !r.recordHop(deps, hop) {
				return dependsOnEverything
			}
		}
		if journey.Hops[0].Result.Source == e.source {
			winsASample = true
		}
		hasLayers := r.frontSource != nil || r.redirectsAfterSling()
		if hasLayers && !r.recordVisits(deps, slices.AppendSeq([]Request{req}, r.PublicRequests(req))) {
			return dependsOnEverything
		}
	}
	if !winsASample {
		// The linter tries such a rule with further requests, which are not recorded.
		return dependsOnEverything
	}
	return deps
}

// recordHop adds what one request of a journey reads. It reports false if that
// cannot be told: a rule fails, asks a plugin or a provider, or hands the
// request on to another URL inside Sling.
func (r *Resolver) recordHop(deps *dependencies, hop Hop) bool {
	req := hop.Request
	req.Path = r.settings.unmangle(req.Path)
	key := req.Subject()
	deps.lookupKeys = append(deps.lookupKeys, key)

	candidates := r.appendIncomingCandidates(make([]*entry, 0, 16), key, req.Path)
	targets, winner, err := firstMatch(nil, candidates, key)
	switch {
	case err != nil:
		return false
	case winner.entry == nil:
		return r.recordLookups(deps, req.Path)
	case winner.entry.plugin != nil:
		return false
	case !winner.entry.external:
		handsOn := strings.Contains(targets[0], "://")
		return !handsOn && r.recordLookups(deps, targets...)
	}

	// The winner redirects.
	if next, err := hop.Request.followLink(hop.Location, ParseRequest); err == nil && next.Host != req.Host {
		deps.otherHosts = append(deps.otherHosts, next)
	}
	if startsWithScheme(targets[0]) {
		return true
	}
	// A target that is a path is looked up and turned into a link, and then so is that link.
	deps.usesOutgoing = true
	target, _ := cutQueryOrFragment(r.redirectPath(targets[0], hop.Request))
	link, err := r.Link(target, hop.Request)
	if err != nil {
		return false
	}
	if strings.HasPrefix(link, "/") {
		return r.recordLookups(deps, target, link)
	}
	return r.recordLookups(deps, target)
}

// recordLookups adds the paths at which targets are looked up. It reports false
// if a provider answers for one of them.
func (r *Resolver) recordLookups(deps *dependencies, targets ...string) bool {
	for _, target := range targets {
		path, _ := cutPathParams(target)
		paths := r.underSearchPath(path)
		if slices.ContainsFunc(paths, r.underProvider) {
			return false
		}
		deps.paths += strings.Join(paths, "")
	}
	return true
}
