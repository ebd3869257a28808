package resolver

import (
	"slices"

	"github.com/waymark/waymark/resolver/internal/prefix"
)

// Affects reports whether a rule or vanity path that differs in the other version
// could match the request, or one whose path begins with the request's. To take
// changed pages into account too, use [Survey.AffectsAnswer].
func (s *Survey) Affects(req Request) bool { return s.scope.mayMatchPrefix(req.Subject()) }

// AffectsAnswer reports whether [Resolver.Resolve] may answer the request
// differently in the other version. It is much quicker than resolving it.
func (s *Survey) AffectsAnswer(req Request) bool {
	c := s.scope
	if c.needsFullScan() {
		return true
	}
	req.Path = s.listed.settings.unmangle(req.Path)
	if c.mentionsChangedName(req.Path) || s.listed.underProvider(req.Path) || c.triesAffectedVanity(req.Path) {
		return true
	}
	affected := c.affectedEntries()
	forwarders := c.forwardingEntries()
	if affected == nil && forwarders == nil {
		return false
	}
	key := req.Subject()
	return affected.MayMatch(key) || forwarders.MayMatch(key)
}

// AffectsVisit reports whether [Resolver.Visit] may end otherwise in the other version. The
// first call for a request makes the visit. The version before the edit keeps what that has
// read, for all the edits that are tried on it.
func (s *Survey) AffectsVisit(req Request) bool {
	if s.scope.needsFullScan() {
		return true
	}
	before := s.scope.before
	deps, known := before.affected.visits.Load(req)
	if !known {
		deps = before.dependenciesOfVisits([]Request{req})
		before.affected.visits.Store(req, deps)
	}
	return s.scope.affectsDependencies(deps.(*dependencies))
}

// triesAffectedVanity reports whether one of the vanity keys that Sling tries
// for a request's path is affected.
func (c *changeScope) triesAffectedVanity(path string) bool {
	affected := c.affectedKeys()
	for key := vanityKey(path); key != ""; key = parentKey(key) {
		if _, found := slices.BinarySearch(affected, key); found {
			return true
		}
	}
	return false
}

// forwardingEntries returns the prefixes of the incoming entries that may hand a
// request on to another URL, where it could meet any change.
func (c *changeScope) forwardingEntries() *prefixSet {
	return c.forwarderPrefixes.get(func() *prefixSet {
		rules := c.before.rules
		if len(rules.forwarders) == 0 {
			return nil
		}
		prefixes := map[prefix.Prefix]prefix.Prefix{}
		for e := range rules.incoming.all() {
			if rules.forwarders[e.source] {
				prefixes[e.pattern.Prefix()] = e.pattern.Prefix()
			}
		}
		return prefix.NewTrie(prefixes)
	})
}

// affectedEntries returns the prefixes of the incoming entries that changed, and
// of those whose own text may lead a request to something that changed.
func (c *changeScope) affectedEntries() *prefixSet {
	return c.affectedPrefixes.get(c.findAffectedEntries)
}

func (c *changeScope) findAffectedEntries() *prefixSet {
	rules := c.before.rules
	affected := c.incoming
	add := func(e *entry) {
		start := e.pattern.Prefix()
		if affected.Get(start) == nil {
			affected = affected.With(map[prefix.Prefix]*prefix.Prefix{start: new(start)})
		}
	}
	// A plugin may lead to any page.
	if rules.pluginCount > 0 && len(c.names) > 0 {
		for e := range rules.mapEntries() {
			if e.plugin != nil {
				add(e)
			}
		}
	}
	for _, e := range c.rulesWithChangedTargets() {
		add(e)
	}
	for _, hop := range c.before.targetPaths().hops {
		if hopMeets(hop, affected) {
			add(hop.entry)
		}
	}
	return affected
}

// hopMeets reports whether a target that is a URL hands requests on to an entry
// with one of the prefixes.
func hopMeets(hop ruleTarget, prefixes *prefixSet) bool {
	url, _ := replacementPrefix(hop.replacement)
	next, err := parseHopTarget(url)
	if err != nil {
		return false
	}
	if next.Path == "/" {
		// What lies further down on a whole host has entry points of its own.
		return prefixes.MayMatch(next.Subject())
	}
	return prefixes.MayMatchPrefix(next.Subject())
}
