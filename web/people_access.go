package web

import (
	"github.com/waymark/waymark/views"
)

func (s *Server) showAccess(v *visit) error {
	page := views.AccessPage{User: v.field("user"), Path: views.Field{Value: v.field("path")}}
	for _, user := range s.store.People().Users() {
		page.Users = append(page.Users, user.Name)
	}
	if page.User != "" && page.Path.Value != "" {
		answer, err := s.accessAnswer(v, page.User, typedPath(v))
		if refusal, ok := refused(err); ok {
			page.Path.Error = refusalText(refusal)
		} else if err != nil {
			return err
		}
		page.Answer = answer
	}
	if v.live() {
		return v.render(views.AccessFragment(page))
	}
	return v.render(page)
}

func (s *Server) accessAnswer(v *visit, user, path string) (*views.Access, error) {
	access, err := s.policy.Access(user, path)
	if err != nil {
		return nil, err
	}
	answer := &views.Access{
		Page: grantAt(v, path), Read: access.Read, EditURLs: access.EditURLs, Administer: access.Administer, Reason: access.Reason,
	}
	for _, grant := range access.Grants {
		answer.Grants = append(answer.Grants, views.HeldGrant(grant))
	}
	return answer, nil
}
