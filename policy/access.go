package policy

import (
	"slices"

	"github.com/waymark/waymark/policy/internal/guard"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// Access is what one user may do on one page, and why.
type Access struct {
	Read       bool
	EditURLs   bool // set its aliases and vanity paths
	Administer bool // change anything, move it, delete it
	Reason     string
	Grants     []Grant // those that cover the page, whether or not they take effect
}

// A Grant is a subtree that a user holds.
type Grant struct {
	Path  string
	Group string // "" if it was given to the user directly
}

// Access explains a user's rights on the page at path. It asks the same
// [Rights] that changes are checked against.
func (p *Policy) Access(name, path string) (Access, error) {
	people := p.store.People()
	user, err := people.FindUser(name)
	if err != nil {
		return Access{}, err
	}
	if err := resolver.CheckPath(path); err != nil {
		return Access{}, errorAt(store.Invalid, path, "", "%v", err)
	}
	rights := p.Rights(name)
	access := Access{
		Read:       rights.active,
		EditURLs:   rights.MayEditPage(path),
		Administer: rights.admin,
		Grants:     grantsCovering(people, user, guard.ContainingPage(path)),
	}
	access.Reason = name + " " + access.reason(user, rights.isAdminOnly(path))
	return access, rights.err
}

// grantsCovering returns a user's grants that cover a page: their own, and then their groups'.
func grantsCovering(people *store.People, user store.User, page string) []Grant {
	var grants []Grant
	add := func(group string, paths []string) {
		for _, path := range paths {
			if covers(path, page) {
				grants = append(grants, Grant{Path: path, Group: group})
			}
		}
	}
	add("", user.Grants)
	for _, group := range people.Groups() {
		if slices.Contains(user.Groups, group.Name) {
			add(group.Name, group.Grants)
		}
	}
	return grants
}

// reason returns the rest of a sentence that begins with the user's name.
func (a Access) reason(user store.User, adminOnly bool) string {
	switch {
	case user.Disabled:
		return "is disabled, and may do nothing."
	case a.Administer:
		return "is an admin, and needs no grant."
	case a.EditURLs:
		return "is an author with a grant that covers this page."
	case user.Role == store.Viewer:
		return "is a viewer. Grants take effect only for authors."
	case adminOnly:
		return "is an author, and no grant reaches rules or settings."
	case len(a.Grants) > 0:
		return "is an author, and this is a part of a page's content, which only admins change."
	default:
		return "is an author, but has no grant that covers this page."
	}
}
