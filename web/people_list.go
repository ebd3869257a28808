package web

import (
	"slices"
	"strings"

	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/api"
	"github.com/waymark/waymark/web/internal/forwarded"
)

const peoplePageSize = 50

func (s *Server) showPeople(v *visit) error {
	page, err := s.peoplePage(v)
	if err != nil {
		return err
	}
	return v.render(page)
}

func (s *Server) peoplePage(v *visit) (views.PeoplePage, error) {
	people := s.store.People()
	credentials, err := s.store.Credentials()
	page := views.PeoplePage{Search: v.field("q"), NewRole: views.Field{Value: string(store.Author)}}
	users := slices.DeleteFunc(people.Users(), func(u store.User) bool {
		words := slices.Concat([]string{u.Name, string(u.Role)}, u.Groups, u.Grants)
		return !strings.Contains(strings.ToLower(strings.Join(words, "\n")), strings.ToLower(page.Search))
	})
	page.Pager = v.pager(len(users), peoplePageSize)
	for _, user := range users[page.Pager.Start():page.Pager.End()] {
		page.Users = append(page.Users, personOf(v, user, credentials[user.Name]))
	}
	for _, group := range people.Groups() {
		page.Groups = append(page.Groups, groupOf(v, people, group))
	}
	return page, err
}

func personOf(v *visit, user store.User, has store.Credentials) views.Person {
	person := views.Person{Name: user.Name, Role: string(user.Role), Groups: user.Groups, Grants: grantsOf(v, user.Grants)}
	switch {
	case user.Disabled:
		person.State = views.PersonDisabled
	case has.SignOn:
		person.State = views.PersonSignsOn
	case has.Password:
		person.State = views.PersonActive
	case len(has.Links) > 0:
		person.State = views.PersonInvited
	default:
		person.State = views.PersonLapsed
	}
	return person
}

func groupOf(v *visit, people *store.People, group store.Group) views.Group {
	return views.Group{Name: group.Name, Members: people.Members(group.Name), Grants: grantsOf(v, group.Grants)}
}

func (s *Server) inviteUser(v *visit) error {
	user := store.User{Name: v.field("user"), Role: store.Role(v.field("role"))}
	secret, err := s.registrar(v).InviteUser(user)
	if err != nil {
		return s.refuseOnPeoplePage(v, err, func(page *views.PeoplePage, problem string) {
			page.NewUser, page.NewRole.Value = views.Field{Value: user.Name, Error: problem}, string(user.Role)
		})
	}
	return showLink(v, user.Name, secret)
}

func showLink(v *visit, user, secret string) error {
	link := forwarded.Of(v.r).Origin() + api.SetPasswordPath(secret)
	return v.render(views.LinkPage{User: user, Link: link, Hours: int(store.LinkLifetime.Hours())})
}

func (s *Server) addGroup(v *visit) error {
	group := views.Holder{Name: v.field("group"), Group: true}
	if err := s.registrar(v).AddGroup(store.Group{Name: group.Name}); err != nil {
		return s.refuseOnPeoplePage(v, err, func(page *views.PeoplePage, problem string) {
			page.NewGroup = views.Field{Value: group.Name, Error: problem}
		})
	}
	return v.redirect(group.Href(v.frame), "Added the group "+group.Name+". Give it a grant and members.")
}

func (s *Server) refuseOnPeoplePage(v *visit, cause error, place func(page *views.PeoplePage, problem string)) error {
	refusal, ok := refused(cause)
	if !ok {
		return cause
	}
	page, err := s.peoplePage(v)
	if err != nil {
		return err
	}
	place(&page, refusalText(refusal))
	return v.renderStatus(statusOf(cause), page)
}
