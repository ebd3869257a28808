package openid

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"
)

// A Person is who the provider says has signed in. Only Issuer and Subject
// together identify them: many providers let people choose their Name.
type Person struct {
	Issuer, Subject string
	Name            string // may be empty
	Groups          []string

	// NameErr and GroupsErr say why Name or Groups could not be learned. With a
	// GroupsErr, an empty list does not mean that the person is in no group.
	NameErr, GroupsErr error
}

// ErrGroupsElsewhere is the GroupsErr of a person whose groups the provider
// keeps at another address, as Entra ID does with over 200. That is never asked.
var ErrGroupsElsewhere = errors.New("the provider left the groups out, as Entra ID does for someone in too many: " +
	"have it send only the groups assigned to the application, or use app roles with --oidc-groups-claim roles")

// personOf reads who a verified ID token stands for. If the token lacks the name
// or the groups, it asks UserInfo for them.
func (c *Client) personOf(
	ctx context.Context, provider *oidc.Provider, idToken *oidc.IDToken, access *oauth2.Token, nonce string,
) (Person, error) {
	var token claims
	if err := idToken.Claims(&token); err != nil {
		return Person{}, err
	}
	if err := c.checkToken(idToken, nonce, token.text("azp")); err != nil {
		return Person{}, err
	}

	groupsClaim := c.config.GroupsClaim
	var info claims
	var infoErr error
	lacksClaims := token.name() == "" || token.find(groupsClaim) == nil
	if lacksClaims && provider.UserInfoEndpoint() != "" {
		info, infoErr = c.userInfo(ctx, provider, access)
		// OpenID Connect Core, section 5.3.2: the access token may be somebody else's.
		if infoErr == nil && info.text("sub") != idToken.Subject {
			return Person{}, errors.New("UserInfo names another subject than the ID token")
		}
	}

	person := Person{
		Issuer:  c.config.Issuer, // not the token's, since Google writes its own in two ways
		Subject: idToken.Subject,
		Name:    cmp.Or(token.name(), info.name()),
	}
	if person.Name == "" {
		person.NameErr = infoErr
	}
	var err error
	switch {
	case token.find(groupsClaim) != nil:
		person.Groups, err = token.list(groupsClaim)
	case info.find(groupsClaim) != nil:
		person.Groups, err = info.list(groupsClaim)
	case token.isElsewhere(groupsClaim) || info.isElsewhere(groupsClaim):
		person.GroupsErr = ErrGroupsElsewhere
	default:
		person.GroupsErr = infoErr
	}
	if err != nil {
		return Person{}, fmt.Errorf("the claim %q is neither text nor a list of texts", groupsClaim)
	}
	return person, nil
}

// checkToken makes the checks that package oidc leaves to its caller. The
// authorized party is the token's azp claim, or "".
func (c *Client) checkToken(token *oidc.IDToken, nonce, authorizedParty string) error {
	isOtherClient := func(client string) bool { return client != c.config.ClientID }
	switch {
	case !sameSecret(token.Nonce, nonce):
		return errors.New("the ID token has the wrong nonce")
	case authorizedParty != "" && isOtherClient(authorizedParty):
		return fmt.Errorf("the ID token was issued to the client %.80q", authorizedParty)
	case authorizedParty == "" && slices.ContainsFunc(token.Audience, isOtherClient):
		return errors.New("the ID token has other audiences too, and no azp claim that names this client")
	case token.IssuedAt.IsZero():
		return errors.New("the ID token has no time of issue")
	case token.Subject == "":
		return errors.New("the ID token has no subject")
	}
	return nil
}

// userInfo returns the claims that the provider's UserInfo endpoint gives for an access token.
func (c *Client) userInfo(ctx context.Context, provider *oidc.Provider, access *oauth2.Token) (claims, error) {
	if err := c.checkEndpoint("userinfo_endpoint", provider.UserInfoEndpoint()); err != nil {
		return nil, fmt.Errorf("ask UserInfo: %w", err)
	}
	response, err := provider.UserInfo(oidc.ClientContext(ctx, c.http), oauth2.StaticTokenSource(access))
	if err != nil {
		// The error may quote a whole page, and the token in it.
		return nil, fmt.Errorf("ask UserInfo: %.300s", strings.ReplaceAll(err.Error(), access.AccessToken, "…"))
	}
	var info claims
	err = response.Claims(&info)
	return info, err
}
