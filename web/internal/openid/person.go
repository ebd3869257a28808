package openid

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/coreos/go-oidc/v3/oidc"
)

// A Person is who the provider says has signed in. Only Issuer and Subject
// together identify them: many providers let people choose their Name.
type Person struct {
	Issuer, Subject string
	Name            string // may be empty
	Groups          []string
}

// personOf reads who a verified ID token stands for.
func (c *Client) personOf(token *oidc.IDToken, nonce string) (Person, error) {
	var all claims
	if err := token.Claims(&all); err != nil {
		return Person{}, err
	}
	if err := c.checkToken(token, nonce, all.text("azp")); err != nil {
		return Person{}, err
	}
	groups, err := all.list(c.config.GroupsClaim)
	if err != nil {
		return Person{}, fmt.Errorf("the claim %q is neither text nor a list of texts", c.config.GroupsClaim)
	}
	return Person{
		Issuer:  c.config.Issuer, // not the token's, since Google writes its own in two ways
		Subject: token.Subject,
		Name:    cmp.Or(all.text("preferred_username"), all.text("email"), all.text("name")),
		Groups:  groups,
	}, nil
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

// claims are the fields of an ID token, or of a provider's metadata.
type claims map[string]json.RawMessage

// text returns "" for a claim that is absent or is not text.
func (c claims) text(name string) string {
	var text string
	_ = json.Unmarshal(c[name], &text)
	return text
}

// list returns a claim's one or many texts, and none if it is absent. A name
// that no claim has is taken as a path into nested claims.
func (c claims) list(name string) ([]string, error) {
	value, ok := c[name]
	if !ok {
		outer, rest, _ := strings.Cut(name, ".")
		var inner claims
		if json.Unmarshal(c[outer], &inner) == nil {
			return inner.list(rest)
		}
		return nil, nil
	}
	if isText := value[0] == '"'; isText {
		return []string{c.text(name)}, nil
	}
	var list []string
	err := json.Unmarshal(value, &list)
	return list, err
}
