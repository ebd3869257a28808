// Package account is the page "Your account", where every user looks after their
// own password, sessions and API tokens.
package account

import (
	"cmp"
	"net/http"
	"strconv"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/console"
	"github.com/waymark/waymark/web/internal/console/people"
	"github.com/waymark/waymark/web/internal/console/signin"
)

// defaultTokenDays is the lifetime that the form suggests for a new token.
const defaultTokenDays = "90"

// Handlers serves the page.
type Handlers struct {
	Store  *store.Store
	Policy *policy.Policy
	SignIn *signin.Handlers
}

// Show shows the user's role, grants, sessions and tokens.
func (h *Handlers) Show(r *console.Request) error {
	return h.render(r, http.StatusOK, views.AccountForms{})
}

// render shows the page with its forms in the given state.
func (h *Handlers) render(r *console.Request, status int, forms views.AccountForms) error {
	all, err := h.Store.Credentials()
	if err != nil {
		return err
	}
	credentials := all[r.User.Name]
	forms.Days.Value = cmp.Or(forms.Days.Value, defaultTokenDays)
	return r.RenderStatus(status, views.AccountPage{
		Role:         string(r.User.Role),
		Groups:       r.User.Groups,
		Grants:       people.DescribeGrants(r, h.Policy.Rights(r.User.Name).Grants()),
		HasPassword:  credentials.Password,
		Sessions:     people.DescribeCredentials(credentials.Sessions),
		ThisSession:  store.CredentialID(r.SessionID()),
		Tokens:       people.DescribeCredentials(credentials.Tokens),
		AccountForms: forms,
	})
}

// ChangePassword sets a new password for a user who knows the present one. That
// ends all their sessions, so this browser gets a new one.
func (h *Handlers) ChangePassword(r *console.Request) error {
	password, fields, ok := signin.ReadNewPassword(r)
	forms := views.AccountForms{NewPassword: fields}
	if !ok {
		return h.render(r, http.StatusUnprocessableEntity, forms)
	}
	_, err := h.SignIn.Authenticate(r, r.User.Name, r.PostForm.Get("current"))
	if store.KindOf(err) == store.Unauthenticated {
		forms.Current.Error = "this is not your present password"
		return h.render(r, http.StatusUnprocessableEntity, forms)
	}
	if err != nil {
		return err
	}
	if err := h.Policy.AccountContext(r.Context(), r.User.Name).SetPassword(password); err != nil {
		return err
	}
	if err := h.SignIn.StartSession(r, r.User.Name); err != nil {
		return err
	}
	return r.Redirect(r.Frame.Href("/account"), "Your password is changed, and you are signed out everywhere else.")
}

// EndSessions signs the user out of the chosen sessions.
func (h *Handlers) EndSessions(r *console.Request) error {
	if err := h.Policy.AccountContext(r.Context(), r.User.Name).EndSessions(r.PostForm["id"]...); err != nil {
		return err
	}
	return r.Redirect(r.Frame.Href("/account"), "Signed out there.")
}

// AddToken makes an API token, and shows it this one time.
func (h *Handlers) AddToken(r *console.Request) error {
	forms := views.AccountForms{Label: r.Input("label"), Days: r.Input("days")}
	days, _ := strconv.Atoi(forms.Days.Value) // Anything else is 0, which is refused.
	secret, err := h.Policy.AccountContext(r.Context(), r.User.Name).AddToken(forms.Label.Value, days)
	if message, ok := console.UserMessage(err); ok {
		forms.Label.Error = message
		return h.render(r, console.StatusOf(err), forms)
	}
	if err != nil {
		return err
	}
	return h.render(r, http.StatusOK, views.AccountForms{NewToken: secret})
}

// RevokeToken revokes one of the user's API tokens.
func (h *Handlers) RevokeToken(r *console.Request) error {
	if err := h.Policy.AccountContext(r.Context(), r.User.Name).RevokeToken(r.Field("id")); err != nil {
		return err
	}
	return r.Redirect(r.Frame.Href("/account"), "The token is revoked.")
}
