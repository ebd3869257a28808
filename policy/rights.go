package policy

import (
	"slices"

	"github.com/waymark/waymark/policy/internal/guard"
	"github.com/waymark/waymark/resolver"
)

// settingsRoot holds Waymark's own nodes, such as the environments.
const settingsRoot = "/conf/waymark"

// Rights are what one user may do at one moment. They are cheap to ask many
// times. The zero value, like an unknown or disabled user, may do nothing.
type Rights struct {
	standing
	reserved []string // subtrees that no grant reaches
	err      error    // why the standing is unknown
}

// Rights returns what a user may do now.
func (p *Policy) Rights(user string) Rights { return p.rightsIn(p.store.State().Snapshot, user) }

func (p *Policy) rightsIn(snapshot *resolver.Snapshot, user string) Rights {
	rights := Rights{reserved: []string{settingsRoot}}
	rights.standing, rights.err = p.currentRulebook().standing(user)
	for r := range guard.Resolvers(snapshot) {
		rights.reserved = append(rights.reserved, r.MapRoot())
	}
	return rights
}

// Admin reports whether the user may change everything.
func (r Rights) Admin() bool { return r.admin }

// Grants returns the subtrees granted to the user and their groups, sorted. A
// viewer has none.
func (r Rights) Grants() []string { return slices.Clone(r.grants) }

// MayEditPage reports whether the user may set aliases and vanity paths on the
// page at path, which may also be the page's jcr:content.
func (r Rights) MayEditPage(path string) bool {
	page := guard.PageOf(path)
	isPage := path == page || path == resolver.Join(page, resolver.ContentNode)
	return r.admin || isPage && r.owns(page) && r.owns(path)
}

// owns reports whether a resource lies within the user's grants.
func (r Rights) owns(path string) bool {
	return slices.ContainsFunc(r.grants, func(grant string) bool { return covers(grant, path) }) && !r.isReserved(path)
}

func (r Rights) isReserved(path string) bool {
	return slices.ContainsFunc(r.reserved, func(root string) bool { return resolver.Within(path, root) })
}
