package api

import (
	"net/http"

	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/forwarded"
)

// A userResponse is a user with their sessions and tokens.
type userResponse struct {
	Name     string       `json:"name"`
	Role     store.Role   `json:"role"`
	Groups   []string     `json:"groups"`
	Grants   []string     `json:"grants"`
	Disabled bool         `json:"disabled"`
	Sessions []credential `json:"sessions"`
	Tokens   []credential `json:"tokens"`
}

func newUserResponse(user store.User, credentials store.Credentials) userResponse {
	return userResponse{
		Name:     user.Name,
		Role:     user.Role,
		Groups:   nonNil(user.Groups),
		Grants:   nonNil(user.Grants),
		Disabled: user.Disabled,
		Sessions: credentialsOf(credentials.Sessions),
		Tokens:   credentialsOf(credentials.Tokens),
	}
}

type usersResponse struct {
	Users []userResponse `json:"users"`
}

// A passwordLinkResponse holds the one-time link with which a user sets their password.
type passwordLinkResponse struct {
	Name string `json:"name"`
	Link string `json:"link"`
}

// SetPasswordPath returns the console's path for the one-time link that has this secret.
func SetPasswordPath(secret string) string { return "/set-password?token=" + secret }

func (s *server) getUsers(w http.ResponseWriter, r *http.Request, _ store.User) error {
	if err := checkNoQuery(r); err != nil {
		return err
	}
	credentials, err := s.store.Credentials()
	if err != nil {
		return err
	}
	var response usersResponse // The list is never empty, since the caller is in it.
	for _, user := range s.store.People().Users() {
		response.Users = append(response.Users, newUserResponse(user, credentials[user.Name]))
	}
	return writeJSON(w, response)
}

func (s *server) postUser(w http.ResponseWriter, r *http.Request, caller store.User) error {
	var user store.User
	o := readFields(w, r, "the user", "name", "role", "groups", "grants")
	required(o, "name", &user.Name, "the name to sign in with")
	decodeUser(o, &user)
	if o.err != nil {
		return o.err
	}
	secret, err := s.policy.AdministerContext(r.Context(), caller.Name).InviteUser(user)
	if err != nil {
		return err
	}
	return writePasswordLink(w, r, user.Name, secret)
}

func (s *server) patchUser(w http.ResponseWriter, r *http.Request, caller store.User) error {
	o := readFields(w, r, "the user", "role", "groups", "grants", "disabled")
	decodeUser(o, new(store.User)) // Find any error now, since the edit below cannot report one.
	if o.err != nil {
		return o.err
	}
	name := r.PathValue("name")
	edit := func(user *store.User) { decodeUser(o, user) }
	if err := s.policy.AdministerContext(r.Context(), caller.Name).EditUser(name, edit); err != nil {
		return err
	}
	return s.writeUser(w, name)
}

func (s *server) deleteUser(w http.ResponseWriter, r *http.Request, caller store.User) error {
	if err := checkNoQuery(r); err != nil {
		return err
	}
	if err := s.policy.AdministerContext(r.Context(), caller.Name).RemoveUser(r.PathValue("name")); err != nil {
		return err
	}
	return writeJSON(w, emptyResponse{})
}

func (s *server) resetUser(w http.ResponseWriter, r *http.Request, caller store.User) error {
	if err := checkNoQuery(r); err != nil {
		return err
	}
	name := r.PathValue("name")
	secret, err := s.policy.AdministerContext(r.Context(), caller.Name).ResetUser(name)
	if err != nil {
		return err
	}
	return writePasswordLink(w, r, name, secret)
}

// decodeUser sets those fields of user that o has, and leaves the others alone.
func decodeUser(o *jsonObject, user *store.User) {
	optional(o, "role", &user.Role, "admin, author or viewer")
	optional(o, "groups", &user.Groups, "a list of names")
	optional(o, "grants", &user.Grants, "a list of paths")
	optional(o, "disabled", &user.Disabled, "true or false")
}

func (s *server) writeUser(w http.ResponseWriter, name string) error {
	user, err := s.store.People().FindUser(name)
	if err != nil {
		return err
	}
	credentials, err := s.store.Credentials()
	if err != nil {
		return err
	}
	return writeJSON(w, newUserResponse(user, credentials[name]))
}

func writePasswordLink(w http.ResponseWriter, r *http.Request, name, secret string) error {
	link := forwarded.Of(r).Origin() + SetPasswordPath(secret)
	return writeJSON(w, passwordLinkResponse{Name: name, Link: link})
}
