package resolver

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// DefaultType is the resource type that ends every chain of super types.
const DefaultType = "sling/servlet/default"

// Type returns the resource's sling:resourceType, or else its primary type with
// a slash for the colon. A node with neither is an nt:unstructured.
func (r Resource) Type() string {
	return cmp.Or(r.Props.Text(PropResourceType), typePath(r.Props.Text(PropPrimaryType)), "nt/unstructured")
}

func typePath(name string) string { return strings.ReplaceAll(name, ":", "/") }

// A TypeLink is one type in a resource's chain.
type TypeLink struct {
	Type      string   `json:"type"`
	Path      string   `json:"path,omitempty"`      // of the type's own resource, if it has one
	Overrides []string `json:"overrides,omitempty"` // those further along the search path
}

// Types returns the resource's type and its super types, down to [DefaultType].
// If they form a cycle, it returns them up to there, with an error that names it.
func (r *Resolver) Types(resource Resource) ([]TypeLink, error) {
	var chain []TypeLink
	name := resource.Type()
	// The resource's own super type overrides that of its type.
	override := resource.Props.Text(PropResourceSuperType)
	for {
		link, super := r.typeLink(name)
		if at := slices.IndexFunc(chain, link.sameType); at >= 0 {
			var cycle []string
			for _, member := range chain[at:] {
				cycle = append(cycle, member.Type)
			}
			return chain, fmt.Errorf("the super types form a cycle: %s → %s", strings.Join(cycle, " → "), name)
		}
		chain = append(chain, link)
		if name == DefaultType {
			return chain, nil
		}
		name = cmp.Or(override, super, DefaultType)
		override = ""
	}
}

// sameType reports whether both have the same name, or are defined at the same path.
func (l TypeLink) sameType(other TypeLink) bool {
	return l.Type == other.Type || (l.Path != "" && l.Path == other.Path)
}

// typeLink finds the definitions of a type along the search path, and returns
// the super type that the first of them names.
func (r *Resolver) typeLink(name string) (link TypeLink, super string) {
	link.Type = name
	for _, path := range r.underSearchPath(typePath(name)) {
		resource, ok := r.Get(path)
		if !ok {
			continue
		}
		if link.Path == "" {
			link.Path = resource.Path
			super = resource.Props.Text(PropResourceSuperType)
		} else {
			link.Overrides = append(link.Overrides, resource.Path)
		}
	}
	return link, super
}

// DeclaredTypes is Types for the page at an absolute path: that of its
// jcr:content, or else its own. The chain is empty if neither names a type or a
// super type.
func (r *Resolver) DeclaredTypes(path string) ([]TypeLink, error) {
	for _, carrier := range [...]string{Join(path, ContentNode), path} {
		resource, _ := r.resourceAt(carrier)
		if resource.Props.Has(PropResourceType) || resource.Props.Has(PropResourceSuperType) {
			return r.Types(resource)
		}
	}
	return nil, nil
}

// relativeType returns one form for all the names of a type: "/apps/a/b" and
// "a:b" both become "a/b".
func (r *Resolver) relativeType(name string) string {
	for _, root := range r.searchPath {
		if rest, ok := strings.CutPrefix(name, root); ok {
			return typePath(rest)
		}
	}
	return typePath(name)
}
