package resolver

import (
	"iter"
	"slices"
	"strings"
)

// Vanities yields the claims to each affected vanity key, in document order.
// They must not be changed.
func (s *Survey) Vanities() iter.Seq[[]Vanity] {
	return func(yield func([]Vanity) bool) {
		for _, group := range s.vanityGroups() {
			if !yield(group.claims) {
				return
			}
		}
	}
}

// vanityGroups returns the listed version's groups of the affected keys, sorted by key.
// Neighbours tend to be on one site, so they find its rules and pages in the processor's cache.
func (s *Survey) vanityGroups() []*vanityGroup {
	tree := s.listed.tree
	if s.scope.needsFullScan() {
		return tree.sortedVanityGroups()
	}
	var groups []*vanityGroup
	for _, key := range s.scope.affectedKeys() {
		if group := tree.vanities.Get(key); group != nil {
			groups = append(groups, group)
		}
	}
	return groups
}

// affectedKeys returns, sorted, the vanity keys of either version that may work
// differently in the other, or may take a page's address in only one of them.
func (c *changeScope) affectedKeys() []string { return c.affectedVanityKeys.get(c.findAffectedKeys) }

func (c *changeScope) findAffectedKeys() []string {
	rules := c.newVanityScope()
	isAffected := func(v Vanity) bool { return c.pagesAffectVanity(&v) || rules.affects(&v) }

	// The digests rule most keys out without a look at their claims. These two
	// tests mirror isAffected, and may pass too much but never too little.
	names := bloomsOf(c.names, rules.firstNames)
	trees := bloomsOf(rules.wholeTrees)
	pagesMayAffect := func(d *vanityDigest) bool { return d.redirects || d.names.holdsAny(names) }
	rulesMayAffect := func(d *vanityDigest) bool {
		return rules.prefixes != nil && (d.bound || len(rules.openHosts) > 0 || d.trees.holdsAny(trees))
	}

	keys := slices.Concat(c.vanityKeys, c.before.redirectedPages().vanityKeys)
	digests := c.before.tree.vanityDigests()
	for i := range digests {
		digest := &digests[i]
		if !pagesMayAffect(digest) && !rulesMayAffect(digest) {
			continue
		}
		if slices.ContainsFunc(digest.group.claims, isAffected) {
			keys = append(keys, digest.group.key)
		}
	}
	slices.Sort(keys)
	return slices.Compact(keys)
}

// pagesAffectVanity reports whether the changes to pages may matter to a vanity
// path. One that redirects always counts, since it can lead anywhere.
func (c *changeScope) pagesAffectVanity(v *Vanity) bool {
	_, targetName := Split(v.Target)
	return v.Redirect || c.mentionsChangedName(v.Key) || c.mentionsChangedName(targetName)
}

// A vanityScope says where affected rules can matter to vanity paths that did
// not change themselves. A rule can hide a vanity path, or give a page an
// address that the vanity path then takes.
type vanityScope struct {
	// prefixes are those of the affected rules. If it is nil, the rest is empty.
	prefixes *prefixSet
	// openHosts have an affected rule, and any vanity path is tried on them.
	openHosts []Request
	// servers are the hosts with an affected rule, by the subtree that they serve.
	servers map[string][]Request
	// wholeTrees has the same keys as servers. It is true where the rule that
	// serves the subtree may itself be affected, and with it every page there.
	wholeTrees map[string]bool
	// firstNames are the base names with which affected URLs of pages begin.
	firstNames map[string]bool
}

func (c *changeScope) newVanityScope() *vanityScope {
	s := &vanityScope{
		prefixes:   c.affectedEntries(),
		servers:    map[string][]Request{},
		wholeTrees: map[string]bool{},
		firstNames: map[string]bool{},
	}
	if s.prefixes == nil {
		return s
	}
	openHosts := slices.Concat(c.before.rules.openHosts(), c.after.rules.openHosts(), []Request{localhost})
	for _, host := range append(openHosts, c.before.PublicOrigins()...) {
		if s.mayMatchBelow(host, "/") {
			s.openHosts = append(s.openHosts, host)
		}
	}
	for _, version := range [...]*Resolver{c.before, c.after} {
		points := version.rules.entryPoints().all
		startKeys := version.pointIndex().startKeys
		for i := range points {
			if points[i].kind == toSubtree {
				s.addEntryPoint(version, &points[i], startKeys[i])
			}
		}
	}
	return s
}

// addEntryPoint notes a served subtree, if an affected rule is on its host or on
// the way from there.
func (s *vanityScope) addEntryPoint(version *Resolver, point *entryPoint, startKey string) {
	hostKey := strings.TrimSuffix(startKey, strings.TrimPrefix(point.start.Path, "/"))
	hopAffected := point.hopKey != "" && s.prefixes.MayMatchPrefix(point.hopKey)
	if !hopAffected && !s.prefixes.MayMatchPrefix(hostKey) {
		return
	}
	tree := point.tree()
	if !point.anyHost {
		s.servers[tree] = append(s.servers[tree], point.start)
		s.wholeTrees[tree] = s.wholeTrees[tree] || hopAffected || s.prefixes.MayMatch(startKey)
	}
	if point.start.Path != "/" {
		s.firstNames[firstBaseName(point.start.Path)] = true
		return
	}
	// At the top of a host, URLs begin with the names of the subtree's children.
	for _, root := range version.underSearchPath(tree) {
		for child := range version.tree.Node(root).Children() {
			for _, name := range append(child.Aliases(), child.name) {
				if hopAffected || s.mayMatchBelow(point.start, "/"+baseName(name)) {
					s.firstNames[baseName(name)] = true
				}
			}
		}
	}
}

// affects reports whether the affected rules can matter to a vanity path.
func (s *vanityScope) affects(v *Vanity) bool {
	if s.prefixes == nil {
		return false
	}
	if v.Bound() && s.prefixes.MayMatchPrefix(v.Prefix+v.Key) {
		return true
	}
	competesOn := func(host Request) bool { return s.mayMatchBelow(host, v.Key) }
	if s.firstNames[firstBaseName(v.Key)] || slices.ContainsFunc(s.openHosts, competesOn) {
		return true
	}
	for tree := range selfAndAncestors(v.Target) {
		if s.wholeTrees[tree] || slices.ContainsFunc(s.servers[tree], competesOn) {
			return true
		}
	}
	return false
}

// mayMatchBelow reports whether an affected rule could match a request to the
// host whose path begins with path.
func (s *vanityScope) mayMatchBelow(host Request, path string) bool {
	host.Path = path
	return s.prefixes.MayMatchPrefix(host.Subject())
}

// firstBaseName returns the base name of a path's first segment.
func firstBaseName(path string) string {
	segment, _, _ := strings.Cut(strings.TrimPrefix(path, "/"), "/")
	return baseName(segment)
}
