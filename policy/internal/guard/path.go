package guard

import (
	"cmp"
	"path"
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

// withRealNames cleans a path, and puts names in place of aliases as far as the tree holds it.
func withRealNames(tree *resolver.Tree, aliasedPath string) string {
	segments := strings.Split(path.Clean("/"+aliasedPath), "/")
	node := tree.Root()
	for i := 1; i < len(segments); i++ {
		node = childByNameOrAlias(node, strings.TrimSuffix(segments[i], "[1]"))
		if node == nil {
			break
		}
		segments[i] = node.Name()
	}
	return strings.Join(segments, "/")
}

// withoutEnding cuts a path at its first dot, or else takes off its final slash.
// That leaves no selector, extension or suffix. The root stays as it is.
func withoutEnding(path string) string {
	return cmp.Or(strings.TrimSuffix(stem(path), "/"), "/")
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
