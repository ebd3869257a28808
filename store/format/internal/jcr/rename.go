package jcr

import (
	"cmp"
	"fmt"
	"hash/crc32"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/mapkey"
)

// A Renaming gives rules legal names. A rule's name is its part of the pattern, so
// that moves to sling:match, in a form that compiles to the same entries.
type Renaming struct {
	// Root is the node below which rules are renamed: the map location, or a node in it.
	Root string
	// Settings are those of an environment with that map location.
	Settings resolver.Settings
	// Refuses, if it is set, reports whether a file format cannot hold a name that
	// a repository allows.
	Refuses func(parent resolver.Props, name string) bool
	// Note is called for each rule that is renamed, with its path in the original tree.
	Note func(path, message string)
}

// Apply returns the tree with legal names below the root. It compiles both trees,
// and returns an error rather than rules that mean something else.
func (r Renaming) Apply(tree *resolver.Tree) (*resolver.Tree, error) {
	root := tree.Node(r.Root)
	if !r.anyNeedsName(root) {
		return tree, nil
	}
	c := ruleCopier{Renaming: r, original: resolver.New(tree, r.Settings), editor: tree.Edit()}
	for child := range root.Children() {
		if err := c.editor.Delete(resolver.Join(r.Root, child.Name())); err != nil {
			return nil, err
		}
	}
	if err := c.copyChildren(r.Root, destination{parent: r.Root, siblings: root}); err != nil {
		return nil, err
	}
	renamed := c.editor.Commit()
	if path, differs := firstDifference(c.original, resolver.New(renamed, r.Settings)); differs {
		return nil, fmt.Errorf("the rule %q would mean something else under names that a server allows: rename it and its parents, and put their patterns in %s",
			path, resolver.PropMatch)
	}
	return renamed, nil
}

func (r Renaming) needsName(parent resolver.Props, name string) bool {
	refused := r.Refuses != nil && r.Refuses(parent, name)
	return refused || !IsLegalName(name) || HasUnknownPrefix(name)
}

func (r Renaming) anyNeedsName(node *resolver.Node) bool {
	for child := range node.Children() {
		if r.needsName(node.Props(), child.Name()) || r.anyNeedsName(child) {
			return true
		}
	}
	return false
}

// A ruleCopier writes the rules of the original tree again, in their order.
type ruleCopier struct {
	Renaming
	original *resolver.Resolver
	editor   *resolver.Editor
}

// A destination says where copies of rules go.
type destination struct {
	parent   string         // in the new tree
	siblings *resolver.Node // the parent's original, whose children's names are taken
	prefix   string         // the part of the pattern that the rules' former parents gave
}

func (c *ruleCopier) copyChildren(from string, to destination) error {
	for child := range c.original.Tree().Node(from).Children() {
		if err := c.copyRule(resolver.Join(from, child.Name()), child, to); err != nil {
			return err
		}
	}
	return nil
}

func (c *ruleCopier) copyRule(from string, node *resolver.Node, to destination) error {
	name := node.Name()
	props := node.Props()
	if to.prefix == "" && !c.needsName(c.editor.Node(to.parent).Props(), name) {
		return c.copySubtree(from, resolver.Join(to.parent, name), props)
	}
	if matches := props.Texts(resolver.PropMatch); len(matches) > 0 {
		props = props.With(resolver.PropMatch, resolver.Text(to.prefix+matches[0]))
		return c.copySubtree(from, c.newPath(from, to, name), props)
	}

	// A named rule's pattern and targets end in a slash, and so does the text before
	// its children's patterns. A sling:match gets a slash only before its children's.
	// So a rule with both targets and children becomes two nodes. The targets come
	// second, since Sling reads a node after its children.
	pattern := to.prefix + name
	if node.Len() > 0 {
		if err := c.copyChildrenOfNamed(from, node, to); err != nil {
			return err
		}
		if !hasTargets(props) {
			return nil
		}
	}
	props = withFinalSlashes(props).With(resolver.PropMatch, resolver.Text(pattern+"/"))
	return c.editor.Put(c.newPath(from, to, name+"/"), props)
}

// copyChildrenOfNamed copies the children of a named rule below a node that has
// the rule's name as its sling:match, and no targets.
func (c *ruleCopier) copyChildrenOfNamed(from string, node *resolver.Node, to destination) error {
	pattern := to.prefix + node.Name()
	if rule, _ := c.original.Rule(from); strings.HasSuffix(rule.Key, "$/") {
		// Sling ignores the children of a sling:match that ends in "$", so they move up.
		to.prefix = pattern + "/"
		return c.copyChildren(from, to)
	}
	props := node.Props()
	if hasTargets(props) {
		props = resolver.Props{}
	}
	return c.copySubtree(from, c.newPath(from, to, node.Name()), props.With(resolver.PropMatch, resolver.Text(pattern)))
}

func (c *ruleCopier) copySubtree(from, to string, props resolver.Props) error {
	if err := c.editor.Put(to, props); err != nil {
		return err
	}
	return c.copyChildren(from, destination{parent: to, siblings: c.original.Tree().Node(from)})
}

// newPath returns a free path with a legal name. The name depends on the old one
// alone, so that a later export replaces the same node on the server.
func (c *ruleCopier) newPath(from string, to destination, oldName string) string {
	checksum := crc32.ChecksumIEEE([]byte(to.prefix + oldName))
	first := fmt.Sprintf("%s-%08x", mapkey.RuleName(oldName), checksum)
	name := first
	for n := 2; to.siblings.Child(name) != nil || c.editor.Node(to.parent).Child(name) != nil; n++ {
		name = fmt.Sprintf("%s-%d", first, n)
	}
	c.Note(from, fmt.Sprintf("Written as %s with its pattern in %s, since a server would not install it under its own name.",
		name, resolver.PropMatch))
	return resolver.Join(to.parent, name)
}

func hasTargets(props resolver.Props) bool {
	return props.Has(resolver.PropRedirect) || props.Has(resolver.PropInternalRedirect) ||
		props.Has(resolver.PropPlugin)
}

// withFinalSlashes makes each target end in a slash, as Sling does for a named rule.
func withFinalSlashes(props resolver.Props) resolver.Props {
	for _, name := range []string{resolver.PropRedirect, resolver.PropInternalRedirect} {
		value, ok := props.Get(name)
		if !ok {
			continue
		}
		targets := resolver.Value{List: value.List}
		for _, target := range value.Items {
			targets.Items = append(targets.Items, strings.TrimSuffix(target, "/")+"/")
		}
		props = props.With(name, targets)
	}
	return props
}

// firstDifference compares the tables of two resolvers, and returns the path of
// the source of the first entry in which they differ.
func firstDifference(before, after *resolver.Resolver) (path string, differs bool) {
	want := slices.Concat(before.WithoutVanities().Incoming(), before.Outgoing())
	got := slices.Concat(after.WithoutVanities().Incoming(), after.Outgoing())
	for i := range max(len(want), len(got)) {
		a := entryAt(want, i)
		b := entryAt(got, i)
		if a.Pattern != b.Pattern || a.Status != b.Status || !slices.Equal(a.Replacements, b.Replacements) {
			return cmp.Or(a.Source.Path, b.Source.Path), true
		}
	}
	return "", false
}

// entryAt returns the entry at an index, or an empty one past the end.
func entryAt(entries []resolver.Entry, i int) resolver.Entry {
	if i >= len(entries) {
		return resolver.Entry{}
	}
	return entries[i]
}
