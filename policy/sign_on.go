package policy

import "github.com/waymark/waymark/store"

// signOnActor stands in the audit trail for the identity provider. No user can
// have this name.
const signOnActor = "(single sign-on)"

// SignOn returns the user of an identity that the caller has authenticated, as
// [store.Registrar.SignOn] does. It needs no admin: the operator chose the
// identity provider, which decides its own users' roles and groups.
func (p *Policy) SignOn(id store.Identity, profile store.Profile) (store.User, error) {
	return p.store.As(signOnActor, nil).SignOn(id, profile)
}
