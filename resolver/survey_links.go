package resolver

import (
	"iter"
	"slices"
	"strings"
)

// Pages yields the pages whose best link may differ on the other site, or that
// it lacks, in document order.
func (s *Survey) Pages() iter.Seq[string] {
	return func(yield func(string) bool) {
		var other *Node
		if s.other != nil {
			other = s.other.tree.Root()
		}
		s.pagesBelow("/", s.site.tree.Root(), other, []string{""}, yield)
	}
}

// pagesBelow takes other to be nil where nothing below may be passed over.
func (s *Survey) pagesBelow(path string, node, other *Node, spellings []string, yield func(string) bool) bool {
	if node == other && !slices.ContainsFunc(spellings, s.relinks) {
		return true
	}
	for child := range node.Children() {
		twin, spelled := other.Child(child.name), spellings
		if twin != nil && s.reach.outgoing != nil {
			spelled = spell(spellings, append(appendOwnedAliases(nil, node, child), child.name))
		}
		if twin != nil && (len(spelled) > maxSurveySpellings || !sameNames(node, other, child, twin)) {
			twin = nil
		}
		if twin == child && !slices.ContainsFunc(spelled, s.relinks) {
			continue
		}
		childPath := Join(path, child.name)
		if s.isPage(childPath, child) && (!yield(childPath) || !s.pagesBelow(childPath, child, twin, spelled, yield)) {
			return false
		}
	}
	return true
}

// relinks reports whether an outgoing entry that differs could take a path that
// begins like this.
func (s *Survey) relinks(spelling string) bool { return s.reach.outgoing.MayMatchPrefix(spelling) }

// sameNames reports whether a child goes by the same names under both parents,
// with no sibling in the way of its ".html". A name with a ";" may be looked up as
// a sibling's.
func sameNames(parent, otherParent, child, twin *Node) bool {
	if parent == otherParent {
		return true
	}
	var ours, theirs [4]string
	asPage := child.name + ".html"
	return slices.Equal(appendOwnedAliases(ours[:0], parent, child), appendOwnedAliases(theirs[:0], otherParent, twin)) &&
		!strings.Contains(child.name, ";") && parent.Child(asPage) == nil && fork{parent, otherParent}.agrees(asPage)
}

func spell(prefixes, names []string) []string {
	spellings := make([]string, 0, len(prefixes)*len(names))
	for _, prefix := range prefixes {
		for _, name := range names {
			spellings = append(spellings, prefix+"/"+name)
		}
	}
	return spellings
}
