package mirror

import (
	"slices"

	"github.com/waymark/waymark/resolver"
)

// Differences returns the items in which ours is not as the server was last seen:
// the edits that are not deployed, and the open conflicts. Of a subtree that only
// one side has, it gives the top. Rules come first, parents before children.
func (s State) Differences(ours *resolver.Tree) []Item {
	if s.Server == "" {
		return nil
	}
	location := s.Scope.MapLocation
	items := appendRuleDifferences(nil, location, s.Base.Node(location), ours.Node(location))
	props := append(URLProps(), resolver.PropTitle, resolver.PropResourceType, resolver.PropResourceSuperType)
	for _, root := range s.Scope.Roots {
		items = s.Scope.appendPageDifferences(items, props, root, s.Base.Node(root), ours.Node(root))
	}
	if s.Scope.HasSettings {
		for _, name := range settingNames() {
			if item := (Item{Setting, s.Scope.SettingsPath(), name}); item.Differs(s.Base, ours) {
				items = append(items, item)
			}
		}
	}
	return items
}

// SameRules reports whether two subtrees of rules are alike in every item.
func SameRules(a, b *resolver.Node) bool { return appendRuleDifferences(nil, "/", a, b) == nil }

func appendRuleDifferences(items []Item, path string, a, b *resolver.Node) []Item {
	if a == b {
		return items
	}
	if a == nil || b == nil {
		return append(items, Item{Kind: Rule, Path: path})
	}
	if !SameRule(a.Props(), b.Props()) {
		items = append(items, Item{Kind: Rule, Path: path})
	}
	if !sameOrder(a, b) {
		items = append(items, Item{Kind: RuleOrder, Path: path})
	}
	for _, name := range childrenOfEither(b, a) {
		items = appendRuleDifferences(items, resolver.Join(path, name), a.Child(name), b.Child(name))
	}
	return items
}

// appendPageDifferences appends the nodes that only one subtree has, and those of the named properties that differ.
func (s Scope) appendPageDifferences(items []Item, props []string, path string, a, b *resolver.Node) []Item {
	if a == b || path == s.MapLocation {
		return items
	}
	if a == nil || b == nil {
		return append(items, Item{Kind: Page, Path: path})
	}
	if a.Props() != b.Props() {
		for _, name := range props {
			if !SameValue(a.Props(), b.Props(), name) {
				items = append(items, Item{Property, path, name})
			}
		}
	}
	for _, name := range childrenOfEither(b, a) {
		items = s.appendPageDifferences(items, props, resolver.Join(path, name), a.Child(name), b.Child(name))
	}
	return items
}

// IsInConflict reports whether an item carries a conflict's mark, and so must not be deployed.
func (s State) IsInConflict(item Item) bool {
	return slices.ContainsFunc(s.Conflicts, func(c Conflict) bool { return c.Item == item })
}
