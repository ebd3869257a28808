package api

import (
	"net/http"
	"strings"

	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/monitor"
)

// A role is the least that a route demands of its caller.
type role int

const (
	anyone  role = iota // with or without a token
	viewers             // every user with a live token
	authors             // authors and admins; the policy then decides what each may change
	admins
)

// authorize returns who sent a request, or an error if they lack the role.
func (s *server) authorize(r *http.Request, needed role) (store.User, error) {
	if needed == anyone {
		return store.User{}, nil
	}
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		return store.User{}, store.Errorf(store.Unauthenticated,
			`send the header "Authorization: Bearer TOKEN", with a token from waymark token add`)
	}
	caller, err := s.store.TokenUser(strings.TrimSpace(token))
	if err != nil {
		return store.User{}, err
	}
	monitor.Identify(r, caller.Name)

	switch {
	case needed == authors && caller.Role == store.Viewer:
		return store.User{}, store.Errorf(store.Forbidden,
			"viewers may not change anything: ask an admin to make you an author")
	case needed == admins && !s.policy.Rights(caller.Name).Admin():
		return store.User{}, store.Errorf(store.Forbidden, "only an admin can do this: use an admin's token")
	}
	return caller, nil
}
