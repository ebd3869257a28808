package web

import (
	"slices"

	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
)

func (s *Server) showGroup(v *visit) error {
	people := s.store.People()
	group, err := people.FindGroup(v.field("group"))
	if err != nil {
		return err
	}
	page := views.GroupPage{Group: groupOf(v, people, group)}
	for _, user := range people.Users() {
		if !slices.Contains(user.Groups, group.Name) {
			page.Others = append(page.Others, user.Name)
		}
	}
	if page.Audit, err = s.latestAudit(store.AuditQuery{Group: group.Name}); err != nil {
		return err
	}
	return v.render(page)
}

func (s *Server) removeGroup(v *visit) error {
	if err := s.registrar(v).RemoveGroup(v.field("group")); err != nil {
		return err
	}
	return v.redirect(v.frame.Href("/people"), "Removed the group "+v.field("group")+".")
}
