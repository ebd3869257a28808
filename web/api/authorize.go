package api

import (
	"cmp"
	"net/http"
	"strings"

	"github.com/waymark/waymark/policy"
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
	token, ok := bearerToken(r)
	if !ok {
		return store.User{}, store.Errorf(store.Unauthenticated,
			`send the header "Authorization: Bearer TOKEN", with a token from waymark token add`)
	}
	caller, err := s.store.TokenUser(token)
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

func bearerToken(r *http.Request) (token string, ok bool) {
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	return strings.TrimSpace(token), strings.EqualFold(scheme, "Bearer")
}

// withToken returns a request whose writes need its token to be still valid. A body
// may take minutes to arrive, and the token can be revoked meanwhile.
func withToken(r *http.Request) *http.Request {
	token, _ := bearerToken(r)
	return r.WithContext(policy.WithToken(r.Context(), token))
}

// handleWithToken calls a handler. Disabling a user takes their rights along with their
// token, so a request that is forbidden for that reason gets the token's error instead.
func (s *server) handleWithToken(w http.ResponseWriter, r *http.Request, caller store.User, handle handler) error {
	err := handle(w, withToken(r), caller)
	if store.KindOf(err) != store.Forbidden {
		return err
	}
	_, tokenErr := s.authorize(r, viewers)
	return cmp.Or(tokenErr, err)
}
