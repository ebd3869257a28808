package api

import (
	"net/http"

	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/forwarded"
)

func (s *server) peopleRoutes() []route {
	return []route{
		{http.MethodGet, "/api/v1/users", s.asAdmin(s.getUsers)},
		{http.MethodPost, "/api/v1/users", s.asAdmin(s.postUser)},
		{http.MethodPatch, "/api/v1/users/{name}", s.asAdmin(s.patchUser)},
		{http.MethodDelete, "/api/v1/users/{name}", s.asAdmin(s.deleteUser)},
		{http.MethodPost, "/api/v1/users/{name}/reset", s.asAdmin(s.resetUser)},
		{http.MethodGet, "/api/v1/groups", s.asAdmin(s.getGroups)},
		{http.MethodPost, "/api/v1/groups", s.asAdmin(s.postGroup)},
		{http.MethodPatch, "/api/v1/groups/{name}", s.asAdmin(s.patchGroup)},
		{http.MethodDelete, "/api/v1/groups/{name}", s.asAdmin(s.deleteGroup)},
		{http.MethodGet, "/api/v1/audit", s.asAdmin(s.getAudit)},
		{http.MethodGet, "/api/v1/access", s.signedIn(s.getAccess)},
		{http.MethodGet, "/api/v1/account", s.signedIn(s.getAccount)},
		{http.MethodPost, "/api/v1/tokens", s.signedIn(s.postToken)},
		{http.MethodDelete, "/api/v1/tokens/{id}", s.signedIn(s.deleteToken)},
		{http.MethodDelete, "/api/v1/sessions/{id}", s.signedIn(s.deleteSession)},
	}
}

// asAdmin lets through only an admin, with the means to change people in their name.
func (s *server) asAdmin(handle func(http.ResponseWriter, *http.Request, store.Registrar) error) handler {
	return s.signedIn(func(w http.ResponseWriter, r *http.Request, caller store.User) error {
		if !s.policy.Rights(caller.Name).Admin() {
			return store.Errorf(store.Forbidden, "only an admin can see and change people")
		}
		if r.Method != http.MethodGet {
			if _, err := readQuery(r); err != nil {
				return err
			}
		}
		return handle(w, r, s.policy.Administer(caller.Name))
	})
}

type person struct {
	Name     string       `json:"name"`
	Role     store.Role   `json:"role"`
	Groups   []string     `json:"groups"`
	Grants   []string     `json:"grants"`
	Disabled bool         `json:"disabled"`
	Sessions []credential `json:"sessions"`
	Tokens   []credential `json:"tokens"`
}

func personOf(user store.User, has store.Credentials) person {
	return person{user.Name, user.Role, listOf(user.Groups), listOf(user.Grants), user.Disabled, credentialsOf(has.Sessions), credentialsOf(has.Tokens)}
}

type usersAnswer struct {
	Users []person `json:"users"`
}

type linkAnswer struct {
	Name string `json:"name"`
	Link string `json:"link"`
}

// done is the answer to a removal.
type done struct{}

func (s *server) getUsers(w http.ResponseWriter, r *http.Request, _ store.Registrar) error {
	if _, err := readQuery(r); err != nil {
		return err
	}
	credentials, err := s.store.Credentials()
	if err != nil {
		return err
	}
	var answer usersAnswer
	for _, user := range s.store.People().Users() {
		answer.Users = append(answer.Users, personOf(user, credentials[user.Name]))
	}
	return writeJSON(w, answer)
}

func (s *server) writePerson(w http.ResponseWriter, name string) error {
	user, err := s.store.People().FindUser(name)
	if err != nil {
		return err
	}
	credentials, err := s.store.Credentials()
	if err != nil {
		return err
	}
	return writeJSON(w, personOf(user, credentials[name]))
}

// overlay gives user the fields that o has.
func overlay(o *object, user *store.User) {
	optional(o, "role", &user.Role, "admin, author or viewer")
	optional(o, "groups", &user.Groups, "a list of names")
	optional(o, "grants", &user.Grants, "a list of paths")
	optional(o, "disabled", &user.Disabled, "true or false")
}

func (s *server) postUser(w http.ResponseWriter, r *http.Request, registrar store.Registrar) error {
	var user store.User
	o := readFields(w, r, "the user", "name", "role", "groups", "grants")
	required(o, "name", &user.Name, "the name to sign in with")
	if overlay(o, &user); o.err != nil {
		return o.err
	}
	secret, err := registrar.InviteUser(user)
	if err != nil {
		return err
	}
	return writeJSON(w, linkAnswer{user.Name, forwarded.Of(r).Origin() + SetPasswordPath(secret)})
}

// SetPasswordPath returns the console's path for the one-time link that has this secret.
func SetPasswordPath(secret string) string { return "/set-password?token=" + secret }

func (s *server) patchUser(w http.ResponseWriter, r *http.Request, registrar store.Registrar) error {
	o := readFields(w, r, "the user", "role", "groups", "grants", "disabled")
	if overlay(o, new(store.User)); o.err != nil {
		return o.err
	}
	if err := registrar.EditUser(r.PathValue("name"), func(user *store.User) { overlay(o, user) }); err != nil {
		return err
	}
	return s.writePerson(w, r.PathValue("name"))
}

func (s *server) deleteUser(w http.ResponseWriter, r *http.Request, registrar store.Registrar) error {
	if err := registrar.RemoveUser(r.PathValue("name")); err != nil {
		return err
	}
	return writeJSON(w, done{})
}

func (s *server) resetUser(w http.ResponseWriter, r *http.Request, registrar store.Registrar) error {
	secret, err := registrar.ResetUser(r.PathValue("name"))
	if err != nil {
		return err
	}
	return writeJSON(w, linkAnswer{r.PathValue("name"), forwarded.Of(r).Origin() + SetPasswordPath(secret)})
}
