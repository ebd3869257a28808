package signin

import (
	"encoding/json"
	"errors"
	"net/http"
	"slices"

	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/console"
	"github.com/waymark/waymark/web/internal/forwarded"
	"github.com/waymark/waymark/web/internal/openid"
)

// CallbackPath is where the provider sends the browser back to.
const CallbackPath = "/sign-in/sso/callback"

const (
	signOnCookie = "waymark-sign-on"
	maxNextBytes = 1200 // With the attempt, and encoded, this stays within a cookie's 4096 bytes.
)

// A Provider is the OpenID Connect provider at which users sign on, with the
// groups that give a role. Everyone else is a viewer.
type Provider struct {
	Client       *openid.Client
	AdminGroups  []string
	AuthorGroups []string
}

func (p *Provider) roleOf(person openid.Person) store.Role {
	isMember := func(group string) bool { return group != "" && slices.Contains(person.Groups, group) }
	switch {
	case slices.ContainsFunc(p.AdminGroups, isMember):
		return store.Admin
	case slices.ContainsFunc(p.AuthorGroups, isMember):
		return store.Author
	default:
		return store.Viewer
	}
}

// A pendingSignOn waits in a signed cookie while the browser is at the provider.
type pendingSignOn struct {
	Attempt openid.Attempt
	Next    []byte // where to return to; as bytes, so that its length in JSON is bounded
}

// BeginSignOn sends the browser to the provider. A link leads here, not a form:
// Chromium holds a form's redirects to the policy form-action 'self'.
func (h *Handlers) BeginSignOn(r *console.Request) error {
	next := r.Field("next")
	providerURL, attempt, err := h.Provider.Client.Begin(r.Context(), redirectURI(r))
	if err != nil {
		return h.showFailedSignOn(r, next, err)
	}
	pending := pendingSignOn{Attempt: attempt}
	if len(next) <= maxNextBytes {
		pending.Next = []byte(next)
	}
	cookie, err := json.Marshal(pending)
	if err != nil {
		return err
	}
	if err := r.SetSignedCookie(signOnCookie, string(cookie), openid.AttemptLifetime); err != nil {
		return err
	}
	return r.Redirect(providerURL, "")
}

// FinishSignOn takes the provider's answer, and signs in the user whom it names.
func (h *Handlers) FinishSignOn(r *console.Request) error {
	var pending pendingSignOn
	// Without the cookie the attempt stays zero, which Finish takes for an expired one.
	_ = json.Unmarshal([]byte(r.SignedCookie(signOnCookie)), &pending)
	next := string(pending.Next)

	person, err := h.Provider.Client.Finish(r.Context(), redirectURI(r), pending.Attempt, r.Form)
	if !errors.Is(err, openid.ErrStale) { // A stray answer leaves the real attempt alone.
		r.DropCookie(signOnCookie)
	}
	if err != nil {
		return h.showFailedSignOn(r, next, err)
	}
	// Going on without the groups would take the user's role and groups away.
	if person.GroupsErr != nil && h.usesGroups() {
		return h.showFailedSignOn(r, next, person.GroupsErr)
	}
	if person.NameErr != nil {
		r.Log.Warn("single sign-on goes without a name", "error", person.NameErr)
	}
	identity := store.Identity{Issuer: person.Issuer, Subject: person.Subject}
	profile := store.Profile{Name: person.Name, Role: h.Provider.roleOf(person), Groups: person.Groups}
	user, err := h.Policy.SignOn(identity, profile)
	if err != nil {
		return h.showRefused(r, next, err)
	}
	return h.admit(r, user, next)
}

// usesGroups reports whether a group at the provider can make any difference.
func (h *Handlers) usesGroups() bool {
	givesRoles := len(h.Provider.AdminGroups) > 0 || len(h.Provider.AuthorGroups) > 0
	return givesRoles || len(h.Store.People().Groups()) > 0
}

func redirectURI(r *console.Request) string { return forwarded.Of(r.Request).Origin() + CallbackPath }

// showFailedSignOn offers both ways in again. The provider's own words go only to the log.
func (h *Handlers) showFailedSignOn(r *console.Request, next string, err error) error {
	page := h.signInPage(r, next)
	status := http.StatusForbidden
	switch {
	case errors.Is(err, openid.ErrStale):
		page.Error = "this sign-on has expired, or began in another tab or browser: start it again"
	case errors.Is(err, openid.ErrDenied):
		page.Error = "the sign-on was cancelled, or your account may not use Waymark: try again, or ask an admin for access"
	case errors.Is(err, openid.ErrGroupsElsewhere):
		r.Log.Warn("single sign-on failed", "error", err)
		page.Error = "your provider did not send your groups, probably because you are in too many: " +
			"ask an admin to use app roles, or only the groups assigned to the application"
	default:
		r.Log.Warn("single sign-on failed", "error", err)
		status = http.StatusBadGateway
		page.Error = "single sign-on did not work: try again, or sign in with a password; the server's log has the cause"
	}
	return r.RenderStatus(status, page)
}
