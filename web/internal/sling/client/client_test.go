package client

import (
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/waymark/waymark/resolver"
)

// These tests use stand-ins, for AEM and for faults that a real Sling cannot be made to show.

const secret = "s3cr3t-word"

func bothKindsOfCredentials() []Credentials {
	return []Credentials{{User: "deployer", Password: secret}, {Token: secret}}
}

func serve(t *testing.T, handler http.HandlerFunc) *httptest.Server {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return server
}

func connect(t *testing.T, address string, credentials Credentials) *Client {
	t.Helper()
	c, err := New(address, credentials)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(c.Close)
	return c
}

// callAll makes each kind of request, and returns the errors.
func callAll(ctx context.Context, c *Client) []error {
	visited := resolver.Request{Scheme: "https", Host: "a.test", Path: "/a"}
	second := func(_ any, err error) error { return err }
	errs := []error{
		second(c.Read(ctx, "/content", 1)),
		second(c.User(ctx)),
		second(c.Visit(ctx, visited)),
		second(c.Peek(ctx, visited)),
		second(c.Configuration(ctx, "pid")),
		second(c.ResolverVersion(ctx)),
		second(c.ConsoleResolve(ctx, "/")),
		c.CheckAddress(ctx),
		c.Post(ctx, "/etc/map", []Field{{"/a/b", "c"}}),
	}
	return slices.DeleteFunc(errs, func(err error) bool { return err == nil })
}

func TestNoRedirectIsFollowed(t *testing.T) {
	other := serve(t, func(_ http.ResponseWriter, r *http.Request) { t.Errorf("the other host is asked for %s", r.URL) })
	for _, status := range []int{301, 302, 303, 307, 308} {
		server := serve(t, func(w http.ResponseWriter, r *http.Request) { http.Redirect(w, r, other.URL+r.URL.Path, status) })
		for _, credentials := range bothKindsOfCredentials() {
			errs := callAll(t.Context(), connect(t, server.URL, credentials))
			if len(errs) == 0 || !strings.Contains(errs[0].Error(), "the server redirects the request for /content") {
				t.Errorf("status %d: got %v", status, errs)
			}
		}
	}
}

func TestAVisitStaysOnTheServer(t *testing.T) {
	other := serve(t, func(_ http.ResponseWriter, r *http.Request) { t.Errorf("the other host is asked for %s", r.URL) })
	server := serve(t, func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprint(w, r.Header.Get("X-Forwarded-Proto"), "://", r.Host, r.RequestURI)
	})
	c := connect(t, server.URL, Credentials{Token: secret})
	for _, address := range []string{other.URL + "/a", other.URL + "/%C3%BC%3F?q=1", "https://a.test/a?"} {
		request, err := resolver.ParseRequest(address)
		if err != nil {
			t.Fatal(err)
		}
		if response, err := c.Visit(t.Context(), request); err != nil || string(response.Body) != address {
			t.Errorf("%s arrives as %s, %v", address, response.Body, err)
		}
	}
}

func TestNoErrorHoldsASecret(t *testing.T) {
	closed := serve(t, func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) })
	addresses := []string{closed.URL}
	for _, status := range []int{200, 302, 401, 403, 409, 500} {
		// Error pages show a request's headers, and a sign-in page may get them as a parameter.
		echo := serve(t, func(w http.ResponseWriter, r *http.Request) {
			if status == http.StatusFound {
				w.Header().Set("Location", "/login?as="+r.Header.Get("Authorization"))
			}
			w.WriteHeader(status)
			fmt.Fprint(w, r.Header)
		})
		addresses = append(addresses, echo.URL)
	}
	basic := base64.StdEncoding.EncodeToString([]byte("deployer:" + secret))
	for _, address := range addresses {
		for _, credentials := range append(bothKindsOfCredentials(), Credentials{Token: secret + "\nmore"}) {
			c := connect(t, address, credentials)
			errs := callAll(t.Context(), c)
			printed := fmt.Sprintf("%v %+v %#v %v", errs, credentials, credentials, c)
			if len(errs) == 0 || strings.Contains(printed, secret) || strings.Contains(printed, basic) {
				t.Errorf("got %s", printed)
			}
		}
	}
}

