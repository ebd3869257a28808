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
	for end := len(alias); end > 0; end = strings.LastIndexByte(alias[:end], '.') {
		if other, ok := p.rivalFor(parent, alias[:end]); ok {
			path := resolver.Join(parent, alias)
			example := append(Addresses(p.before, path), Request(Local, path))[0]
			p.report(Takeover{URL: example.URL(), Other: other, Dormant: true})
			return
		}
	}
}

// rivalFor returns somebody else's child of parent that has this name or alias.
func (p *prober) rivalFor(parent, name string) (resolver.Source, bool) {
	folder := p.before.Tree().Node(parent)
	if path := resolver.Join(parent, name); folder.Child(name) != nil && !p.owns(path) {
		return resolver.Source{Path: path}, true
	}
	if folder.AliasOwner(name) == nil {
		return resolver.Source{}, false
	}
	// The index has only the first to claim an alias, and a later one may be the rival.
	for sibling := range folder.Children() {
		if !slices.Contains(sibling.Aliases(), name) {
			continue
		}
		if path := resolver.Join(parent, sibling.Name()); !p.owns(path) {
			return resolver.Source{Kind: resolver.FromAlias, Path: path, Text: name}, true
		}
	}
	return resolver.Source{}, false
}
