package people

import (
	"net/http"
	"slices"
	"strings"

	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/console"
)

// ShowGroup shows one group's members, grants, claim values and latest audit entries.
func (h *Handlers) ShowGroup(r *console.Request) error {
	page, err := h.groupPage(r)
	if err != nil {
		return err
	}
	return r.Render(page)
}

func (h *Handlers) groupPage(r *console.Request) (views.GroupPage, error) {
	everyone := h.Store.People()
	group, err := everyone.FindGroup(r.Field("group"))
	if err != nil {
		return views.GroupPage{}, err
	}
	page := views.GroupPage{
		Group:       describeGroup(r, everyone, group),
		ClaimValues: views.Field{Value: strings.Join(group.ClaimValues, "\n")},
	}
	for _, user := range everyone.Users() {
		if !slices.Contains(user.Groups, group.Name) {
			page.Others = append(page.Others, user.Name)
		}
	}
	page.Audit, err = h.auditEntries(store.AuditQuery{Group: group.Name, Limit: latestAuditEntries})
	return page, err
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

// SetClaimValues replaces a group's claim values with the typed ones, one a line.
func (h *Handlers) SetClaimValues(r *console.Request) error {
	typed := r.Input("values")
	var values []string
	for line := range strings.Lines(typed.Value) {
		if value := strings.TrimSpace(line); value != "" {
			values = append(values, value)
		}
	}
	group := views.Holder{Name: r.Field("group"), Group: true}
	err := h.registrar(r).EditGroup(group.Name, func(g *store.Group) { g.ClaimValues = values })
	if err == nil {
		return r.Redirect(group.Href(r.Frame), "Changed the claim values. They apply from each person’s next sign-on.")
	}
	if store.KindOf(err) != store.Invalid {
		return err
	}

	typed.Error = err.Error()
	page, err := h.groupPage(r)
	if err != nil {
		return err
	}
	page.ClaimValues = typed
	return r.RenderStatus(http.StatusUnprocessableEntity, page)
}

// RemoveGroup removes a group.
func (h *Handlers) RemoveGroup(r *console.Request) error {
	name := r.Field("group")
	if err := h.registrar(r).RemoveGroup(name); err != nil {
		return err
	}
	return r.Redirect(r.Frame.Href("/people"), "Removed the group "+name+".")
}
