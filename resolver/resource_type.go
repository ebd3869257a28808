package resolver

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// DefaultType ends every chain of resource types.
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
	name, ownSuper := resource.Type(), resource.Props.Text(PropResourceSuperType)
	for {
		link, super := r.typeLink(name)
		sameType := func(earlier TypeLink) bool {
			return earlier.Type == name || link.Path != "" && earlier.Path == link.Path
		}
		if at := slices.IndexFunc(chain, sameType); at >= 0 {
			var cycle []string
			for _, member := range chain[at:] {
				cycle = append(cycle, member.Type)
			}
			return chain, fmt.Errorf("the super types form a cycle: %s → %s", strings.Join(cycle, " → "), name)
		}
		if chain = append(chain, link); name == DefaultType {
			return chain, nil
		}
		name, ownSuper = cmp.Or(ownSuper, super, DefaultType), ""
	}
}

func (r *Resolver) typeLink(name string) (link TypeLink, super string) {
	link.Type = name
	for _, path := range r.underSearchPath(typePath(name)) {
		switch resource, ok := r.Get(path); {
		case !ok:
		case link.Path == "":
			link.Path, super = resource.Path, resource.Props.Text(PropResourceSuperType)
		default:
			link.Overrides = append(link.Overrides, resource.Path)
		}
	}
	return link, super
}

// DeclaredTypes is Types for the page at an absolute path, whose jcr:content
// speaks for it. The chain is empty if neither names a type or a super type.
func (r *Resolver) DeclaredTypes(path string) ([]TypeLink, error) {
	for _, carrier := range [...]string{Join(path, ContentNode), path} {
		if resource, _ := r.resourceAt(carrier); resource.Props.Has(PropResourceType) || resource.Props.Has(PropResourceSuperType) {
			return r.Types(resource)
		}
	}
	return nil, nil
}

// relativeType spells alike the names of one type, such as "/apps/a/b" and "a:b".
func (r *Resolver) relativeType(name string) string {
	for _, root := range r.searchPath {
		if rest, ok := strings.CutPrefix(name, root); ok {
			return typePath(rest)
		}
	}
	return typePath(name)
}
