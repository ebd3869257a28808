// Package people is the section "People", where admins manage users, groups and
// grants, ask what someone may do, and read the audit trail.
package people

import (
	"slices"
	"strings"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/console"
)

const rowsPerPage = 50

// Handlers serves the section.
type Handlers struct {
	Store  *store.Store
	Policy *policy.Policy
}

// registrar changes users and groups as the request's user, if the policy lets them.
func (h *Handlers) registrar(r *console.Request) store.Registrar {
	return h.Policy.AdministerContext(r.Context(), r.User.Name)
}

// List shows the users that match the search, and all groups.
func (h *Handlers) List(r *console.Request) error {
	page, err := h.listPage(r)
	if err != nil {
		return err
	}
	return r.Render(page)
}

func (h *Handlers) listPage(r *console.Request) (views.PeoplePage, error) {
	everyone := h.Store.People()
	credentials, err := h.Store.Credentials()
	if err != nil {
		return views.PeoplePage{}, err
	}
	page := views.PeoplePage{Search: r.Field("q"), NewRole: views.Field{Value: string(store.Author)}}
	users := slices.DeleteFunc(everyone.Users(), func(user store.User) bool { return !matches(user, page.Search) })
	page.Pager = r.Pager(len(users), rowsPerPage)
	for _, user := range console.OnPage(users, page.Pager) {
		page.Users = append(page.Users, describeUser(r, user, credentials[user.Name]))
	}
	for _, group := range everyone.Groups() {
		page.Groups = append(page.Groups, describeGroup(r, everyone, group))
	}
	return page, nil
}

// matches reports whether a user's name, role, groups or grants hold the search, in any letter case.
func matches(user store.User, search string) bool {
	texts := slices.Concat([]string{user.Name, string(user.Role)}, user.Groups, user.Grants)
	return strings.Contains(strings.ToLower(strings.Join(texts, "\n")), strings.ToLower(search))
}

// showListWithError shows the list again after one of its forms has failed.
// place puts the message beside that form. An internal error is returned instead.
func (h *Handlers) showListWithError(r *console.Request, cause error, place func(*views.PeoplePage, string)) error {
	message, ok := console.UserMessage(cause)
	if !ok {
		return cause
	}
	page, err := h.listPage(r)
	if err != nil {
		return err
	}
	place(&page, message)
	return r.RenderStatus(console.StatusOf(cause), page)
}

// askedHolder returns the group that the request names, or else the user.
func askedHolder(r *console.Request) views.Holder {
	if group := r.Field("group"); group != "" {
		return views.Holder{Name: group, Group: true}
	}
	return views.Holder{Name: r.Field("user")}
}
