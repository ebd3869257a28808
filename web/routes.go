package web

import (
	"net/http"
	"slices"

	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/monitor"
	"github.com/waymark/waymark/web/internal/recovery"
)

// A route is one line of the route table.
type route struct {
	pattern string // as for http.ServeMux, with a method
	role    audience
	handle  func(*visit) error
}

func (s *Server) routes() []route {
	return slices.Concat(
		s.signInRoutes(),
		scriptRoutes(),
		s.tryRoutes(),
		s.ruleRoutes(),
		s.pageRoutes(),
		s.propertyRoutes(),
		s.shortURLRoutes(),
		s.problemRoutes(),
		s.trafficRoutes(),
		s.historyRoutes(),
		s.fleetRoutes(),
		s.checkRoutes(),
		s.transferRoutes(),
		s.settingRoutes(),
		s.peopleRoutes(),
	)
}

// An audience is who may use a route. Each is part of the one before it.
type audience uint8

const (
	anyone audience = iota
	viewers
	authors
	admins
)

// admit returns nil if the user belongs to the audience. The zero User is signed out.
func (a audience) admit(user store.User) error {
	switch {
	case a == anyone:
		return nil
	case user.Name == "":
		return store.Errorf(store.Unauthenticated, "You are not signed in.")
	case a == admins && user.Role != store.Admin:
		return store.Errorf(store.Forbidden, "Only an admin may do this. Ask one to make the change.")
	case a == authors && user.Role != store.Admin && user.Role != store.Author:
		return store.Errorf(store.Forbidden, "Viewers may look, but not change anything. Ask an admin to make you an author.")
	}
	return nil
}

func (s *Server) serve(rt route) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		v := &visit{w: w, r: r, cookies: s.cookies, state: s.store.State()}
		if err := recovery.Run(func() error { return s.dispatch(v, rt) }); err != nil {
			s.showError(v, err)
		} else if r.Method == http.MethodPost {
			s.findings.Latest(v.frame.Env) // A small site is linted before the next page asks.
		}
	})
}

// dispatch runs the route's handler once the request has passed every check.
func (s *Server) dispatch(v *visit, rt route) error {
	if err := s.identify(v); err != nil {
		return err
	}
	monitor.Identify(v.r, v.user.Name)
	if s.fromAnotherSite(v.r) {
		return store.Errorf(store.Forbidden, "This form was sent from another site, so it was ignored. Open Waymark and make the change there.")
	}
	if err := rt.role.admit(v.user); err != nil {
		return err
	}
	if err := v.readForm(); err != nil {
		return err
	}
	if v.user.Name != "" {
		if err := v.chooseEnvironment(); err != nil {
			return err
		}
		v.frame.Problems = s.problemsOf(v, s.findings.Latest(v.frame.Env))
	}
	return rt.handle(v)
}
