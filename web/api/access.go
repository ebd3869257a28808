package api

import (
	"cmp"
	"net/http"

	"github.com/waymark/waymark/store"
)

type accessResponse struct {
	Read       bool    `json:"read"`
	EditURLs   bool    `json:"editUrls"`
	Administer bool    `json:"administer"`
	Reason     string  `json:"reason"`
	Grants     []grant `json:"grants"`
}

// A grant is a subtree that a user may edit, with the group through which they may, if any.
type grant struct {
	Path  string `json:"path"`
	Group string `json:"group,omitempty"`
}

func (s *server) getAccess(w http.ResponseWriter, r *http.Request, caller store.User) error {
	q, err := readQuery(r, "user", "path")
	if err != nil {
		return err
	}
	user, err := s.namedUser(q, caller)
	if err != nil {
		return err
	}
	access, err := s.policy.Access(user, q.Get("path"))
	if err != nil {
		return err
	}
	response := accessResponse{
		Read:       access.Read,
		EditURLs:   access.EditURLs,
		Administer: access.Administer,
		Reason:     access.Reason,
		Grants:     []grant{},
	}
	for _, held := range access.Grants {
		response.Grants = append(response.Grants, grant(held))
	}
	return writeJSON(w, response)
}

// namedUser returns the caller, or the user whom an admin names.
func (s *server) namedUser(q query, caller store.User) (string, error) {
	user := cmp.Or(q.Get("user"), caller.Name)
	if user != caller.Name && !s.policy.Rights(caller.Name).Admin() {
		return "", store.Errorf(store.Forbidden, `only an admin can name someone else: leave out "user"`)
	}
	return user, nil
}
