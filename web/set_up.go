package web

import (
	"crypto/subtle"
	"net/http"
	"slices"

	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
)

// SetUpPath returns the path of the link that makes the first admin. It works
// until there is an admin, and only with this Server. ok is false once there is one.
func (s *Server) SetUpPath() (path string, ok bool) {
	if s.hasAdmin() {
		return "", false
	}
	return "/set-up?token=" + s.setUpToken, true
}

func (s *Server) hasAdmin() bool {
	return slices.ContainsFunc(s.store.People().Users(), func(u store.User) bool { return u.Role == store.Admin })
}

func (s *Server) checkSetUpLink(v *visit) error {
	if s.hasAdmin() {
		return store.Errorf(store.Forbidden, "Waymark is set up already. Sign in instead.")
	}
	if subtle.ConstantTimeCompare([]byte(v.field("token")), []byte(s.setUpToken)) != 1 {
		return store.Errorf(store.Forbidden, "This set-up link does not work. Use the one that the server printed when it last started.")
	}
	return nil
}

func (s *Server) showSetUp(v *visit) error {
	if err := s.checkSetUpLink(v); err != nil {
		return err
	}
	return v.render(views.SetUpPage{Token: s.setUpToken, Name: views.Field{Value: "admin"}})
}

func (s *Server) setUp(v *visit) error {
	if err := s.checkSetUpLink(v); err != nil {
		return err
	}
	name := v.field("name")
	password, fields, ok := chosenPassword(v)
	page := views.SetUpPage{Token: s.setUpToken, Name: views.Field{Value: name}, Password: fields.Password, Again: fields.Again}
	if !ok {
		return v.renderStatus(http.StatusUnprocessableEntity, page)
	}
	err := s.policy.SetUp(name, password)
	if refusal, ok := refused(err); ok {
		page.Name.Error = refusalText(refusal)
		return v.renderStatus(statusOf(err), page)
	}
	if err != nil {
		return err
	}
	if err := s.startSession(v, name); err != nil {
		return err
	}
	return v.redirect("/", "Waymark is set up, and you are its admin.")
}
