package policy

import (
	"context"

	"github.com/waymark/waymark/store"
)

// Administer returns a [store.Registrar] that changes people in actor's name.
// Each change is refused unless actor is an admin at the moment of saving.
func (p *Policy) Administer(actor string) store.Registrar {
	return p.AdministerContext(context.Background(), actor)
}

// AdministerContext is [Policy.Administer] for a request. If ctx comes from [WithToken]
// or [WithSession], each change also needs that credential.
func (p *Policy) AdministerContext(ctx context.Context, actor string) store.Registrar {
	return p.registrar(ctx, actor, func() error {
		if !p.Rights(actor).Admin() {
			return store.Errorf(store.Forbidden, "only an admin can change people and their rights")
		}
		return nil
	})
}

// SetUp creates the first admin. It is refused while an admin can sign in.
func (p *Policy) SetUp(name, password string) error {
	p.setUpMutex.Lock()
	defer p.setUpMutex.Unlock()
	for _, user := range p.store.People().Users() {
		if user.Role == store.Admin && !user.Disabled {
			return store.Errorf(store.Forbidden, "Waymark is already set up: ask an admin for an account")
		}
	}
	return p.store.AddUser(store.User{Name: name, Role: store.Admin}, password)
}
