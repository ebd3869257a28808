package moves

import (
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/check"
	"github.com/waymark/waymark/web/internal/ruleform"
)

// References are what deleting a subtree would affect: all that leads to a page
// in it, or by way of a rule in it.
type References struct {
	Rules    []string // the paths of rules outside the subtree
	Vanities []resolver.Vanity
	Checks   []check.Check
}

// ReferencesTo finds the references to the subtree at root: the rules and vanity
// paths of the environment r, and the checks of every environment.
func ReferencesTo(snapshot *resolver.Snapshot, r *resolver.Resolver, root string) References {
	var refs References
	inSubtree := func(path string) bool { return isPathWithin(path, root) }
	for path, node := range r.Tree().Walk(r.MapRoot()) {
		hasTarget := node.Props().Has(resolver.PropRedirect) || node.Props().Has(resolver.PropInternalRedirect)
		if !hasTarget || inSubtree(path) {
			continue
		}
		rule := ruleform.Summarize(r, path)
		if slices.ContainsFunc(rule.Targets, inSubtree) || leadsThrough(r, rule.Example, root) {
			refs.Rules = append(refs.Rules, path)
		}
	}
	for vanity := range r.Tree().Vanities() {
		if inSubtree(vanity.Target) {
			refs.Vanities = append(refs.Vanities, vanity)
		}
	}
	slices.SortFunc(refs.Vanities, func(a, b resolver.Vanity) int { return strings.Compare(a.Value, b.Value) })
	for _, saved := range check.Saved(r.Tree()) {
		env, err := snapshot.Resolver(saved.Environment)
		if err != nil {
			continue
		}
		if inSubtree(strings.TrimSuffix(saved.Page, ".html")) || leadsThrough(env, saved.URL, root) {
			refs.Checks = append(refs.Checks, saved)
		}
	}
	return refs
}

// leadsThrough reports whether a URL, or a redirect that follows from it, is
// answered by a rule or a page in the subtree at root.
func leadsThrough(r *resolver.Resolver, url, root string) bool {
	req, err := resolver.ParseRequest(url)
	if url == "" || err != nil {
		return false
	}
	return slices.ContainsFunc(r.Follow(req).Hops, func(hop resolver.Hop) bool {
		findsPage := hop.Result.Kind == resolver.Found && isPathWithin(hop.Result.Path, root)
		return findsPage || isPathWithin(hop.Result.Source.Path, root)
	})
}

// isPathWithin is [resolver.Within] for text that may be empty, or a URL.
func isPathWithin(text, root string) bool {
	return strings.HasPrefix(text, "/") && resolver.Within(text, root)
}
