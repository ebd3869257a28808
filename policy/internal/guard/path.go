package guard

import (
	"strings"

	"github.com/waymark/waymark/resolver"
)

// ContainingPage returns the page that a node is a part of: the path up to the
// first jcr:content. Unlike [resolver.PageOf], it also gives the page for a
// component that lies below jcr:content.
func ContainingPage(path string) string {
	end := strings.Index(path+"/", "/"+resolver.ContentNode+"/")
	switch {
	case end < 0:
		return path
	case end == 0:
		return "/"
	default:
		return path[:end]
	}
}

// RealPath returns the path of the node that aliasedPath leads to, or "" if there
// is none. Each segment of aliasedPath may be a name, an alias, "." or "..".
func RealPath(tree *resolver.Tree, aliasedPath string) string {
	path := "/"
	node := tree.Root()
	for segment := range strings.SplitSeq(aliasedPath, "/") {
		switch segment {
		case "", ".":
			continue
		case "..":
			path, _ = resolver.Split(path)
			node = tree.Node(path)
		default:
			node = childByNameOrAlias(node, segment)
			if node == nil {
				return ""
			}
			path = resolver.Join(path, node.Name())
		}
	}
	return path
}

// childByNameOrAlias returns the child with this name or, failing that, this alias.
func childByNameOrAlias(parent *resolver.Node, segment string) *resolver.Node {
	if child := parent.Child(segment); child != nil {
		return child
	}
	return parent.AliasOwner(segment)
}

// namesIn returns every segment that finds something in a folder: its children's
// names and aliases, and its properties, which Sling serves as resources too.
func namesIn(folder *resolver.Node) []string {
	names := make([]string, 0, folder.Len())
	for child := range folder.Children() {
		names = append(names, child.Name())
		names = append(names, child.Aliases()...)
	}
	for name := range folder.Props().All() {
		names = append(names, name)
	}
	return names
}

// stem returns a name up to its first dot: "report" for "report.v2.pdf".
func stem(name string) string {
	before, _, _ := strings.Cut(name, ".")
	return before
}

// beginsWithName reports whether a segment is name, alone or followed by a dot.
func beginsWithName(segment, name string) bool {
	rest, ok := strings.CutPrefix(segment, name)
	return ok && (rest == "" || rest[0] == '.')
}
