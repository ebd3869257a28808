package people

import (
	"slices"

	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/console"
)

// ShowGroup shows one group's members, grants and latest audit entries.
func (h *Handlers) ShowGroup(r *console.Request) error {
	everyone := h.Store.People()
	group, err := everyone.FindGroup(r.Field("group"))
	if err != nil {
		return err
	}
	page := views.GroupPage{Group: describeGroup(r, everyone, group)}
	for _, user := range everyone.Users() {
		if !slices.Contains(user.Groups, group.Name) {
			page.Others = append(page.Others, user.Name)
		}
	}
	page.Audit, err = h.auditEntries(store.AuditQuery{Group: group.Name, Limit: latestAuditEntries})
	if err != nil {
		return err
	}
	return r.Render(page)
}

func describeGroup(r *console.Request, everyone *store.People, group store.Group) views.Group {
	return views.Group{Name: group.Name, Members: everyone.Members(group.Name), Grants: DescribeGrants(r, group.Grants)}
}

// AddGroup adds a group with no members and no grants.
func (h *Handlers) AddGroup(r *console.Request) error {
	name := r.Field("group")
	if err := h.registrar(r).AddGroup(store.Group{Name: name}); err != nil {
		return h.showListWithError(r, err, func(page *views.PeoplePage, message string) {
			page.NewGroup = views.Field{Value: name, Error: message}
		})
	}
	group := views.Holder{Name: name, Group: true}
	return r.Redirect(group.Href(r.Frame), "Added the group "+name+". Give it a grant and members.")
}

// RemoveGroup removes a group.
func (h *Handlers) RemoveGroup(r *console.Request) error {
	name := r.Field("group")
	if err := h.registrar(r).RemoveGroup(name); err != nil {
		return err
	}
	return r.Redirect(r.Frame.Href("/people"), "Removed the group "+name+".")
}