func TestAEMGetsABearerTokenAndAFreshCSRFToken(t *testing.T) {
	var issued atomic.Int64
	aem := serve(t, func(w http.ResponseWriter, r *http.Request) {
		switch {
		case r.Header.Get("Authorization") != "Bearer "+secret:
			w.WriteHeader(http.StatusUnauthorized)
		case r.URL.Path == "/libs/granite/csrf/token.json":
			fmt.Fprintf(w, `{"token": "csrf-%d"}`, issued.Add(1))
		case r.Header.Get("CSRF-Token") != fmt.Sprint("csrf-", issued.Load()), strings.Contains(r.UserAgent(), "Mozilla"):
			w.WriteHeader(http.StatusForbidden)
		default:
			fmt.Fprint(w, `{"status.code": 200}`)
		}
	})
	c := connect(t, aem.URL, Credentials{Token: secret})
	for range 2 {
		if err := c.Post(t.Context(), "/etc/map", nil); err != nil {
			t.Error(err)
		}
	}
	if issued.Load() != 2 {
		t.Errorf("two forms took %d tokens", issued.Load())
	}
	err := connect(t, aem.URL, Credentials{Token: "expired"}).Post(t.Context(), "/etc/map", nil)
	if !errors.Is(err, ErrUnauthenticated) {
		t.Errorf("with an expired token: %v", err)
	}
}

func TestPeekReadsOnlyTheBeginning(t *testing.T) {
	server := serve(t, func(w http.ResponseWriter, _ *http.Request) {
		_, _ = io.WriteString(w, strings.Repeat("x", 4*peekBytes))
	})
	response, err := connect(t, server.URL, Credentials{}).Peek(t.Context(), resolver.Request{Scheme: "http", Host: "a.test", Path: "/"})
	if err != nil || len(response.Body) != peekBytes {
		t.Errorf("got %d bytes, %v", len(response.Body), err)
	}
}

// This test sends nothing.
func TestSendsSecretsInClear(t *testing.T) {
	for address, want := range map[string]bool{
		"http://publish.example.com": true, "http://192.0.2.1:4503": true, "http://localhost.example.com": true,
		"http://127.0.0.1.example.com": true, "http://[2001:db8::1]": true,
		"https://publish.example.com": false, "http://LOCALHOST:4502": false, "http://127.0.0.2": false, "http://[::1]:80": false,
	} {
		for _, credentials := range bothKindsOfCredentials() {
			if got := connect(t, address, credentials).SendsSecretsInClear(); got != want {
				t.Errorf("%s: got %t", address, got)
			}
		}
		if connect(t, address, Credentials{}).SendsSecretsInClear() {
			t.Errorf("%s: there is no secret to warn of", address)
		}
	}
}

func TestNewReadsTheURL(t *testing.T) {
	if got := connect(t, " HTTPS://Publish.Example.com:4503/ ", Credentials{}).URL(); got != "https://publish.example.com:4503" {
		t.Errorf("got %s", got)
	}
	for address, want := range map[string]string{
		"":                                   "write it like",
		"localhost:4502":                     "write it like",
		"ftp://a.test":                       "write it like",
		"http://:4502":                       "write it like",
		"http://a.test:port":                 "write it like",
		"admin:" + secret:                    "write it like",
		"http://admin:" + secret + "@a.test": "WAYMARK_SLING_PASSWORD",
		"http://a.test/content":              "write it as http://a.test",
		"http://a.test?token=" + secret:      "write it as http://a.test",
	} {
		_, err := New(address, Credentials{})
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), secret) {
			t.Errorf("%q: got %v", address, err)
		}
	}
}

func TestCredentialsFrom(t *testing.T) {
	for _, test := range []struct {
		given, want Credentials
		wantErr     string
	}{
		{},
		{given: Credentials{User: "a", Password: " b "}, want: Credentials{User: "a", Password: " b "}},
		{given: Credentials{Token: "t\n"}, want: Credentials{Token: "t"}},
		{given: Credentials{User: "a"}, wantErr: "without WAYMARK_SLING_PASSWORD"},
		{given: Credentials{Password: secret}, wantErr: "without WAYMARK_SLING_USER"},
		{given: Credentials{User: "a", Token: secret}, wantErr: "choose one"},
	} {
		variables := map[string]string{
			"WAYMARK_SLING_USER": test.given.User, "WAYMARK_SLING_PASSWORD": test.given.Password, "WAYMARK_SLING_TOKEN": test.given.Token,
		}
		got, err := CredentialsFrom(func(name string) string { return variables[name] })
		if got != test.want || (err == nil) != (test.wantErr == "") || !strings.Contains(fmt.Sprint(err), test.wantErr) {
			t.Errorf("%v: got the error %v, or other credentials", variables, err)
		}
	}
}
