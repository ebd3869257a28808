package people

import (
	"slices"

	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/api"
	"github.com/waymark/waymark/web/internal/console"
	"github.com/waymark/waymark/web/internal/forwarded"
)

// InviteUser adds a user with no password, and shows the one-time link with which they set one.
func (h *Handlers) InviteUser(r *console.Request) error {
	user := store.User{Name: r.Field("user"), Role: store.Role(r.Field("role"))}
	secret, err := h.registrar(r).InviteUser(user)
	if err != nil {
		return h.showListWithError(r, err, func(page *views.PeoplePage, message string) {
			page.NewUser = views.Field{Value: user.Name, Error: message}
			page.NewRole = r.Input("role")
		})
	}
	return showOneTimeLink(r, user.Name, secret)
}

// ResetUser shows a new one-time link, with which a user sets another password.
func (h *Handlers) ResetUser(r *console.Request) error {
	name := r.Field("user")
	secret, err := h.registrar(r).ResetUser(name)
	if err != nil {
		return h.showUserWithError(r, err)
	}
	return showOneTimeLink(r, name, secret)
}

func showOneTimeLink(r *console.Request, user, secret string) error {
	link := forwarded.Of(r.Request).Origin() + api.SetPasswordPath(secret)
	return r.Render(views.LinkPage{User: user, Link: link, Hours: int(store.LinkLifetime.Hours())})
}

// SetRole gives a user another role.
func (h *Handlers) SetRole(r *console.Request) error {
	role := r.Field("role")
	return h.editUser(r, "now has the role "+role+".", func(user *store.User) { user.Role = store.Role(role) })
}

// DisableUser keeps a user from signing in.
func (h *Handlers) DisableUser(r *console.Request) error {
	return h.editUser(r, "is disabled, and signed out everywhere.", func(user *store.User) { user.Disabled = true })
}

// EnableUser lets a disabled user sign in again.
func (h *Handlers) EnableUser(r *console.Request) error {
	return h.editUser(r, "is enabled.", func(user *store.User) { user.Disabled = false })
}

// JoinGroup puts a user into a group.
func (h *Handlers) JoinGroup(r *console.Request) error {
	group := r.Field("group")
	return h.editUser(r, "is now in "+group+".", func(user *store.User) { user.Groups = append(user.Groups, group) })
}

// LeaveGroup takes a user out of a group.
func (h *Handlers) LeaveGroup(r *console.Request) error {
	group := r.Field("group")
	return h.editUser(r, "is no longer in "+group+".", func(user *store.User) {
		user.Groups = without(user.Groups, group)
	})
}

// editUser saves an edit of the user whom the request names, and returns to the
// page that asked for it. The flash is the user's name followed by outcome.
func (h *Handlers) editUser(r *console.Request, outcome string, edit func(*store.User)) error {
	name := r.Field("user")
	if err := h.registrar(r).EditUser(name, edit); err != nil {
		return h.showUserWithError(r, err)
	}
	back := views.Holder{Name: name}.Href(r.Frame)
	switch {
	case !h.Policy.Rights(r.User.Name).Admin(): // The admin has just given up their own role.
		back = r.Frame.Href("/account")
	case r.Field("back") == "group":
		back = askedHolder(r).Href(r.Frame)
	}
	return r.Redirect(back, name+" "+outcome)
}

// RemoveUser removes a user for good.
func (h *Handlers) RemoveUser(r *console.Request) error {
	name := r.Field("user")
	if err := h.registrar(r).RemoveUser(name); err != nil {
		return h.showUserWithError(r, err)
	}
	return r.Redirect(r.Frame.Href("/people"), "Removed "+name+".")
}

// RevokeToken revokes one of a user's API tokens.
func (h *Handlers) RevokeToken(r *console.Request) error {
	if err := h.registrar(r).RevokeToken(r.Field("user"), r.Field("id")); err != nil {
		return h.showUserWithError(r, err)
	}
	return r.Redirect(askedHolder(r).Href(r.Frame), "The token is revoked.")
}

// showUserWithError shows an error above the user whom it is about. It returns
// an internal error instead, and one for someone who may no longer see that page.
func (h *Handlers) showUserWithError(r *console.Request, cause error) error {
	message, ok := console.UserMessage(cause)
	if !ok || store.KindOf(cause) == store.Forbidden {
		return cause
	}
	page, err := h.userPage(r)
	if err != nil {
		return err
	}
	page.Error = message
	return r.RenderStatus(console.StatusOf(cause), page)
}

// without removes an item from a list, in place.
func without(list []string, item string) []string {
	return slices.DeleteFunc(list, func(each string) bool { return each == item })
}
