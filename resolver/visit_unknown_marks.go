package resolver

import (
	"slices"
	"strings"
)

const (
	// PageMarksPath is the node below which a subtree is marked as whole or partial.
	// The mark of /content/a is on the node PageMarksPath + "/content/a".
	PageMarksPath = "/conf/waymark/trees"
	// PropAllPages is a mark: true if Waymark has all the pages of the subtree.
	PropAllPages = "allPages"

	contentName = "content"
	contentRoot = "/" + contentName
	assetsName  = "dam"
	assetsRoot  = contentRoot + "/" + assetsName
)

// HasAllPages is [Tree.HasAllPages], but also counts what providers supply.
func (r *Resolver) HasAllPages(path string) bool {
	if !r.underProvider(path) {
		return r.tree.HasAllPages(path)
	}
	_, _, isMarked := r.tree.pageMark(path)
	return !isMarked || r.tree.HasAllPages(path)
}

// HasAllPages reports whether a page at this path would be in the tree, if the
// site had one. Where it is false, a path that finds nothing may well be a page.
// The path may have aliases and an extension. With a final slash, it stands for
// the pages below it.
//
// The nearest mark at or above the path decides; see [PageMarksPath]. With no mark,
// a tree is whole unless it plainly is not loaded: it is one of the server's own
// folders such as /libs, or the assets, a site or a top folder with nothing in it.
// A site that is absent beside others is a wrong path, as is a mistyped /content.
func (t *Tree) HasAllPages(path string) bool {
	hasAll, levels, isMarked := t.pageMark(path)
	// Pages are often loaded without the assets, so only a mark of their own counts.
	const assetsLevels = 2
	if levels < assetsLevels && strings.HasPrefix(path, assetsRoot+"/") && t.Node(assetsRoot).Len() == 0 {
		return false
	}
	if isMarked {
		return hasAll
	}
	return t.seemsLoaded(path)
}

// pageMark returns the nearest mark at or above a path, and the number of segments
// in the path of the subtree that has it.
func (t *Tree) pageMark(path string) (hasAll bool, levels int, found bool) {
	mark := t.Node(PageMarksPath)
	node := t.Root()
	rest := strings.TrimPrefix(path, "/")
	for level := 0; mark != nil; level++ {
		if mark.props.Has(PropAllPages) {
			hasAll = mark.props.Bool(PropAllPages)
			levels = level
			found = true
		}
		var name string
		name, rest, _ = strings.Cut(rest, "/")
		if childOrAlias(node, name) == nil && mark.Child(name) == nil {
			name, _, _ = strings.Cut(name, ".")
		}
		node = childOrAlias(node, name)
		if node != nil {
			name = node.name
		}
		mark = mark.Child(name)
	}
	return hasAll, levels, found
}

// seemsLoaded is HasAllPages for a path with no mark.
func (t *Tree) seemsLoaded(path string) bool {
	topSegment, rest, inTopFolder := strings.Cut(strings.TrimPrefix(path, "/"), "/")
	if !inTopFolder {
		return t.hasPages()
	}
	if isServerFolder(topName(path)) {
		return false
	}
	top := childOrAlias(t.Root(), topSegment)
	if top == nil {
		likeContent := strings.HasPrefix(strings.ToLower(topSegment), "con")
		return likeContent && t.Node(contentRoot).Len() > 0
	}
	siteSegment, _, inSite := strings.Cut(rest, "/")
	if site := childOrAlias(top, siteSegment); inSite && site != nil {
		return site.Len() > 0
	}
	return top.Len() > 0
}

// hasPages reports whether the tree holds more than rules, settings and code.
func (t *Tree) hasPages() bool {
	return slices.ContainsFunc(t.Root().ordered(), func(top *Node) bool {
		isEmptyContent := top.name == contentName && top.Len() == 0
		return !isServerFolder(top.name) && !isEmptyContent
	})
}

// isServerFolder reports whether a top folder is one of which Waymark holds next to
// nothing, whatever the server has.
func isServerFolder(name string) bool {
	switch name {
	case "apps", "bin", "conf", "etc", "libs", "var":
		return true
	}
	return false
}

// topName returns a path's first segment, up to any dot: "etc" for "/etc.clientlibs/a".
func topName(path string) string {
	name := strings.TrimPrefix(path, "/")
	if end := strings.IndexAny(name, "/."); end >= 0 {
		return name[:end]
	}
	return name
}
