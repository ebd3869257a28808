package jcr

import (
	"strconv"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// MixinTypes is the property that holds a node's further types.
const MixinTypes = "jcr:mixinTypes"

// The node types that rules have.
const (
	Mapping       = "sling:Mapping"       // ordered, with a few properties
	OrderedFolder = "sling:OrderedFolder" // ordered, with any properties
	Folder        = "sling:Folder"        // not ordered
	Unstructured  = "nt:unstructured"     // like OrderedFolder, but refused by an nt:folder
)

// IsServerOwned reports whether a repository keeps this property itself. An
// identifier in a package even displaces the node that has it, wherever that is.
func IsServerOwned(name string) bool {
	switch name {
	case "jcr:uuid", "jcr:created", "jcr:createdBy",
		"jcr:baseVersion", "jcr:predecessors", "jcr:versionHistory", "jcr:isCheckedOut":
		return true
	}
	return false
}

// RuleType returns the type for a node of the map tree: its own if that keeps
// its children in order and allows its properties, and otherwise [OrderedFolder].
//
// It never makes a node a [Mapping]. FileVault changes a node's type before it
// removes or rewrites properties, so that fails on a server whose node has a
// note, or a status that is text.
func RuleType(props resolver.Props, children int) string {
	switch own := props.Text(resolver.PropPrimaryType); {
	case own == Unstructured,
		own == Folder && children < 2,
		own == Mapping && fitsMapping(props):
		return own
	}
	return OrderedFolder
}

// fitsMapping reports whether the type sling:Mapping allows all these properties.
func fitsMapping(props resolver.Props) bool {
	for name, value := range props.All() {
		fits := name == resolver.PropPrimaryType || name == MixinTypes
		switch name {
		case resolver.PropInternalRedirect:
			fits = value.Type == resolver.TypeString
		case resolver.PropMatch, resolver.PropRedirect, "sling:resourceType":
			fits = value.Type == resolver.TypeString && !value.List
		case resolver.PropStatus:
			_, err := strconv.ParseInt(props.Text(name), 10, 64)
			convertsToLong := value.Type == resolver.TypeLong || value.Type == resolver.TypeString
			fits = err == nil && !value.List && convertsToLong
		}
		if !fits {
			return false
		}
	}
	return true
}

// IsRule reports whether these are the properties of a rule. A page may have a
// sling:redirect too, but there it is a boolean.
func IsRule(props resolver.Props) bool {
	switch strings.ToLower(props.Text(resolver.PropRedirect)) {
	case "", "true", "false":
		return props.Has(resolver.PropMatch) || props.Has(resolver.PropInternalRedirect) ||
			props.Has(resolver.PropPlugin)
	}
	return true
}

// HoldsRule reports whether a node or any node below it is a rule.
func HoldsRule(node *resolver.Node) bool {
	for child := range node.Children() {
		if HoldsRule(child) {
			return true
		}
	}
	return IsRule(node.Props())
}

// IsFileOrAccessControl reports whether a node is one that no export can
// install: a file, whose bytes Waymark lacks, or access control.
func IsFileOrAccessControl(node *resolver.Node) bool {
	t := node.Props().Text(resolver.PropPrimaryType)
	isAccessControl := strings.HasPrefix(t, "rep:") || node.Name() == "rep:policy"
	return (t == "nt:file" || isAccessControl) && !HoldsRule(node)
}
