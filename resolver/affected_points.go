package resolver

import (
	"slices"
	"strings"
)

// A pointIndex finds the entry points of one rule set. Its numbers are positions
// in entryPointSet.all, ascending.
type pointIndex struct {
	startKeys []string // the lookup key of each entry point's start

	// Those that serve a subtree are in one of these.
	atTop       map[string][]int // at the top of a host: by the subtree's root
	byFirstName map[string][]int // further down: by the base name with which their path begins
}

func (r *Resolver) pointIndex() *pointIndex { return r.rules.pointIndex.get(r.indexPoints) }

func (r *Resolver) indexPoints() *pointIndex {
	points := r.rules.entryPoints().all
	index := &pointIndex{
		startKeys:   make([]string, len(points)),
		atTop:       map[string][]int{},
		byFirstName: map[string][]int{},
	}
	for i := range points {
		point := &points[i]
		index.startKeys[i] = point.start.Subject()
		if point.kind != toSubtree {
			continue
		}
		if point.start.Path != "/" {
			name := firstBaseName(point.start.Path)
			index.byFirstName[name] = append(index.byFirstName[name], i)
			continue
		}
		for _, target := range r.underSearchPath(point.target) {
			root := "/" + strings.Trim(target, "/")
			index.atTop[root] = append(index.atTop[root], i)
		}
	}
	return index
}

// entryPoints returns those of the listed version behind which a URL may be
// affected, on the hosts of tenants too. They must not be changed.
func (s *Survey) entryPoints() []entryPoint {
	points := s.listed.rules.entryPoints().all
	if c := s.scope; !c.needsFullScan() {
		cached := &c.pointsAfter
		if s.listed == c.before {
			cached = &c.pointsBefore
		}
		points = cached.get(func() []entryPoint { return c.findAffectedPoints(s.listed) })
	}
	return append(slices.Clip(points), s.listed.tenantEntryPoints()...)
}

// findAffectedPoints returns the entry points of one of the two versions that are
// worth a walk. It judges them by their text, which is far quicker than to look
// their targets up in both trees.
func (c *changeScope) findAffectedPoints(version *Resolver) []entryPoint {
	points := version.rules.entryPoints().all
	startKeys := version.pointIndex().startKeys
	contested := c.treesWithVanityNames()
	intoChanges := c.rulesIntoChanges()
	hasProviders := len(version.extensions.providers) > 0
	var affected []entryPoint
	for i := range points {
		point := &points[i]
		key := startKeys[i]
		meetsChangedEntry := point.meets(c.incoming, key) || c.meetsChangedVanity(point, key, contested)
		mayDiffer := point.anyHost || meetsChangedEntry || hasProviders || intoChanges[point.entry]
		if mayDiffer || version.leadsToRedirectedPage(point) {
			affected = append(affected, *point)
		}
	}
	return affected
}

// meets reports whether an entry with one of the prefixes may match a request of the entry point.
func (p *entryPoint) meets(prefixes *prefixSet, startKey string) bool {
	if prefixes == nil {
		return false
	}
	if p.hopKey != "" && prefixes.MayMatchPrefix(p.hopKey) {
		return true
	}
	if p.kind == byPattern {
		// Its requests have only the pattern's prefix in common.
		end, _ := p.entry.pattern.Prefix().Match(startKey, 0)
		startKey = startKey[:end]
	}
	return prefixes.MayMatchPrefix(startKey)
}

// meetsChangedVanity reports whether a changed vanity path may match a request of an
// entry point whose subtree both versions share. Every vanity path lies below the top
// of every host, so there the names in the subtree decide: see treesWithVanityNames.
func (c *changeScope) meetsChangedVanity(point *entryPoint, startKey string, contested map[string]bool) bool {
	if c.vanities == nil {
		return false
	}
	isAtTop := point.kind == toSubtree && point.start.Path == "/" && point.hopKey == ""
	if isAtTop && strings.HasSuffix(point.target, "/") && c.before.topNames().trees[point.tree()] {
		return contested[point.tree()]
	}
	return point.meets(c.vanities, startKey)
}

// treesWithVanityNames returns the subtrees that were served at the top of a host, and
// have a child with whose name a changed vanity key begins.
func (c *changeScope) treesWithVanityNames() map[string]bool {
	firstNames := map[string]bool{}
	for _, key := range c.vanityKeys {
		firstNames[firstBaseName(key)] = true
	}
	if firstNames[""] {
		return c.before.topNames().trees // The key "/" is for the root of each.
	}
	trees := map[string]bool{}
	for name := range firstNames {
		for _, tree := range c.before.topNames().treesByName[name] {
			trees[tree] = true
		}
	}
	return trees
}

// leadsToRedirectedPage reports whether a page that AEM redirects lies behind an entry point.
func (r *Resolver) leadsToRedirectedPage(point *entryPoint) bool {
	redirecting := r.redirectedPages().nodes
	if redirecting == nil {
		return false
	}
	return slices.ContainsFunc(r.underSearchPath(point.target), func(target string) bool {
		_, at, ok := r.tree.lookUp(nil, target, nil)
		return ok && redirecting[at.node()]
	})
}
