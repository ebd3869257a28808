package api

import (
	"net/http"
	"time"

	"github.com/waymark/waymark/store"
)

// A credential is a [store.Credential] with the API's names.
type credential struct {
	ID      string    `json:"id"`
	Label   string    `json:"label,omitempty"`
	Created time.Time `json:"created"`
	Expires time.Time `json:"expires,omitzero"`
}

func credentialsOf(stored []store.Credential) []credential {
	list := make([]credential, len(stored))
	for i, c := range stored {
		list[i] = credential(c)
	}
	return list
}

type tokenResponse struct {
	ID    string `json:"id"`
	Token string `json:"token"`
}

func (s *server) getAccount(w http.ResponseWriter, r *http.Request, caller store.User) error {
	if err := checkNoQuery(r); err != nil {
		return err
	}
	return s.writeUser(w, caller.Name)
}

func (s *server) postToken(w http.ResponseWriter, r *http.Request, caller store.User) error {
	var label string
	var days int
	o := readFields(w, r, "the token", "label", "days")
	optional(o, "label", &label, "text")
	required(o, "days", &days, "the number of days that it lasts")
	if o.err != nil {
		return o.err
	}
	secret, err := s.policy.AccountContext(r.Context(), caller.Name).AddToken(label, days)
	if err != nil {
		return err
	}
	return writeJSON(w, tokenResponse{ID: store.CredentialID(secret), Token: secret})
}

// deleteToken revokes one of the caller's tokens or, for an admin, of the user whom they name.
func (s *server) deleteToken(w http.ResponseWriter, r *http.Request, caller store.User) error {
	q, err := readQuery(r, "user")
	if err != nil {
		return err
	}
	if user := q.Get("user"); user == "" || user == caller.Name {
		err = s.policy.AccountContext(r.Context(), caller.Name).RevokeToken(r.PathValue("id"))
	} else {
		err = s.policy.AdministerContext(r.Context(), caller.Name).RevokeToken(user, r.PathValue("id"))
	}
	if err != nil {
		return err
	}
	return writeJSON(w, emptyResponse{})
}

func (s *server) deleteSession(w http.ResponseWriter, r *http.Request, caller store.User) error {
	if err := checkNoQuery(r); err != nil {
		return err
	}
	if err := s.policy.AccountContext(r.Context(), caller.Name).EndSessions(r.PathValue("id")); err != nil {
		return err
	}
	return writeJSON(w, emptyResponse{})
}
