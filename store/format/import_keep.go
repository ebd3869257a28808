package format

import (
	"slices"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store/format/internal/vault"
)

// withKeptNodes returns the imported tree with the existing nodes that replacing
// must not remove: those whose files are broken, those that a placeholder
// names, and the nodes and properties that a filter excludes.
func (r *reader) withKeptNodes(imported *resolver.Tree) (*resolver.Tree, error) {
	k := keeper{existing: r.existingTree(), scratch: imported.Edit()}
	for _, c := range r.contents {
		for _, nodePath := range c.brokenNodes {
			if err := k.keepNodes(nodePath, func(string) bool { return true }); err != nil {
				return nil, err
			}
		}
		for _, f := range c.fragments {
			if err := k.keepPlaceholders(f, imported.Node(f.Path)); err != nil {
				return nil, err
			}
		}
		for _, root := range c.filter.Roots {
			if imported.Node(root.Path) == nil {
				continue
			}
			mayBeExcluded := func(nodePath string) bool {
				return root.HasUnreadPattern || !r.anyFilterIncludes(nodePath)
			}
			if err := k.keepNodes(root.Path, mayBeExcluded); err != nil {
				return nil, err
			}
			if err := k.keepExcludedProperties(root); err != nil {
				return nil, err
			}
		}
	}
	return k.scratch.Commit(), nil
}

func (r *reader) anyFilterIncludes(nodePath string) bool {
	return slices.ContainsFunc(r.contents, func(c *content) bool {
		return c.filter.RootOf(nodePath).Includes(nodePath)
	})
}

// A keeper copies nodes of the existing tree into the imported one.
type keeper struct {
	existing *resolver.Tree
	scratch  *resolver.Editor
}

// keepNodes copies the chosen nodes of a subtree. Imported properties win over theirs.
func (k keeper) keepNodes(root string, isChosen func(nodePath string) bool) error {
	for nodePath, old := range k.existing.Walk(root) {
		if !isChosen(nodePath) {
			continue
		}
		props := old.Props().Merge(k.scratch.Node(nodePath).Props())
		if err := k.scratch.Put(nodePath, props); err != nil {
			return err
		}
	}
	return nil
}

// keepExcludedProperties copies the properties that a filter's root excludes, to
// the nodes that stay.
func (k keeper) keepExcludedProperties(root *vault.Root) error {
	for nodePath, old := range k.existing.Walk(root.Path) {
		node := k.scratch.Node(nodePath)
		if node == nil {
			continue
		}
		props := node.Props()
		for name, value := range old.Props().All() {
			if !props.Has(name) && !root.IncludesProperty(nodePath, name) {
				props = props.With(name, value)
			}
		}
		if props == node.Props() {
			continue
		}
		if err := k.scratch.Put(nodePath, props); err != nil {
			return err
		}
	}
	return nil
}

// keepPlaceholders copies the existing children that a fragment lists and that no
// file describes, and puts them in their listed places.
func (k keeper) keepPlaceholders(f fragment, imported *resolver.Node) error {
	keptAny := false
	for _, name := range f.ChildOrder {
		old := k.existing.Node(f.Path).Child(name)
		if old == nil || imported.Child(name) != nil {
			continue
		}
		if err := k.scratch.Merge(resolver.Join(f.Path, name), old); err != nil {
			return err
		}
		keptAny = true
	}
	if !keptAny {
		return nil
	}
	return k.scratch.Order(f.Path, childNamesEndingWith(k.scratch.Node(f.Path), f.ChildOrder))
}
