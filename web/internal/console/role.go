package console

import "github.com/waymark/waymark/store"

// A Role is the least that a route asks of its user. Each role may do all that
// the ones before it may.
type Role uint8

// The roles, from the least to the most.
const (
	Anyone Role = iota // even when signed out
	Viewer
	Author
	Admin
)

// Require returns an error unless the request's user has at least this role.
func (r *Request) Require(role Role) error {
	switch {
	case r.HasRole(role):
		return nil
	case !r.SignedIn():
		return store.Errorf(store.Unauthenticated, "you are not signed in")
	case role == Admin:
		return store.Errorf(store.Forbidden, "only an admin may do this: ask one to make the change")
	default:
		return store.Errorf(store.Forbidden, "viewers may look, but not change anything: ask an admin to make you an author")
	}
}

// HasRole reports whether the request's user has at least this role.
func (r *Request) HasRole(role Role) bool { return roleOf(r.User) >= role }

func roleOf(user store.User) Role {
	switch {
	case user.Name == "":
		return Anyone
	case user.Role == store.Admin:
		return Admin
	case user.Role == store.Author:
		return Author
	default:
		return Viewer
	}
}
