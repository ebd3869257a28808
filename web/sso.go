package web

import (
	"cmp"
	"encoding/json"
	"errors"
	"net/http"
	"net/url"
	"slices"

	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/forwarded"
	"github.com/waymark/waymark/web/internal/openid"
)

// SignOnCallbackPath is the path of the redirect URI to register with the provider.
const SignOnCallbackPath = "/sign-in/sso/callback"

const (
	signOnPath   = "/sign-in/sso"
	signOnCookie = "waymark-sign-on"
	maxNextBytes = 1200 // With the attempt, and encoded, this stays within a cookie's 4096 bytes.
)

// SignOn configures single sign-on by OpenID Connect. Without an Issuer it is off.
type SignOn struct {
	Issuer       string
	ClientID     string
	ClientSecret string   // empty for a public client
	Scopes       []string // to ask for besides openid, profile and email
	GroupsClaim  string   // the ID token's claim that lists groups; "groups" if empty
	// The groups, as the claim spells them, that give a role. Everyone else is a viewer.
	AdminGroups, AuthorGroups []string
}

// An identityProvider is where users sign on, and the roles that its groups give.
type identityProvider struct {
	*openid.Client
	adminGroups, authorGroups []string
}

// newIdentityProvider returns nil if single sign-on is off.
func newIdentityProvider(c SignOn) *identityProvider {
	if c.Issuer == "" {
		return nil
	}
	client := openid.New(openid.Config{
		Issuer: c.Issuer, ClientID: c.ClientID, ClientSecret: c.ClientSecret,
		Scopes: c.Scopes, GroupsClaim: cmp.Or(c.GroupsClaim, "groups"),
	})
	return &identityProvider{client, c.AdminGroups, c.AuthorGroups}
}

func (p *identityProvider) roleOf(person openid.Person) store.Role {
	has := func(group string) bool { return group != "" && slices.Contains(person.Groups, group) }
	switch {
	case slices.ContainsFunc(p.adminGroups, has):
		return store.Admin
	case slices.ContainsFunc(p.authorGroups, has):
		return store.Author
	}
	return store.Viewer
}

// signOnRoutes begin with a link, not a form: Chromium holds a form's redirects
// to the policy form-action 'self'.
func (s *Server) signOnRoutes() []route {
	if s.signOn == nil {
		return nil
	}
	return []route{
		{"GET " + signOnPath, anyone, s.beginSignOn},
		{"GET " + SignOnCallbackPath, anyone, s.finishSignOn},
	}
}

// signOnHref returns the address of a sign-on that returns to next, or "" if single sign-on is off.
func (s *Server) signOnHref(next string) string {
	if s.signOn == nil {
		return ""
	}
	return signOnPath + "?" + url.Values{"next": {next}}.Encode()
}

// A pendingSignOn waits in a signed cookie while the browser is at the provider.
type pendingSignOn struct {
	Attempt openid.Attempt
	Next    []byte // as bytes, so that its length in JSON is bounded
}

func (c cookies) setPendingSignOn(w http.ResponseWriter, r *http.Request, pending pendingSignOn) error {
	value, err := json.Marshal(pending)
	if err != nil {
		return err
	}
	return c.write(w, r, signOnCookie, string(value), openid.AttemptLifetime)
}

// pendingSignOn returns an expired attempt if the browser has none.
func (c cookies) pendingSignOn(r *http.Request) (pending pendingSignOn) {
	_ = json.Unmarshal([]byte(c.read(r, signOnCookie)), &pending)
	return pending
}

func redirectURI(r *http.Request) string { return forwarded.Of(r).Origin() + SignOnCallbackPath }

func (s *Server) beginSignOn(v *visit) error {
	next := v.field("next")
	address, attempt, err := s.signOn.Begin(v.r.Context(), redirectURI(v.r))
	if err != nil {
		return s.showFailedSignOn(v, next, err)
	}
	pending := pendingSignOn{Attempt: attempt}
	if len(next) <= maxNextBytes {
		pending.Next = []byte(next)
	}
	if err := v.cookies.setPendingSignOn(v.w, v.r, pending); err != nil {
		return err
	}
	return v.redirect(address, "")
}

func (s *Server) finishSignOn(v *visit) error {
	pending := v.cookies.pendingSignOn(v.r)
	next := string(pending.Next)
	person, err := s.signOn.Finish(v.r.Context(), redirectURI(v.r), pending.Attempt, v.r.Form)
	if !errors.Is(err, openid.ErrStale) { // A stray answer leaves the real attempt alone.
		dropCookie(v.w, v.r, signOnCookie)
	}
	if err != nil {
		return s.showFailedSignOn(v, next, err)
	}
	user, err := s.policy.SignOn(store.Identity{Issuer: person.Issuer, Subject: person.Subject},
		store.Profile{Name: person.Name, Role: s.signOn.roleOf(person), Groups: person.Groups})
	return s.concludeSignIn(v, user, next, err)
}

// showFailedSignOn offers both ways in again. The provider's own words go only to the log.
func (s *Server) showFailedSignOn(v *visit, next string, err error) error {
	page, status := s.signInPage(v, next), http.StatusForbidden
	switch {
	case errors.Is(err, openid.ErrStale):
		page.Error = "This sign-on has expired, or began in another tab or browser. Start it again."
	case errors.Is(err, openid.ErrDenied):
		page.Error = "The sign-on was cancelled, or your account may not use Waymark. Try again, or ask an admin for access."
	default:
		s.log.Warn("single sign-on failed", "error", err)
		status = http.StatusBadGateway
		page.Error = "Single sign-on did not work. Try again, or sign in with a password. The server's log has the cause."
	}
	return v.renderStatus(status, page)
}
