package guard

import (
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// compareAliasURLs compares the addresses that the rules could send through the
// alias. It takes them from both snapshots, since the same change may also alter
// the aliases of the page's ancestors.
func (s *envSearch) compareAliasURLs() {
	if resolver.CheckAlias(s.cause.Value) != nil {
		return // Sling ignores such an alias.
	}
	newTree := s.after.Tree()
	seen := map[resolver.Request]bool{}
	for _, r := range []*resolver.Resolver{s.before, s.after} {
		for _, path := range s.pathsThroughAlias(r.Tree()) {
			page := newTree.Node(RealPath(newTree, path))
			for _, address := range s.addressesOf(r, path) {
				if seen[address] {
					continue
				}
				seen[address] = true
				s.compareForms(s.before, address)
				s.compareReservedBelow(address)
				s.compareBelow(address, page)
			}
		}
	}
}

// pathsThroughAlias returns the page's path with the alias in place of its name,
// and the longer paths that rules make of that.
func (s *envSearch) pathsThroughAlias(tree *resolver.Tree) []string {
	alias := s.cause.Value
	parent := s.cause.pageParent()
	aliasPath := resolver.Join(parent, alias)

	paths := []string{aliasPath}
	for _, ending := range s.targets.endings {
		paths = append(paths, aliasPath+ending)
	}
	// A rule's own target may run through the alias, as /content/a/ALIAS/child does.
	for _, target := range s.targets.byStem[stem(alias)] {
		segments := strings.Split(target, "/")
		for i, segment := range segments {
			if stem(segment) != stem(alias) {
				continue
			}
			if RealPath(tree, strings.Join(segments[:i], "/")) != parent {
				continue
			}
			isLast := i == len(segments)-1
			switch {
			case isLast && beginsWithName(alias, segment):
				// The request supplies the rest of the alias, as its extension.
				paths = append(paths, target+alias[len(segment):])
			case beginsWithName(segment, alias):
				paths = append(paths, target)
			}
		}
	}
	return paths
}

// addressesOf returns the addresses of a path. If its name has dots, they include
// those that put a part of the name into the extension: /.print leads to
// /content/page.print on a host that serves /content/page.
func (s *envSearch) addressesOf(r *resolver.Resolver, path string) []resolver.Request {
	var addresses []resolver.Request
	nameStart := strings.LastIndexByte(path, '/') + 1
	end := len(path)
	for end > nameStart && !s.done() {
		for _, address := range s.addressesAt(r, path[:end]) {
			addresses = append(addresses, withSuffix(address, path[end:]))
		}
		end = strings.LastIndexByte(path[:end], '.')
	}
	return addresses
}

// addressesAt is [Addresses], paid for out of the budget.
func (s *search) addressesAt(r *resolver.Resolver, path string) []resolver.Request {
	if !s.spend(addressesCost, path) {
		return nil
	}
	addresses := Addresses(r, path)
	if !s.spend(2*resolveCost*len(addresses), path) {
		return nil
	}
	return addresses
}

// compareBelow compares the URLs below an address that will open page. Before the
// change, they may fall back on somebody else's folder. Only a name that both the
// page and that folder have can be taken over, so it descends along those.
func (s *envSearch) compareBelow(address resolver.Request, page *resolver.Node) {
	if page == nil {
		return
	}
	address.Path = strings.TrimSuffix(address.Path, "/")
	tree := s.before.Tree()
	// A child that exists nowhere is looked up in every folder that the address can lead to.
	for _, path := range s.routeOf(s.before, withSuffix(address, "/"+unknownName)).notFound {
		parent, _ := resolver.Split(path)
		folder := RealPath(tree, parent)
		if folder == "" || s.owns(folder) {
			continue
		}
		names := namesIn(tree.Node(folder))
		if !s.spend(resolveCost*len(names)/4, "") {
			return
		}
		for _, name := range names {
			child := childByNameOrAlias(page, name)
			pageHasName := child != nil || childByNameOrAlias(page, stem(name)) != nil || page.Props().Has(name)
			if !pageHasName {
				continue
			}
			below := withSuffix(address, "/"+name)
			s.compare(below)
			s.compare(withSuffix(below, ".html"))
			s.compareBelow(below, child)
		}
	}
}

// findOtherAliasClaim ends the search if somebody else's sibling has the new alias
// as its name or alias. The alias "a.b.c" also clashes with "a.b" and "a".
func (s *envSearch) findOtherAliasClaim() {
	alias := s.cause.Value
	parent := s.cause.pageParent()
	for end := len(alias); end > 0; end = strings.LastIndexByte(alias[:end], '.') {
		other, found := s.othersChild(parent, alias[:end])
		if !found {
			continue
		}
		path := resolver.Join(parent, alias)
		example := Request(LocalOrigin, path)
		if addresses := Addresses(s.before, path); len(addresses) > 0 {
			example = addresses[0]
		}
		s.report(Takeover{Kind: OfClaim, URL: example.URL(), Other: other})
		return
	}
}

// othersChild returns somebody else's child of parent that has this name or alias.
func (s *envSearch) othersChild(parent, name string) (child resolver.Source, found bool) {
	folder := s.before.Tree().Node(parent)
	if path := resolver.Join(parent, name); folder.Child(name) != nil && !s.owns(path) {
		return resolver.Source{Path: path}, true
	}
	if folder.AliasOwner(name) == nil || !s.spend(resolveCost*folder.Len()/4, "") {
		return resolver.Source{}, false
	}
	// AliasOwner gives only the first child with the alias, and a later one may be somebody else's.
	for sibling := range folder.Children() {
		if !slices.Contains(sibling.Aliases(), name) {
			continue
		}
		if path := resolver.Join(parent, sibling.Name()); !s.owns(path) {
			return resolver.Source{Kind: resolver.FromAlias, Path: path, Text: name}, true
		}
	}
	return resolver.Source{}, false
}
