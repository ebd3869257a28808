package web

import (
	"net/http"
	"strconv"
	"time"

	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/forwarded"
)

func (s *Server) signInRoutes() []route {
	return append([]route{
		{"GET /sign-in", anyone, s.showSignIn},
		{"POST /sign-in", anyone, s.signIn},
		{"POST /sign-out", anyone, s.signOut},
		{"GET /set-up", anyone, s.showSetUp},
		{"POST /set-up", anyone, s.setUp},
	}, s.signOnRoutes()...)
}

func (s *Server) showSignIn(v *visit) error {
	if v.user.Name != "" {
		return v.redirect(landing(v.user, v.field("next")), "")
	}
	return v.render(s.signInPage(v, v.field("next")))
}

func (s *Server) signInPage(v *visit, next string) views.SignInPage {
	return views.SignInPage{Name: v.field("name"), Next: next, SignOn: s.signOnHref(next), NeedsSetUp: !s.hasAdmin()}
}

func (s *Server) signIn(v *visit) error {
	user, err := s.authenticate(v, v.field("name"), v.r.PostForm.Get("password"))
	return s.concludeSignIn(v, user, v.field("next"), err)
}

// concludeSignIn lets user in or, given the error of finding them, shows why not.
func (s *Server) concludeSignIn(v *visit, user store.User, next string, err error) error {
	if refusal, ok := refused(err); ok {
		s.monitor.SignInFailed()
		page := s.signInPage(v, next)
		page.Error = refusalText(refusal)
		return v.renderStatus(statusOf(err), page)
	}
	if err != nil {
		return err
	}
	if err := s.startSession(v, user.Name); err != nil {
		return err
	}
	return v.redirect(landing(user, next), "")
}

// authenticate checks a name and a password. Only failures count against the throttle.
func (s *Server) authenticate(v *visit, name, password string) (store.User, error) {
	select {
	case s.signIns.underWay <- struct{}{}:
		defer func() { <-s.signIns.underWay }()
	default:
		v.w.Header().Set("Retry-After", "1")
		return store.User{}, store.Errorf(store.Throttled, "Too many sign-ins are under way. Try again in a moment.")
	}
	try := newSignInTry(forwarded.Of(v.r).Client, name)
	if wait := s.signIns.take(try, time.Now()); wait > 0 {
		seconds := int(wait/time.Second) + 1
		v.w.Header().Set("Retry-After", strconv.Itoa(seconds))
		return store.User{}, store.Errorf(store.Throttled, "Too many sign-ins have failed. Try again in %d s.", seconds)
	}
	user, err := s.store.Authenticate(v.r.Context(), name, password)
	if err == nil {
		s.signIns.succeed(try)
	}
	return user, err
}

// startSession replaces whatever session the browser had with a new one.
func (s *Server) startSession(v *visit, user string) error {
	if err := s.endSession(v.r); err != nil {
		return err
	}
	id, err := s.store.StartSession(user)
	if err != nil {
		return err
	}
	return v.cookies.setSessionID(v.w, v.r, id)
}

func (s *Server) endSession(r *http.Request) error {
	if id := s.cookies.sessionID(r); id != "" {
		return s.store.EndSession(id)
	}
	return nil
}

func (s *Server) signOut(v *visit) error {
	if err := s.endSession(v.r); err != nil {
		return err
	}
	dropCookie(v.w, v.r, sessionCookie)
	return v.redirect("/sign-in", "You are signed out.")
}
