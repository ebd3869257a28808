package web

import (
	"cmp"

	"github.com/waymark/waymark/web/internal/console/signin"
	"github.com/waymark/waymark/web/internal/openid"
)

// SignOnCallbackPath is the path of the redirect URI to register with the
// provider: /sign-in/sso/callback.
const SignOnCallbackPath = signin.CallbackPath

// SignOn configures single sign-on by OpenID Connect. Without an Issuer it is off.
type SignOn struct {
	Issuer       string
	ClientID     string
	ClientSecret string   // empty for a public client
	Scopes       []string // to ask for besides openid, profile and email
	GroupsClaim  string   // the claim that lists groups, in the ID token or UserInfo; "groups" if empty
	// The groups, as the claim spells them, that give a role. Everyone else is a viewer.
	AdminGroups, AuthorGroups []string
}

// provider returns nil if single sign-on is off.
func (c SignOn) provider() *signin.Provider {
	if c.Issuer == "" {
		return nil
	}
	client := openid.New(openid.Config{
		Issuer:       c.Issuer,
		ClientID:     c.ClientID,
		ClientSecret: c.ClientSecret,
		Scopes:       c.Scopes,
		GroupsClaim:  cmp.Or(c.GroupsClaim, "groups"),
	})
	return &signin.Provider{Client: client, AdminGroups: c.AdminGroups, AuthorGroups: c.AuthorGroups}
}
