// Package testprovider is an OpenID Connect provider on loopback. It signs in
// whoever the test names without asking, and holds its one client to the code
// flow: the secret, the redirect URI, PKCE, and codes that work once.
package testprovider

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"encoding/json"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"github.com/coreos/go-oidc/v3/oidc/oidctest"
	"golang.org/x/oauth2"
)

// The registered client.
const (
	ClientID     = "waymark"
	ClientSecret = "secret-of-the-client"
)

const (
	keyID          = "key"
	defaultSubject = "1"
)

// AccessTokenPrefix begins every access token, so that a test can look for one.
const AccessTokenPrefix = "access-token-"

// Claims are those of an ID token, or of UserInfo.
type Claims map[string]any

// A Script says how the provider behaves.
type Script struct {
	Claims    Claims // added to the standard ones, or in their place; nil leaves one out
	Error     string // the OAuth error to send the browser back with
	Down      bool   // answer every request with 503
	WrongKey  bool   // sign with a key that is not published
	NoIDToken bool
	Public    bool // the client has no secret, and a code that comes with credentials is lost

	UserInfo     Claims // added to the ID token's subject, or in its place
	UserInfoDown bool   // answer UserInfo with 500
	NoUserInfo   bool   // publish no such endpoint
}

// A Provider serves until its test ends.
type Provider struct {
	Issuer string

	key, wrongKey *ecdsa.PrivateKey
	discovery     *oidctest.Server

	mu          sync.Mutex
	script      Script
	codes       map[string]url.Values // the request that each unused code answered
	accessToken string                // the latest, which alone opens UserInfo
}

// Start returns a running Provider.
func Start(t testing.TB) *Provider {
	t.Helper()
	p := &Provider{key: newKey(t), wrongKey: newKey(t), codes: map[string]url.Values{}}
	p.discovery = &oidctest.Server{
		PublicKeys: []oidctest.PublicKey{{PublicKey: p.key.Public(), KeyID: keyID, Algorithm: oidc.ES256}},
		Algorithms: []string{oidc.ES256},
	}
	server := httptest.NewServer(http.HandlerFunc(p.serve))
	t.Cleanup(server.Close)
	p.Issuer = server.URL
	p.discovery.SetIssuer(p.Issuer)
	return p
}

func newKey(t testing.TB) *ecdsa.PrivateKey {
	t.Helper()
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		t.Fatal(err)
	}
	return key
}

// Play has the provider follow script from now on.
func (p *Provider) Play(script Script) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.script = script
}

func (p *Provider) serve(w http.ResponseWriter, r *http.Request) {
	p.mu.Lock()
	defer p.mu.Unlock()
	switch {
	case p.script.Down:
		http.Error(w, "down for maintenance", http.StatusServiceUnavailable)
	case r.URL.Path == "/auth":
		p.authorize(w, r)
	case r.URL.Path == "/token":
		p.redeem(w, r)
	case r.URL.Path == "/userinfo":
		p.userInfo(w, r)
	case r.URL.Path == "/.well-known/openid-configuration" && !p.script.NoUserInfo:
		p.describe(w, r)
	default:
		p.discovery.ServeHTTP(w, r)
	}
}

// describe adds the UserInfo endpoint to the metadata that package oidctest serves.
func (p *Provider) describe(w http.ResponseWriter, r *http.Request) {
	served := httptest.NewRecorder()
	p.discovery.ServeHTTP(served, r)
	metadata := Claims{"userinfo_endpoint": p.Issuer + "/userinfo"}
	if err := json.Unmarshal(served.Body.Bytes(), &metadata); err != nil {
		panic(err)
	}
	reply(w, http.StatusOK, metadata)
}

func (p *Provider) userInfo(w http.ResponseWriter, r *http.Request) {
	authorization := r.Header.Get("Authorization")
	switch {
	case authorization != "Bearer "+p.accessToken:
		reply(w, http.StatusUnauthorized, Claims{"error": "invalid_token"})
	case p.script.UserInfoDown:
		// It quotes the token, as a careless provider might.
		http.Error(w, "cannot look up "+authorization, http.StatusInternalServerError)
	default:
		info := Claims{"sub": defaultSubject}
		if subject, ok := p.script.Claims["sub"]; ok {
			info["sub"] = subject
		}
		maps.Copy(info, p.script.UserInfo)
		reply(w, http.StatusOK, info)
	}
}

func (p *Provider) authorize(w http.ResponseWriter, r *http.Request) {
	asked := r.URL.Query()
	codeFlowWithPKCE := asked.Get("response_type") == "code" && asked.Get("code_challenge_method") == "S256"
	wantsIDToken := slices.Contains(strings.Fields(asked.Get("scope")), oidc.ScopeOpenID)
	if asked.Get("client_id") != ClientID || !codeFlowWithPKCE || !wantsIDToken {
		http.Error(w, "not a request for the code flow with PKCE", http.StatusBadRequest)
		return
	}
	answer := url.Values{"state": {asked.Get("state")}}
	if p.script.Error != "" {
		answer.Set("error", p.script.Error)
	} else {
		answer.Set("code", rand.Text())
		p.codes[answer.Get("code")] = asked
	}
	http.Redirect(w, r, asked.Get("redirect_uri")+"?"+answer.Encode(), http.StatusSeeOther)
}

func (p *Provider) redeem(w http.ResponseWriter, r *http.Request) {
	id, secret, hasBasicAuth := r.BasicAuth()
	if !hasBasicAuth {
		id = r.PostFormValue("client_id")
		secret = r.PostFormValue("client_secret")
	}
	want := ClientSecret
	if p.script.Public {
		want = ""
		if hasBasicAuth {
			clear(p.codes)
		}
	}
	if id != ClientID || secret != want {
		// It quotes the secret, as a careless provider might.
		reply(w, http.StatusUnauthorized, Claims{
			"error":             "invalid_client",
			"error_description": "not the secret: " + secret,
		})
		return
	}
	asked, ok := p.codes[r.PostFormValue("code")]
	delete(p.codes, r.PostFormValue("code"))
	if !ok || r.PostFormValue("redirect_uri") != asked.Get("redirect_uri") ||
		oauth2.S256ChallengeFromVerifier(r.PostFormValue("code_verifier")) != asked.Get("code_challenge") {
		reply(w, http.StatusBadRequest, Claims{"error": "invalid_grant"})
		return
	}
	p.accessToken = AccessTokenPrefix + rand.Text()
	tokens := Claims{"access_token": p.accessToken, "token_type": "Bearer"}
	if !p.script.NoIDToken {
		tokens["id_token"] = p.idToken(asked.Get("nonce"))
	}
	reply(w, http.StatusOK, tokens)
}

func (p *Provider) idToken(nonce string) string {
	claims := Claims{
		"iss":   p.Issuer,
		"aud":   ClientID,
		"sub":   defaultSubject,
		"nonce": nonce,
		"iat":   time.Now().Unix(),
		"exp":   time.Now().Add(time.Hour).Unix(),
	}
	maps.Copy(claims, p.script.Claims)
	maps.DeleteFunc(claims, func(_ string, value any) bool { return value == nil })
	payload, err := json.Marshal(claims)
	if err != nil {
		panic(err)
	}
	key := p.key
	if p.script.WrongKey {
		key = p.wrongKey
	}
	return oidctest.SignIDToken(key, keyID, oidc.ES256, string(payload))
}

func reply(w http.ResponseWriter, status int, fields Claims) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(fields) // A client that has gone needs no answer.
}
