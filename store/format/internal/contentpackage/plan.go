// Package contentpackage writes a map tree as a FileVault package.
//
// Installing a package deletes whatever lies below its filter roots and is not
// in it, and Waymark may know only a part of the server. So [Plan] first finds
// roots that can hold nothing but rules, or refuses. [Package.Write] then puts
// the whole tree in one DocView file, where any name can be escaped and the
// order of children is explicit; file names allow neither.
package contentpackage

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
)

var (
	// protectedTrees are the trees of pages, people and the platform.
	protectedTrees = []string{"/content", "/home", "/libs", "/jcr:system", "/oak:index"}
	// rulesOnlyFolder matches a location whose name says that it is for rules alone.
	// The node below /conf or /apps is a site's, whatever it is called.
	rulesOnlyFolder = regexp.MustCompile(`(?i)^/(etc|[^/]+/.+)/([^/]*[._-])?map(pings?)?([._/-].*)?$`)
	// unsafeFolder matches a name that FileVault or a file system would not keep.
	unsafeFolder = regexp.MustCompile(`/\.|\.dir(/|$)|[*\pC]|[^/]{200}`)
	notInXML     = regexp.MustCompile(`[\x00-\x1f\x{fffe}\x{ffff}]`)
)

// A Package is a map tree that is safe to install.
type Package struct {
	location string
	node     *resolver.Node
	roots    []string
	omitted  []string // nodes that the package lacks, and must not delete
	warn     func(path, message string)
}

// Plan makes the package for the map tree at location, or says why it would be
// unsafe. Both Plan and Write call warn for what they cannot carry over.
func Plan(tree *resolver.Tree, location string, warn func(path, message string)) (*Package, error) {
	if err := checkLocation(location); err != nil {
		return nil, err
	}
	p := &Package{location: location, node: tree.Node(location), warn: warn}
	p.roots = p.findRoots()
	if len(p.roots) == 0 {
		return nil, fmt.Errorf("there are no rules at %s, so it could only delete the server's: choose the environment that has them", location)
	}
	for path, node := range tree.Walk(location) {
		if isPage(node) {
			return nil, fmt.Errorf("the map location %s holds page content at %s, which a package could replace: %s",
				location, path, ownFolderAdvice)
		}
	}
	p.findOmitted(location, p.node)
	for _, path := range slices.Concat(p.roots, p.omitted) {
		if notInXML.MatchString(path) {
			return nil, fmt.Errorf("a filter cannot name %q, which holds a control character: rename that node", path)
		}
	}
	return p, nil
}

const ownFolderAdvice = "keep the rules in a folder of their own, such as /etc/map"

// checkLocation refuses a map location at which a package could do harm, or
// which cannot be written as folders.
func checkLocation(location string) error {
	if err := resolver.CheckPath(location); err != nil {
		return fmt.Errorf("the map location is not valid: %w", err)
	}
	within := func(root string) bool { return resolver.Within(location, root) }
	isShared := location == "/etc" || location == "/apps"
	holdsEnvironments := resolver.Within(resolver.EnvironmentsPath, location)
	switch {
	case slices.ContainsFunc(protectedTrees, within) || isShared || holdsEnvironments:
		return fmt.Errorf("at the map location %s, a package could replace or delete pages and other content: %s",
			location, ownFolderAdvice)
	case unsafeFolder.MatchString(location):
		return fmt.Errorf("the map location %q cannot be a folder in a package: %s", location, ownFolderAdvice)
	}
	return nil
}

// Roots returns the paths at which installing replaces what the server has.
func (p *Package) Roots() []string { return p.roots }

// findRoots takes the location itself if it is for rules alone, and otherwise
// only those of its children that are.
func (p *Package) findRoots() []string {
	if p.node.Len() > 0 && rulesOnlyFolder.MatchString(p.location) {
		return []string{p.location}
	}
	var roots []string
	for child := range p.node.Children() {
		if name := child.Name(); name == "http" || name == "https" || holdsRule(child) {
			roots = append(roots, resolver.Join(p.location, name))
		}
	}
	return roots
}

// findOmitted records the descendants of a node that lie outside the roots or
// that a package cannot carry.
func (p *Package) findOmitted(parent string, node *resolver.Node) {
	for child := range node.Children() {
		path := resolver.Join(parent, child.Name())
		covered := slices.ContainsFunc(p.roots, func(root string) bool { return resolver.Within(path, root) })
		if covered && !cannotCarry(child) {
			p.findOmitted(path, child)
			continue
		}
		p.omitted = append(p.omitted, path)
		p.warn(path, "Left out, since it is not a rule. The server keeps its own.")
	}
}

// isRule reports whether these are the properties of a rule. A page may have a
// sling:redirect too, but there it is a boolean.
func isRule(props resolver.Props) bool {
	switch strings.ToLower(props.Text(resolver.PropRedirect)) {
	case "", "true", "false":
		return props.Has(resolver.PropMatch) || props.Has(resolver.PropInternalRedirect) ||
			props.Has(resolver.PropPlugin)
	}
	return true
}

func holdsRule(node *resolver.Node) bool {
	for child := range node.Children() {
		if holdsRule(child) {
			return true
		}
	}
	return isRule(node.Props())
}

// cannotCarry reports whether the node is a file, whose bytes Waymark lacks, or
// access control.
func cannotCarry(node *resolver.Node) bool {
	t := node.Props().Text(primaryType)
	isAccessControl := strings.HasPrefix(t, "rep:") || node.Name() == "rep:policy"
	return (t == "nt:file" || isAccessControl) && !holdsRule(node)
}

// isPage reports whether a node is page content. AEM's pages are known by their
// type or their content node, and plain Sling's by an alias or a vanity path.
func isPage(node *resolver.Node) bool {
	props := node.Props()
	switch props.Text(primaryType) {
	case "cq:Page", "cq:PageContent", "cq:Template", "dam:Asset", "sling:Page":
		return true
	}
	content := node.Child(resolver.ContentNode).Props()
	if content.Has(resolver.PropTitle) || content.Has("sling:resourceType") {
		return true
	}
	hasAliasOrVanity := props.Has(resolver.PropAlias) || props.Has(resolver.PropVanityPath)
	return hasAliasOrVanity && !isRule(props)
}
