package shorturls

import (
	"reflect"
	"slices"

	"github.com/waymark/waymark/resolver"
)

// maxChangedNodes is the most changed nodes for which updating a list is
// cheaper than building it anew.
const maxChangedNodes = 10_000

// staleNodes returns the paths of the nodes whose entries have to be read again
// to bring a list up to date with env. It reports false if it is better to read
// every node.
func staleNodes(previous *List, env *resolver.Resolver) (stale map[string]bool, ok bool) {
	if !reflect.DeepEqual(previous.env.Settings(), env.Settings()) {
		return nil, false
	}
	stale = map[string]bool{}
	for changed := range resolver.Diff(previous.env.Tree(), env.Tree()) {
		stale[changed.Path] = true
		if resolver.Within(changed.Path, env.MapRoot()) {
			addRelatedRules(stale, env.Tree(), changed.Path)
		}
		if len(stale) > maxChangedNodes {
			return nil, false
		}
	}
	affected := previous.env.Survey(env)
	for _, e := range previous.entries {
		if e.Kind == Redirect {
			continue
		}
		if affected.AffectsPage(e.Target) || slices.ContainsFunc(e.requests, affected.AffectsAnswer) {
			stale[e.Node] = true
		}
	}
	return stale, true
}

// addRelatedRules adds the rules that are described differently once the map node
// at path has changed: those below it, whose keys begin with its key, and its
// parent, for which it may stand as the rule for a whole host.
func addRelatedRules(stale map[string]bool, tree *resolver.Tree, path string) {
	for below := range tree.Walk(path) {
		stale[below] = true
	}
	parent, _ := resolver.Split(path)
	stale[parent] = true
}
