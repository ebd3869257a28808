package guard

import (
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// compareAddress compares an address with every extension that could matter, and
// then again with each query and header that a plugin on its way tells apart.
func (s *envSearch) compareAddress(address resolver.Request) {
	extensions := s.compareExtensions(address)
	for _, variant := range s.pluginVariants(address, extensions) {
		s.compareExtensions(variant)
	}
}

// pluginVariants returns an address with each query and header that is told apart
// by a plugin which it meets, as it is or with one of the extensions.
func (s *envSearch) pluginVariants(address resolver.Request, extensions []string) []resolver.Request {
	if !s.before.UsesHeaders() {
		return nil
	}
	var variants []resolver.Request
	seen := map[resolver.Request]bool{}
	for _, suffix := range slices.Concat([]string{"", "/"}, extensions) {
		if !s.mayCallEngine() {
			break
		}
		for _, variant := range s.before.Variants(withSuffix(address, suffix)) {
			variant.Path = address.Path
			if !seen[variant] {
				seen[variant] = true
				variants = append(variants, variant)
			}
		}
	}
	return variants
}

// compareExtensions compares an address with every extension that could matter.
// It returns an unknown extension, followed by those that the rules tell apart.
func (s *envSearch) compareExtensions(address resolver.Request) []string {
	for _, usual := range [...]string{"", ".html", ".json"} {
		s.compare(withSuffix(address, usual))
	}

	const unknownExtension = "." + unknownName
	extensions := s.appendExtensions([]string{unknownExtension}, address)
	// The list grows during the loop, since a hop leads to rules that mention further extensions.
	for i := 0; i < len(extensions); i++ {
		extension := extensions[i]
		req := withSuffix(address, extension)
		s.compare(req)
		hops, lookedUp := s.traceBefore(req)
		for _, hop := range hops {
			extensions = s.appendExtensions(extensions, hop)
		}
		for _, path := range lookedUp {
			s.compareDottedSiblings(address, strings.TrimSuffix(path, extension))
		}
	}

	// Of two rules for one extension, the loser may win once there is more to it.
	for _, extension := range extensions[1:] {
		s.compare(withSuffix(address, extension+unknownExtension))
		s.compare(withSuffix(address, unknownExtension+extension))
	}
	return extensions
}

// appendExtensions appends the extensions that rules, and vanity paths to files
// such as report.pdf, tell apart at an address. It skips those already in the list.
func (s *envSearch) appendExtensions(extensions []string, address resolver.Request) []string {
	folder, name := resolver.Split(address.Path)
	for _, extension := range s.rules.extensionsFor(address.Origin(), stem(name)) {
		extensions = appendNew(extensions, extension)
	}
	for _, extension := range s.claimsTo(resolver.Join(folder, stem(name))).extensions {
		extensions = appendNew(extensions, extension)
	}
	return extensions
}

// compareDottedSiblings takes an address that is looked up at path. It compares the
// URLs of the resources whose names continue that path after a dot, as report.pdf
// continues report.
func (s *envSearch) compareDottedSiblings(address resolver.Request, path string) {
	folderPath, name := resolver.Split(path)
	tree := s.before.Tree()
	folder := tree.Node(RealPath(tree, folderPath))
	for _, sibling := range s.dottedNamesIn(folder)[stem(name)] {
		if beginsWithName(sibling, name) {
			extension := sibling[len(name):]
			s.compare(withSuffix(address, extension))
			s.compare(withSuffix(address, extension+".html"))
		}
	}
}

// dottedNamesIn returns the names in a folder that have a dot, by their stems.
func (s *search) dottedNamesIn(folder *resolver.Node) map[string][]string {
	byStem, cached := s.dottedNames[folder]
	if cached || folder == nil {
		return byStem
	}
	byStem = map[string][]string{}
	for _, name := range namesIn(folder) {
		if strings.Contains(name, ".") {
			byStem[stem(name)] = append(byStem[stem(name)], name)
		}
	}
	s.dottedNames[folder] = byStem
	return byStem
}
