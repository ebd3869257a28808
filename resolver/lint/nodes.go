package lint

import (
	"strings"

	"github.com/waymark/waymark/resolver"
)

// checkNodes runs the checks that concern one node, or one node's children.
func (p *pass) checkNodes() {
	if p.scope.other != nil {
		p.checkChangedNodes()
		return
	}
	for path, node := range p.site.Tree().Walk("/") {
		if p.canceled() {
			return
		}
		p.checkAliasValues(path, node)
		p.checkVanityValues(path, node)
		p.checkAliasTie(path, node)
		p.checkAliasConflicts(path, node)
		p.checkRule(path)
	}
}

// checkChangedNodes is checkNodes for the nodes that differ in the other version.
func (p *pass) checkChangedNodes() {
	tree := p.site.Tree()
	checkedParents := map[string]bool{}
	checkedRules := map[string]bool{}
	removed := "" // the root of the subtree that was last found to be gone
	for changed := range resolver.Diff(p.scope.other.Tree(), tree) {
		if p.canceled() {
			return
		}
		if resolver.Within(changed.Path, removed) {
			continue
		}
		if changed.After == nil {
			removed = changed.Path
		}
		p.checkAliasValues(changed.Path, changed.After)
		p.checkVanityValues(changed.Path, changed.After)
		page := resolver.PageOf(changed.Path)
		p.checkAliasTie(page, tree.Node(page))

		// A jcr:content has a name among its own siblings, and aliases among its page's.
		for _, path := range [...]string{changed.Path, page} {
			parent, _ := resolver.Split(path)
			if !checkedParents[parent] {
				checkedParents[parent] = true
				p.checkAliasConflicts(parent, tree.Node(parent))
			}
		}

		// The keys of the rules below a map node begin with its key.
		if resolver.Within(changed.Path, p.site.MapRoot()) && !checkedRules[changed.Path] {
			for path := range tree.Walk(changed.Path) {
				checkedRules[path] = true
				p.checkRule(path)
			}
		}
	}
}

// checkVanityValues reports the vanity paths of a node that do not work as they read.
func (p *pass) checkVanityValues(path string, node *resolver.Node) {
	for _, value := range node.Props().Texts(resolver.PropVanityPath) {
		err := resolver.CheckVanity(value)
		// Forms leave blank values behind, and those mislead nobody.
		if err == nil || strings.TrimSpace(value) == "" {
			continue
		}
		if v, ok := resolver.ParseVanity(value); ok && lacksPort(v) {
			v.Carrier = path
			p.reportMissingPort(v)
			continue
		}
		f := Finding{Code: VanityInvalid, Path: resolver.PageOf(path), Detail: value}
		p.report(f, "“%s” does not work as it reads: %v.", value, err)
	}
}

// lacksPort reports whether a vanity path is a URL with no port. Sling gives it
// the port -1, so it never matches.
func lacksPort(v resolver.Vanity) bool { return strings.HasSuffix(v.Prefix, ".-1") }

func (p *pass) reportMissingPort(v resolver.Vanity) {
	f := Finding{Code: NeverMatches, Path: resolver.PageOf(v.Carrier), Detail: v.Value}
	host, err := resolver.ParseRequest(v.Origin())
	if err == nil && host.Port > 0 && v.Key != "" {
		f.Example = withPath(host, v.Key).URL()
		f.Fix = p.bindVanity("Add the port", v, host)
	}
	p.report(f, "The vanity URL %s never matches, because it has no port.", v.Value)
}
