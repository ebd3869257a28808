package policy

import "github.com/waymark/waymark/store"

// AddUser creates an account, if actor is an admin.
func (p *Policy) AddUser(actor string, user store.User, password string) error {
	if !p.Rights(actor).Admin() {
		return store.Errorf(store.Forbidden, "Only an admin can add people.")
	}
	return p.store.AddUser(user, password)
}

// SetUp creates the first admin. It is refused while an admin can sign in.
func (p *Policy) SetUp(name, password string) error {
	p.setUp.Lock()
	defer p.setUp.Unlock()
	for _, user := range p.store.People().Users() {
		if user.Role == store.Admin && !user.Disabled {
			return store.Errorf(store.Forbidden, "Waymark is already set up. Ask an admin for an account.")
		}
	}
	return p.store.AddUser(store.User{Name: name, Role: store.Admin}, password)
}
