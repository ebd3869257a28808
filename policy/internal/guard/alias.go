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
			page := p.after.Tree().Node(Locate(p.after.Tree(), path))
			for _, address := range p.addressesOf(r, path) {
				if !seen[address] {
					seen[address] = true
					p.probeAddress(address)
					p.probeBelow(address, page)
				}
			}
		}
	}
}

// addressesOf also finds the addresses that put part of a dotted name into the
// extension, as /.print does on a host that serves /content/page.
func (p *prober) addressesOf(r *resolver.Resolver, path string) []resolver.Request {
	var addresses []resolver.Request
	lastSlash := strings.LastIndexByte(path, '/')
	for end := len(path); end > lastSlash+1 && p.spend(); end = strings.LastIndexByte(path[:end], '.') {
		for _, address := range Addresses(r, path[:end]) {
			addresses = append(addresses, withSuffix(address, path[end:]))
		}
	}
	return addresses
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
			if stem(segment) != stem(alias) || Locate(tree, strings.Join(segments[:i], "/")) != parent {
				continue
			}
			if i == len(segments)-1 && answersTo(segment, alias) {
				paths = append(paths, target+alias[len(segment):])
			} else if answersTo(alias, segment) {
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
	address.Path = strings.TrimSuffix(address.Path, "/")
	tree := p.before.Tree()
	_, candidates := p.route(withSuffix(address, "/"+unused))
	for _, candidate := range candidates {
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
