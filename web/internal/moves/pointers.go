package moves

import (
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/check"
	"github.com/waymark/waymark/web/internal/ruleform"
)

// Pointers are what leads to a subtree of pages, or by way of a subtree of rules.
type Pointers struct {
	Rules    []string // the nodes outside of the subtree
	Vanities []resolver.Vanity
	Checks   []check.Check
}

// PointingAt finds the pointers at root in one environment, and the checks of all.
func PointingAt(snapshot *resolver.Snapshot, r *resolver.Resolver, root string) Pointers {
	var p Pointers
	inside := func(path string) bool { return strings.HasPrefix(path, "/") && resolver.Within(path, root) }
	passes := func(r *resolver.Resolver, url string) bool {
		req, err := resolver.ParseRequest(url)
		return err == nil && url != "" && slices.ContainsFunc(r.Follow(req).Hops, func(hop resolver.Hop) bool {
			return inside(hop.Result.Source.Path) || hop.Result.Kind == resolver.Found && inside(hop.Result.Path)
		})
	}
	for path, node := range r.Tree().Walk(r.MapRoot()) {
		if inside(path) || !node.Props().Has(resolver.PropRedirect) && !node.Props().Has(resolver.PropInternalRedirect) {
			continue
		}
		if rule := ruleform.Summarize(r, path); slices.ContainsFunc(rule.Targets, inside) || passes(r, rule.Example) {
			p.Rules = append(p.Rules, path)
		}
	}
	for vanity := range r.Tree().Vanities() {
		if inside(vanity.Target) {
			p.Vanities = append(p.Vanities, vanity)
		}
	}
	slices.SortFunc(p.Vanities, func(a, b resolver.Vanity) int { return strings.Compare(a.Value, b.Value) })
	for _, saved := range check.Saved(r.Tree()) {
		own, err := snapshot.Resolver(saved.Environment)
		if err == nil && (inside(strings.TrimSuffix(saved.Page, ".html")) || passes(own, saved.URL)) {
			p.Checks = append(p.Checks, saved)
		}
	}
	return p
}
