package signin

import (
	"crypto/subtle"
	"net/http"
	"slices"

	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/console"
)

// SetUpPath returns the path of the link that makes the first admin. ok is false
// once there is an admin.
func (h *Handlers) SetUpPath() (path string, ok bool) {
	if h.hasAdmin() {
		return "", false
	}
	return "/set-up?token=" + h.SetUpToken, true
}

func (h *Handlers) hasAdmin() bool {
	return slices.ContainsFunc(h.Store.People().Users(), func(user store.User) bool { return user.Role == store.Admin })
}

func (h *Handlers) checkSetUpLink(r *console.Request) error {
	if h.hasAdmin() {
		return store.Errorf(store.Forbidden, "Waymark is set up already: sign in instead")
	}
	if subtle.ConstantTimeCompare([]byte(r.Field("token")), []byte(h.SetUpToken)) != 1 {
		return store.Errorf(store.Forbidden,
			"this set-up link does not work: use the one that the server printed when it last started")
	}
	return nil
}

// ShowSetUp shows the form that makes the first admin.
func (h *Handlers) ShowSetUp(r *console.Request) error {
	if err := h.checkSetUpLink(r); err != nil {
		return err
	}
	return r.Render(views.SetUpPage{Token: h.SetUpToken, Name: views.Field{Value: "admin"}})
}

// SetUp makes the first admin, and signs them in.
func (h *Handlers) SetUp(r *console.Request) error {
	if err := h.checkSetUpLink(r); err != nil {
		return err
	}
	password, fields, ok := ReadNewPassword(r)
	page := views.SetUpPage{Token: h.SetUpToken, Name: r.Input("name"), Password: fields.Password, Again: fields.Again}
	if !ok {
		return r.RenderStatus(http.StatusUnprocessableEntity, page)
	}
	name := page.Name.Value
	err := h.Policy.SetUp(name, password)
	if message, ok := console.UserMessage(err); ok {
		page.Name.Error = message
		return r.RenderStatus(console.StatusOf(err), page)
	}
	if err != nil {
		return err
	}
	if err := h.StartSession(r, name); err != nil {
		return err
	}
	return r.Redirect("/", "Waymark is set up, and you are its admin.")
}
