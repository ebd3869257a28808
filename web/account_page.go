package web

import (
	"net/http"
	"strconv"

	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
)

const usualTokenDays = "90"

func (s *Server) showAccount(v *visit) error {
	return s.renderAccount(v, http.StatusOK, views.AccountForms{})
}

func (s *Server) renderAccount(v *visit, status int, forms views.AccountForms) error {
	credentials, err := s.store.Credentials()
	if err != nil {
		return err
	}
	if forms.Days.Value == "" {
		forms.Days.Value = usualTokenDays
	}
	has := credentials[v.user.Name]
	return v.renderStatus(status, views.AccountPage{
		Role: string(v.user.Role), Groups: v.user.Groups, Grants: grantsOf(v, s.policy.Rights(v.user.Name).Grants()),
		HasPassword: has.Password, Sessions: credentialRows(has.Sessions), ThisSession: store.CredentialID(v.cookies.sessionID(v.r)),
		Tokens: credentialRows(has.Tokens), AccountForms: forms,
	})
}

func credentialRows(credentials []store.Credential) []views.Credential {
	rows := make([]views.Credential, len(credentials))
	for i, c := range credentials {
		rows[i] = views.Credential(c)
	}
	return rows
}

func (s *Server) endOwnSessions(v *visit) error {
	if err := s.policy.Account(v.user.Name).EndSessions(v.r.PostForm["id"]...); err != nil {
		return err
	}
	return v.redirect(v.frame.Href("/account"), "Signed out there.")
}

func (s *Server) addOwnToken(v *visit) error {
	forms := views.AccountForms{Label: views.Field{Value: v.field("label")}, Days: views.Field{Value: v.field("days")}}
	days, _ := strconv.Atoi(forms.Days.Value) // Anything else is 0, which is refused.
	secret, err := s.policy.Account(v.user.Name).AddToken(forms.Label.Value, days)
	if refusal, ok := refused(err); ok {
		forms.Label.Error = refusalText(refusal)
		return s.renderAccount(v, statusOf(err), forms)
	}
	if err != nil {
		return err
	}
	return s.renderAccount(v, http.StatusOK, views.AccountForms{NewToken: secret})
}

func (s *Server) revokeOwnToken(v *visit) error {
	if err := s.policy.Account(v.user.Name).RevokeToken(v.field("id")); err != nil {
		return err
	}
	return v.redirect(v.frame.Href("/account"), "The token is revoked.")
}
