package web

import (
	"fmt"
	"net/http"

	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
)

// chosenPassword returns the password that was typed twice, unless ok is false
// and the fields say what is wrong with it.
func chosenPassword(v *visit) (password string, fields views.NewPassword, ok bool) {
	password = v.r.PostForm.Get("password")
	switch {
	case len(password) < store.MinPasswordLength || len(password) > store.MaxPasswordLength:
		fields.Password.Error = fmt.Sprintf("Use %d to %d characters.", store.MinPasswordLength, store.MaxPasswordLength)
	case password != v.r.PostForm.Get("again"):
		fields.Again.Error = "The two passwords differ. Type them again."
	}
	return password, fields, fields == views.NewPassword{}
}

func (s *Server) changePassword(v *visit) error {
	password, fields, ok := chosenPassword(v)
	forms := views.AccountForms{NewPassword: fields}
	if !ok {
		return s.renderAccount(v, http.StatusUnprocessableEntity, forms)
	}
	_, err := s.authenticate(v, v.user.Name, v.r.PostForm.Get("current"))
	if store.KindOf(err) == store.Unauthenticated {
		forms.Current.Error = "This is not your present password."
		return s.renderAccount(v, http.StatusUnprocessableEntity, forms)
	}
	if err != nil {
		return err
	}
	if err := s.policy.Account(v.user.Name).SetPassword(password); err != nil {
		return err
	}
	if err := s.startSession(v, v.user.Name); err != nil {
		return err
	}
	return v.redirect(v.frame.Href("/account"), "Your password is changed, and you are signed out everywhere else.")
}

func (s *Server) showSetPassword(v *visit) error {
	return s.renderSetPassword(v, http.StatusOK, views.NewPassword{})
}

func (s *Server) renderSetPassword(v *visit, status int, fields views.NewPassword) error {
	user, err := s.store.LinkUser(v.field("token"))
	if err != nil {
		return err
	}
	return v.renderStatus(status, views.SetPasswordPage{Token: v.field("token"), User: user.Name, NewPassword: fields})
}

func (s *Server) redeemLink(v *visit) error {
	password, fields, ok := chosenPassword(v)
	if !ok {
		return s.renderSetPassword(v, http.StatusUnprocessableEntity, fields)
	}
	user, err := s.store.RedeemLink(v.field("token"), password)
	if err != nil {
		return err
	}
	if err := s.startSession(v, user.Name); err != nil {
		return err
	}
	return v.redirect(landing(user, ""), "Your password is set, and you are signed in as "+user.Name+".")
}
