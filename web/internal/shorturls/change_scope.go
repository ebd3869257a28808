package shorturls

import (
	"maps"
	"reflect"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// maxChangedNodes is the most changed nodes for which updating a list is
// cheaper than building it anew.
const maxChangedNodes = 10_000

// A changeScope is what an edit to pages and redirects can affect.
type changeScope struct {
	nodes   map[string]bool  // the paths of the changed nodes
	parents map[string]bool  // the parents of their pages, below which links may have changed
	names   map[string]bool  // the names, aliases and vanity names that they have or had
	rules   *resolver.Survey // which requests a changed redirect matches or matched; nil if no rule changed
}

// changeScopeOf compares two versions of an environment. It reports false if the
// change may affect every entry.
func changeScopeOf(before, after *resolver.Resolver) (scope changeScope, limited bool) {
	if !reflect.DeepEqual(before.Settings(), after.Settings()) {
		return changeScope{}, false
	}
	scope = changeScope{nodes: map[string]bool{}, parents: map[string]bool{}, names: map[string]bool{}}
	for d := range resolver.Diff(before.Tree(), after.Tree()) {
		isRule := resolver.Within(d.Path, after.MapRoot())
		if len(scope.nodes) == maxChangedNodes || (isRule && mayChangeLinks(d)) {
			return changeScope{}, false
		}
		if isRule && scope.rules == nil {
			scope.rules = before.Survey(after)
		}
		parent, name := resolver.Split(resolver.PageOf(d.Path))
		scope.nodes[d.Path] = true
		scope.parents[parent] = true
		scope.names[beforeFirstDot(name)] = true
		scope.addNames(d.Before.Props())
		scope.addNames(d.After.Props())
	}
	return scope, true
}

// addNames adds a node's aliases, and the last segment of each of its vanity paths.
func (s changeScope) addNames(props resolver.Props) {
	for _, alias := range props.Texts(resolver.PropAlias) {
		s.names[beforeFirstDot(alias)] = true
	}
	for _, value := range props.Texts(resolver.PropVanityPath) {
		vanity, _ := resolver.ParseVanity(value)
		lastSlash := strings.LastIndexByte(vanity.Key, '/')
		s.names[vanity.Key[lastSlash+1:]] = true
	}
}

// mayChangeLinks reports whether a changed node of the map tree may do more than
// redirect: serve pages, or be part of the keys of rules that did not change.
func mayChangeLinks(d resolver.Difference) bool {
	servesPages := func(n *resolver.Node) bool {
		return n.Props().Has(resolver.PropInternalRedirect) || n.Props().Has(resolver.PropPlugin)
	}
	keepsChildren := d.Before.Len() > 0 && d.After.Len() > 0
	return servesPages(d.Before) || servesPages(d.After) || keepsChildren
}

// beforeFirstDot cuts selectors and an extension off a segment, as Sling may.
func beforeFirstDot(segment string) string {
	name, _, _ := strings.Cut(segment, ".")
	return name
}

// staleNodes returns the paths of the nodes whose entries have to be read again:
// the changed ones, and those with an alias or a vanity path that may be affected.
func (s changeScope) staleNodes(old []*Entry) map[string]bool {
	stale := maps.Clone(s.nodes)
	for _, e := range old {
		if e.Kind != Redirect && s.mayAffect(e) {
			stale[e.Node] = true
		}
	}
	return stale
}

// mayAffect reports whether an alias or a vanity path may have another URL or state.
func (s changeScope) mayAffect(e *Entry) bool {
	if e.Node == "/" {
		return true
	}
	for path := e.Node; path != "/"; {
		path, _ = resolver.Split(path)
		if s.parents[path] {
			return true
		}
	}
	for _, req := range e.requests {
		if s.rules != nil && s.rules.Affects(req) {
			return true
		}
		for segment := range strings.SplitSeq(strings.TrimPrefix(req.Path, "/"), "/") {
			if s.names[beforeFirstDot(segment)] {
				return true
			}
		}
	}
	return false
}
