package people

import (
	"slices"

	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/console"
)

// ShowUser shows one user's role, groups, grants, tokens and latest audit entries.
func (h *Handlers) ShowUser(r *console.Request) error {
	page, err := h.userPage(r)
	if err != nil {
		return err
	}
	return r.Render(page)
}

func (h *Handlers) userPage(r *console.Request) (views.UserPage, error) {
	everyone := h.Store.People()
	user, err := everyone.FindUser(r.Field("user"))
	if err != nil {
		return views.UserPage{}, err
	}
	all, err := h.Store.Credentials()
	if err != nil {
		return views.UserPage{}, err
	}
	credentials := all[user.Name]
	page := views.UserPage{
		Person:   describeUser(r, user, credentials),
		Sessions: len(credentials.Sessions),
		Tokens:   DescribeCredentials(credentials.Tokens),
	}
	for _, group := range everyone.Groups() {
		if slices.Contains(user.Groups, group.Name) {
			page.Joined = append(page.Joined, views.Group{Name: group.Name, Grants: DescribeGrants(r, group.Grants)})
		} else {
			page.OtherGroups = append(page.OtherGroups, group.Name)
		}
	}
	page.Audit, err = h.auditEntries(store.AuditQuery{User: user.Name, Limit: latestAuditEntries})
	return page, err
}

func describeUser(r *console.Request, user store.User, credentials store.Credentials) views.Person {
	person := views.Person{
		Name:   user.Name,
		Role:   string(user.Role),
		Groups: user.Groups,
		Grants: DescribeGrants(r, user.Grants),
	}
	switch {
	case user.Disabled:
		person.State = views.PersonDisabled
	case credentials.SignOn:
		person.State = views.PersonSignsOn
	case credentials.Password:
		person.State = views.PersonActive
	case len(credentials.Links) > 0:
		person.State = views.PersonInvited
	default:
		person.State = views.PersonLapsed
	}
	return person
}

// DescribeCredentials returns sessions or tokens as the views list them.
func DescribeCredentials(credentials []store.Credential) []views.Credential {
	rows := make([]views.Credential, len(credentials))
	for i, credential := range credentials {
		rows[i] = views.Credential(credential)
	}
	return rows
}
