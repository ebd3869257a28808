package web

import (
	"slices"

	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
)

func (s *Server) showUser(v *visit) error {
	page, err := s.userPage(v)
	if err != nil {
		return err
	}
	return v.render(page)
}

func (s *Server) userPage(v *visit) (views.UserPage, error) {
	people := s.store.People()
	user, err := people.FindUser(v.field("user"))
	if err != nil {
		return views.UserPage{}, err
	}
	credentials, err := s.store.Credentials()
	if err != nil {
		return views.UserPage{}, err
	}
	has := credentials[user.Name]
	page := views.UserPage{Person: personOf(v, user, has), Sessions: len(has.Sessions), Tokens: credentialRows(has.Tokens)}
	for _, group := range people.Groups() {
		if slices.Contains(user.Groups, group.Name) {
			page.Joined = append(page.Joined, views.Group{Name: group.Name, Grants: grantsOf(v, group.Grants)})
		} else {
			page.OtherGroups = append(page.OtherGroups, group.Name)
		}
	}
	page.Audit, err = s.latestAudit(store.AuditQuery{User: user.Name})
	return page, err
}

// refuseOnUserPage shows a refusal above the user whom it is about.
func (s *Server) refuseOnUserPage(v *visit, cause error) error {
	refusal, ok := refused(cause)
	if !ok || refusal.Kind == store.Forbidden {
		return cause
	}
	page, err := s.userPage(v)
	if err != nil {
		return err
	}
	page.Error = refusalText(refusal)
	return v.renderStatus(statusOf(cause), page)
}

// editUser saves an edit, and returns to the user's page or to the group's that asked for it.
func (s *Server) editUser(v *visit, outcome string, edit func(*store.User)) error {
	name := v.field("user")
	if err := s.registrar(v).EditUser(name, edit); err != nil {
		return s.refuseOnUserPage(v, err)
	}
	back := views.Holder{Name: name}.Href(v.frame)
	switch {
	case !s.policy.Rights(v.user.Name).Admin():
		back = v.frame.Href("/account")
	case v.field("back") == "group":
		back = holderOf(v).Href(v.frame)
	}
	return v.redirect(back, name+" "+outcome)
}

func (s *Server) setRole(v *visit) error {
	role := v.field("role")
	return s.editUser(v, "now has the role "+role+".", func(u *store.User) { u.Role = store.Role(role) })
}

func (s *Server) disableUser(v *visit) error {
	return s.editUser(v, "is disabled, and signed out everywhere.", func(u *store.User) { u.Disabled = true })
}

func (s *Server) enableUser(v *visit) error {
	return s.editUser(v, "is enabled.", func(u *store.User) { u.Disabled = false })
}

func (s *Server) joinGroup(v *visit) error {
	group := v.field("group")
	return s.editUser(v, "is now in "+group+".", func(u *store.User) { u.Groups = append(u.Groups, group) })
}

func (s *Server) leaveGroup(v *visit) error {
	group := v.field("group")
	return s.editUser(v, "is no longer in "+group+".", func(u *store.User) { u.Groups = without(u.Groups, group) })
}

func without(list []string, item string) []string {
	return slices.DeleteFunc(list, func(each string) bool { return each == item })
}

func (s *Server) resetUser(v *visit) error {
	secret, err := s.registrar(v).ResetUser(v.field("user"))
	if err != nil {
		return s.refuseOnUserPage(v, err)
	}
	return showLink(v, v.field("user"), secret)
}

func (s *Server) removeUser(v *visit) error {
	if err := s.registrar(v).RemoveUser(v.field("user")); err != nil {
		return s.refuseOnUserPage(v, err)
	}
	return v.redirect(v.frame.Href("/people"), "Removed "+v.field("user")+".")
}

func (s *Server) revokeUsersToken(v *visit) error {
	if err := s.registrar(v).RevokeToken(v.field("user"), v.field("id")); err != nil {
		return s.refuseOnUserPage(v, err)
	}
	return v.redirect(holderOf(v).Href(v.frame), "The token is revoked.")
}
