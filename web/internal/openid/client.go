// Package openid asks an OpenID Connect provider who a browser's user is, by
// the code flow with PKCE.
//
// [Client.Begin] gives the address to send the browser to, and an [Attempt]
// that only this browser may keep. The provider sends it back with a code,
// which [Client.Finish] trades for a verified [Person]. Nothing is kept in
// between, and the provider is not asked anything until it is needed.
package openid

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"sync/atomic"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"
)

// AttemptLifetime is how long a user may take at the provider.
const AttemptLifetime = 10 * time.Minute

const requestTimeout = 10 * time.Second

// The errors that the user can do something about. Any other is for the operator to fix.
var (
	ErrStale  = errors.New("the answer belongs to no current attempt of this browser")
	ErrDenied = errors.New("the provider denied access")
)

// Config describes a client that is registered with a provider.
type Config struct {
	Issuer, ClientID, ClientSecret string
	Scopes                         []string // besides openid, profile and email
	GroupsClaim                    string   // its name, or the path to it with dots
}

// A Client is safe for concurrent use. Its errors never hold the client secret.
type Client struct {
	config   Config
	http     *http.Client
	provider atomic.Pointer[oidc.Provider] // nil until discovery has succeeded
}

// New returns a Client, whether or not the provider is up.
func New(config Config) *Client {
	return &Client{config: config, http: &http.Client{Timeout: requestTimeout}}
}

// An Attempt ties the provider's response to the browser that asked for it.
type Attempt struct {
	State, Nonce, Verifier string
	Expires                time.Time
}

// Begin returns the provider's address for a new attempt, which returns to redirectURI.
func (c *Client) Begin(ctx context.Context, redirectURI string) (string, Attempt, error) {
	provider, err := c.discover(ctx)
	if err != nil {
		return "", Attempt{}, err
	}
	a := Attempt{
		State:    rand.Text(),
		Nonce:    rand.Text(),
		Verifier: oauth2.GenerateVerifier(),
		Expires:  time.Now().Add(AttemptLifetime),
	}
	oauth := c.oauthConfig(provider, redirectURI)
	return oauth.AuthCodeURL(a.State, oidc.Nonce(a.Nonce), oauth2.S256ChallengeOption(a.Verifier)), a, nil
}

// Finish checks the query with which the browser came back, and returns who signed in.
func (c *Client) Finish(ctx context.Context, redirectURI string, a Attempt, query url.Values) (Person, error) {
	errorCode := query.Get("error")
	switch {
	case time.Now().After(a.Expires) || !sameSecret(query.Get("state"), a.State):
		return Person{}, ErrStale
	case errorCode == "access_denied":
		return Person{}, ErrDenied
	case errorCode != "":
		return Person{}, fmt.Errorf("the provider answered %.80q: %.300q", errorCode, query.Get("error_description"))
	}
	provider, err := c.discover(ctx)
	if err != nil {
		return Person{}, err
	}
	tokens, err := c.exchange(ctx, c.oauthConfig(provider, redirectURI), query.Get("code"), a.Verifier)
	if err != nil {
		return Person{}, err
	}
	rawIDToken, ok := tokens.Extra("id_token").(string)
	if !ok {
		return Person{}, errors.New("the provider sent no ID token")
	}
	idToken, err := provider.Verifier(&oidc.Config{ClientID: c.config.ClientID}).Verify(ctx, rawIDToken)
	if err != nil {
		return Person{}, err
	}
	return c.personOf(ctx, provider, idToken, tokens, a.Nonce)
}

// discover returns the provider, whose metadata it fetches on first use.
func (c *Client) discover(ctx context.Context) (*oidc.Provider, error) {
	if provider := c.provider.Load(); provider != nil {
		return provider, nil
	}
	provider, err := oidc.NewProvider(oidc.ClientContext(ctx, c.http), c.config.Issuer)
	if err == nil {
		err = c.checkEndpoints(provider)
	}
	if err != nil {
		// The error is cut short, since it may quote a whole page.
		return nil, fmt.Errorf("discover %s: %.500s", c.config.Issuer, err.Error())
	}
	c.provider.Store(provider)
	return provider, nil
}

// checkEndpoints demands TLS wherever codes, the secret and the keys travel,
// unless the issuer itself goes without.
func (c *Client) checkEndpoints(provider *oidc.Provider) error {
	var metadata claims
	if err := provider.Claims(&metadata); err != nil {
		return err
	}
	for _, name := range []string{"authorization_endpoint", "token_endpoint", "jwks_uri"} {
		if err := c.checkEndpoint(name, metadata.text(name)); err != nil {
			return err
		}
	}
	return nil
}

func (c *Client) checkEndpoint(name, endpoint string) error {
	issuer, err := url.Parse(c.config.Issuer)
	if err != nil {
		return err
	}
	u, err := url.Parse(endpoint)
	isURL := err == nil && u.Host != ""
	if !isURL || (u.Scheme != "https" && u.Scheme != issuer.Scheme) {
		return fmt.Errorf("its %s is %.200q, which is no https URL", name, endpoint)
	}
	return nil
}

func (c *Client) oauthConfig(provider *oidc.Provider, redirectURI string) *oauth2.Config {
	scopes := append([]string{oidc.ScopeOpenID, "profile", "email"}, c.config.Scopes...)
	slices.Sort(scopes)
	endpoint := provider.Endpoint()
	if c.config.ClientSecret == "" {
		endpoint.AuthStyle = oauth2.AuthStyleInParams // A public client names itself, and does not authenticate.
	}
	return &oauth2.Config{
		ClientID:     c.config.ClientID,
		ClientSecret: c.config.ClientSecret,
		Endpoint:     endpoint,
		RedirectURL:  redirectURI,
		Scopes:       slices.Compact(scopes),
	}
}

// exchange trades a code for tokens that are not yet verified.
func (c *Client) exchange(ctx context.Context, oauth *oauth2.Config, code, verifier string) (*oauth2.Token, error) {
	tokens, err := oauth.Exchange(oidc.ClientContext(ctx, c.http), code, oauth2.VerifierOption(verifier))
	if failure, ok := errors.AsType[*oauth2.RetrieveError](err); ok {
		// The rest of the response may quote the request, secret and all.
		return nil, fmt.Errorf("the provider refused the code with status %d and error %.80q",
			failure.Response.StatusCode, failure.ErrorCode)
	}
	return tokens, err
}

// sameSecret compares in constant time. An empty secret matches nothing.
func sameSecret(got, want string) bool {
	return want != "" && subtle.ConstantTimeCompare([]byte(got), []byte(want)) == 1
}
