package policy

import (
	"fmt"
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

// Access explains a user's rights on the page at path. Its verdicts come from
// the [Rights] that judge changes.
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
	access := Access{Read: rights.active, EditURLs: rights.MayEditPage(path), Administer: rights.admin}
	holders := slices.DeleteFunc(people.Groups(), func(g store.Group) bool { return !slices.Contains(user.Groups, g.Name) })
	for _, holder := range append([]store.Group{{Grants: user.Grants}}, holders...) {
		for _, grant := range holder.Grants {
			if covers(grant, guard.PageOf(path)) {
				access.Grants = append(access.Grants, Grant{Path: grant, Group: holder.Name})
			}
		}
	}
	access.Reason = fmt.Sprintf(access.reason(user, rights.isReserved(path)), name)
	return access, rights.err
}

// reason returns a sentence with a place for the user's name.
func (a Access) reason(user store.User, reserved bool) string {
	switch {
	case user.Disabled:
		return "%s is disabled, and may do nothing."
	case a.Administer:
		return "%s is an admin, and needs no grant."
	case a.EditURLs:
		return "%s is an author with a grant that covers this page."
	case user.Role == store.Viewer:
		return "%s is a viewer. Grants take effect only for authors."
	case reserved:
		return "%s is an author, and no grant reaches rules or settings."
	case len(a.Grants) > 0:
		return "%s is an author, and this is a part of a page's content, which only admins change."
	default:
		return "%s is an author, but has no grant that covers this page."
	}
}
