package people

import (
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/console"
)

// ShowAccess answers what a user may do on a page, and why.
func (h *Handlers) ShowAccess(r *console.Request) error {
	page := views.AccessPage{User: r.Field("user"), Path: r.Input("path")}
	for _, user := range h.Store.People().Users() {
		page.Users = append(page.Users, user.Name)
	}
	if page.User != "" && page.Path.Value != "" {
		answer, err := h.describeAccess(r, page.User, typedPath(r))
		if message, ok := console.UserMessage(err); ok {
			page.Path.Error = message
		} else if err != nil {
			return err
		}
		page.Answer = answer
	}
	if r.Live() {
		return r.Render(views.AccessFragment(page))
	}
	return r.Render(page)
}

func (h *Handlers) describeAccess(r *console.Request, user, path string) (*views.Access, error) {
	access, err := h.Policy.Access(user, path)
	if err != nil {
		return nil, err
	}
	answer := &views.Access{
		Page:       describeGrant(r, path),
		Read:       access.Read,
		EditURLs:   access.EditURLs,
		Administer: access.Administer,
		Reason:     access.Reason,
	}
	for _, grant := range access.Grants {
		answer.Grants = append(answer.Grants, views.HeldGrant(grant))
	}
	return answer, nil
}
