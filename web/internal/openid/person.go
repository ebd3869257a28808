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

// person makes the checks that verifying a token leaves to its caller, and reads its claims.
func (c *Client) person(token *oidc.IDToken, nonce string) (Person, error) {
	var all claims
	if err := token.Claims(&all); err != nil {
		return Person{}, err
	}
	switch party := all.text("azp"); {
	case !same(token.Nonce, nonce):
		return Person{}, errors.New("the ID token has the wrong nonce")
	case party != "" && party != c.config.ClientID:
		return Person{}, fmt.Errorf("the ID token was issued to the client %.80q", party)
	case party == "" && slices.ContainsFunc(token.Audience, func(client string) bool { return client != c.config.ClientID }):
		return Person{}, errors.New("the ID token has other audiences too, and no azp claim that names this client")
	case token.IssuedAt.IsZero():
		return Person{}, errors.New("the ID token has no time of issue")
	case token.Subject == "":
		return Person{}, errors.New("the ID token has no subject")
	}
	groups, err := all.list(c.config.GroupsClaim)
	if err != nil {
		return Person{}, fmt.Errorf("the claim %q is neither text nor a list of texts", c.config.GroupsClaim)
	}
	// The issuer is the configured one, since Google spells its own in two ways.
	return Person{
		Issuer: c.config.Issuer, Subject: token.Subject, Groups: groups,
		Name: cmp.Or(all.text("preferred_username"), all.text("email"), all.text("name")),
	}, nil
}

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
	if value[0] == '"' {
		return []string{c.text(name)}, nil
	}
	var list []string
	err := json.Unmarshal(value, &list)
	return list, err
}
