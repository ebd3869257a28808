package resolver

import (
	"slices"
	"strings"
)

// A narrowing is what a [Survey] leaves out beyond what is the same in both versions.
type narrowing int

const (
	listsAll narrowing = iota
	listsKept
	listsTakeovers
)

// Kept returns a survey that leaves out the pages whose paths the other version lacks.
func (s *Survey) Kept() *Survey { return s.narrowed(listsKept) }

// Takeovers returns a survey for finding the URLs that the listed version takes from a
// page, a redirect or a vanity path of the other. It may leave out those at which the other
// finds nothing, such as a new site's, and those that the same vanity path has in both.
func (s *Survey) Takeovers() *Survey { return s.narrowed(listsTakeovers) }

func (s *Survey) narrowed(to narrowing) *Survey {
	return &Survey{
		listed:      s.listed,
		compared:    s.compared,
		other:       s.other,
		scope:       s.scope,
		configRoots: s.configRoots,
		narrowing:   to,
	}
}

// omitsPage reports whether a narrowed survey leaves out a node, and all below it.
func (s *Survey) omitsPage(path string) bool {
	return s.narrowing == listsKept && s.compared != nil && s.compared.tree.Node(path) == nil
}

// omitsVanity reports whether a narrowed survey leaves out the addresses of a vanity key.
// It does where the other version's survey asks for the same URLs.
func (s *Survey) omitsVanity(key string) bool {
	if s.narrowing != listsTakeovers || s.rulesMayDiffer() || !s.keepsPatternsInBulk(key) {
		return false
	}
	return slices.EqualFunc(s.listed.tree.claimsAt(key), s.compared.tree.claimsAt(key), func(own, other Vanity) bool {
		sameOptions := own.Order == other.Order && own.Redirect == other.Redirect && own.Status == other.Status
		otherHosts := s.compared.Servers(other.Target)
		isNew := func(host Request) bool { return !slices.Contains(otherHosts, host) }
		return sameOptions && !slices.ContainsFunc(s.listed.Servers(own.Target), isNew)
	})
}

// omitsURLsBelow reports whether a narrowed survey leaves out the URLs of all pages below a step.
func (w *urlWalk) omitsURLsBelow(step walkStep) bool {
	if w.narrowing != listsTakeovers || w.scope == nil || step.meetsEntry {
		return false
	}
	if w.other.redirectManager != nil || len(w.other.extensions.providers) > 0 {
		return false // They answer where the tree has nothing.
	}
	// No changed entry can match, so the other version looks the same paths up.
	targets, ok := w.point.allTargets()
	for _, target := range targets {
		ok = ok && !slices.ContainsFunc(w.other.underSearchPath(target+step.rest), w.other.tree.mayFindBelow)
	}
	return ok
}

// allTargets returns each path to which an entry point's rule appends the rest of a
// request. It reports false if the rule may do anything else with it.
func (p *entryPoint) allTargets() ([]string, bool) {
	if p.kind != toSubtree || p.hopKey != "" || !isPlainPath(p.target) {
		return nil, false
	}
	targets := []string{p.target}
	if p.entry == nil {
		return targets, true
	}
	own, _ := replacementPrefix(p.replacement)
	for _, other := range p.entry.replacements {
		if other == p.replacement {
			continue
		}
		if !takeRestAlike(p.replacement, other) || !isPlainPath(other) {
			return nil, false
		}
		target, _ := replacementPrefix(other)
		targets = append(targets, target+strings.TrimPrefix(p.target, own))
	}
	return targets, true
}

// mayFindBelow reports whether a look-up of some path that begins with folder may succeed.
// None can if that of folder fails above its last segment: a name such as "..." leads one
// level up, but no further.
func (t *Tree) mayFindBelow(folder string) bool {
	stuck, _, found := t.lookUp(nil, folder, nil)
	return found || !strings.Contains(strings.Trim(stuck.info, "/"), "/")
}
