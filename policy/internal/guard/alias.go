package guard

import (
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// probeAlias probes the addresses that the rules could send through an alias,
// with the page's ancestors spelt in the old way and in the new.
func (p *prober) probeAlias() {
	if resolver.CheckAlias(p.cause.Value) != nil {
		return
	}
	seen := map[resolver.Request]bool{}
	for _, r := range []*resolver.Resolver{p.before, p.after} {
		for _, path := range p.pathsThroughAlias(r.Tree()) {
			if !p.spend() {
				return
			}
			for _, address := range Addresses(r, path) {
				if !seen[address] {
					seen[address] = true
					p.probe(address)
					address.Path = strings.TrimSuffix(address.Path, "/")
					p.probeAddress(address)
					p.probeBelow(address, p.after.Tree().Node(Locate(p.after.Tree(), path)))
				}
			}
		}
	}
}

// pathsThroughAlias returns the page's path as the alias spells it, and the
// longer paths that rules make of that.
func (p *prober) pathsThroughAlias(tree *resolver.Tree) []string {
	alias := p.cause.Value
	parent, _ := resolver.Split(PageOf(p.cause.Carrier))
	paths := []string{resolver.Join(parent, alias)}
	for _, ending := range p.survey.endings {
		paths = append(paths, paths[0]+ending)
	}
	for _, target := range p.survey.targets[stem(alias)] {
		segments := strings.Split(target, "/")
		for i, segment := range segments {
			if answersTo(alias, segment) && Locate(tree, strings.Join(segments[:i], "/")) == parent {
				paths = append(paths, target)
			}
		}
	}
	return paths
}

// probeBelow follows an address down for as long as the page that it would open
// and a folder that it falls back on today have names in common.
func (p *prober) probeBelow(address resolver.Request, page *resolver.Node) {
	if page == nil {
		return
	}
	tree := p.before.Tree()
	for _, candidate := range p.candidates(withSuffix(address, "/"+unused)) {
		spelling, _ := resolver.Split(candidate)
		folder := Locate(tree, spelling)
		if folder == "" || p.owns(folder) {
			continue
		}
		for _, name := range namesIn(tree.Node(folder)) {
			if child := step(page, name); child != nil || step(page, stem(name)) != nil || page.Props().Has(name) {
				below := withSuffix(address, "/"+name)
				p.probe(below)
				p.probe(withSuffix(below, ".html"))
				p.probeBelow(below, child)
			}
		}
	}
}

// findRivalSibling looks for a sibling whose name or alias the new alias is, or
// continues after a dot.
func (p *prober) findRivalSibling() {
	alias := p.cause.Value
	parent, _ := resolver.Split(PageOf(p.cause.Carrier))
	claims := func(name string) bool { return answersTo(name, alias) }
	for sibling := range p.before.Tree().Node(parent).Children() {
		aliases := sibling.Aliases()
		at := slices.IndexFunc(aliases, claims)
		if at < 0 && !claims(sibling.Name()) {
			continue
		}
		other := resolver.Source{Path: resolver.Join(parent, sibling.Name())}
		if at >= 0 {
			other.Kind, other.Text = resolver.FromAlias, aliases[at]
		}
		if !p.owns(other.Path) {
			path := resolver.Join(parent, alias)
			example := append(Addresses(p.before, path), Request(Local, path))[0]
			p.report(Takeover{URL: example.URL(), Other: other, Dormant: true})
			return
		}
	}
}
