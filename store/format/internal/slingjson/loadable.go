package slingjson

import (
	"fmt"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store/format/internal/jcr"
)

// RenameRules gives the rules below root names that Sling's content loader takes.
// Root is the map location of these settings, or a node in it.
func RenameRules(
	tree *resolver.Tree, root string, settings resolver.Settings, inform func(path, message string),
) (*resolver.Tree, error) {
	return jcr.Renaming{Root: root, Settings: settings, Refuses: cannotBeKey, Note: inform}.Apply(tree)
}

// Loadable returns the tree with the types that Sling's content loader needs at
// and below root, and without the properties that a server keeps itself. It warns
// of what a server would still refuse.
func Loadable(tree *resolver.Tree, root string, warn func(path, message string)) (*resolver.Tree, error) {
	editor := tree.Edit()
	for path, node := range tree.Walk(root) {
		warnOfRefusal(path, node, warn)
		props := node.Props()
		for name := range props.All() {
			if jcr.IsServerOwned(name) {
				props = props.Without(name)
			}
		}
		parentType := jcr.Folder // The root's parent is not in the file.
		if parent, _ := resolver.Split(path); path != root {
			parentType = editor.Node(parent).Props().Text(resolver.PropPrimaryType)
		}
		if needsOrderedFolder(node, props, parentType) {
			props = props.With(resolver.PropPrimaryType, resolver.Text(jcr.OrderedFolder))
		}
		if props == node.Props() {
			continue
		}
		if err := editor.Put(path, props); err != nil {
			return nil, err
		}
	}
	return editor.Commit(), nil
}

// needsOrderedFolder reports whether a node with these properties would lose its
// children's order on a server, or be refused. A node with no type gets the one
// that its parent names, which for most folders is the unordered sling:Folder.
func needsOrderedFolder(node *resolver.Node, props resolver.Props, parentType string) bool {
	switch own := props.Text(resolver.PropPrimaryType); own {
	case jcr.Mapping:
		return jcr.RuleType(props, node.Len()) != own
	case jcr.Folder, "nt:folder":
		return jcr.RuleType(props, node.Len()) != own && jcr.HoldsRule(node)
	case "":
		if node.Name() == resolver.ContentNode {
			return parentType == jcr.Mapping
		}
		// These types give a child none, or one that refuses most properties.
		lacksDefault := parentType == jcr.Mapping || parentType == "cq:Page" || parentType == "nt:folder"
		keepsOrder := parentType == jcr.Unstructured || parentType == "cq:PageContent"
		return lacksDefault || jcr.HoldsRule(node) || (node.Len() > 1 && !keepsOrder)
	}
	return false
}

func warnOfRefusal(path string, node *resolver.Node, warn func(path, message string)) {
	if jcr.IsFileOrAccessControl(node) {
		warn(path, "A server refuses this node, since Sling JSON holds neither a file's bytes nor access control.")
	}
	if path != "/" {
		warnOfName(path, node.Name(), warn)
	}
	for name := range node.Props().All() {
		warnOfName(path, name, warn)
	}
}

func warnOfName(path, name string, warn func(path, message string)) {
	switch {
	case !jcr.IsLegalName(name):
		warn(path, fmt.Sprintf("A server refuses the name %q: a repository allows no : [ ] | * or outer space in one.", name))
	case jcr.HasUnknownPrefix(name):
		warn(path, fmt.Sprintf("A server refuses the name %q, unless the part before its colon is a namespace there.", name))
	}
}
