package lint

import (
	"strings"

	"github.com/waymark/waymark/resolver"
)

// checkNodes runs the checks that concern one node, or one node's children.
func (p *pass) checkNodes() {
	tree := p.site.Tree()
	if p.other == nil {
		for path, node := range tree.Walk("/") {
			if p.abandoned() {
				return
			}
			p.checkValues(path, node)
			p.checkAliasesBelow(path, node)
			p.checkRule(path)
		}
		return
	}
	parents, rules := map[string]bool{}, map[string]bool{}
	for d := range resolver.Diff(p.other.Tree(), tree) {
		if p.abandoned() {
			return
		}
		p.checkValues(d.Path, d.After)
		// A jcr:content has a name among its siblings, and aliases among its page's.
		for _, path := range [...]string{d.Path, resolver.PageOf(d.Path)} {
			if parent, _ := resolver.Split(path); !parents[parent] {
				parents[parent] = true
				p.checkAliasesBelow(parent, tree.Node(parent))
			}
		}
		if rules[d.Path] || !p.inMapTree(d.Path) {
			continue
		}
		for path := range tree.Walk(d.Path) { // their keys begin with its key
			rules[path] = true
			p.checkRule(path)
		}
	}
}

func (p *pass) inMapTree(path string) bool {
	return resolver.Within(path, p.site.MapRoot())
}

// checkValues passes over blank values, which forms leave behind and which
// mislead nobody.
func (p *pass) checkValues(path string, node *resolver.Node) {
	for _, alias := range node.Props().Texts(resolver.PropAlias) {
		if err := resolver.CheckAlias(alias); err != nil && alias != "" {
			p.report(Finding{Code: AliasInvalid, Path: resolver.PageOf(path), Detail: alias}, "The alias “%s” is ignored: %v.", alias, err)
		}
	}
	for _, value := range node.Props().Texts(resolver.PropVanityPath) {
		v, readable := resolver.ParseVanity(value)
		switch err := resolver.CheckVanity(value); {
		case err == nil || strings.TrimSpace(value) == "":
		case readable && strings.HasSuffix(v.Prefix, ".-1"):
			p.reportPortless(path, node, v)
		default:
			p.report(Finding{Code: VanityInvalid, Path: resolver.PageOf(path), Detail: value}, "“%s” does not work as it reads: %v.", value, err)
		}
	}
}

func (p *pass) reportPortless(carrier string, node *resolver.Node, v resolver.Vanity) {
	f := Finding{Code: NeverMatches, Path: resolver.PageOf(carrier), Detail: v.Value}
	if host, err := resolver.ParseRequest(v.Origin()); err == nil && host.Port > 0 && v.Key != "" {
		f.Example = withPath(host, v.Key).URL()
		f.Fix = bindVanity("Add the port", carrier, node, v, host)
	}
	p.report(f, "The vanity URL %s never matches, because it has no port.", v.Value)
}

func (p *pass) checkAliasesBelow(path string, parent *resolver.Node) {
	for child := range parent.Children() {
		for _, alias := range child.Aliases() {
			winner, claim := parent.Child(alias), "is the name of"
			if winner == nil {
				winner, claim = parent.AliasOwner(alias), "is claimed first by"
			}
			if winner == child {
				continue
			}
			f := Finding{Code: AliasConflict, Path: resolver.Join(path, child.Name()), Other: resolver.Join(path, winner.Name()), Detail: alias}
			f.Example = p.addressOf(f.Other, alias)
			p.report(f, "The alias “%s” %s %s, so that address opens the other page.", alias, claim, f.Other)
		}
	}
}

// maxExamples is how many findings of a pass are worth the search for an example.
const maxExamples = 1000

// addressOf returns a URL that ends in name and gets page, or "".
func (p *pass) addressOf(page, name string) string {
	if len(p.findings) >= maxExamples {
		return ""
	}
	example := ""
	for _, address := range p.site.Addresses(page) {
		req, err := resolver.ParseRequest(address)
		if err != nil || !strings.HasSuffix(req.Path, "/"+name) {
			continue
		}
		req.Path = resolver.PagePath(req.Path)
		if result := resolve(p.site, req); result.Kind == resolver.Found && result.Path == page {
			if result.Source.Kind == resolver.FromRule {
				return req.URL()
			}
			if example == "" {
				example = req.URL()
			}
		}
	}
	return example
}
