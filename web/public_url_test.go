package web

import (
	"fmt"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/http/httptest"
	"net/http/httputil"
	"net/netip"
	"net/url"
	"strings"
	"testing"

	"github.com/waymark/waymark/web/internal/testprovider"
)

func TestPublicURLIsSpeltAsBrowsersDo(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		"":                                 "",
		"HTTPS://Waymark.Example.com:443/": "https://waymark.example.com",
		"https://example.com:8443":         "https://example.com:8443",
		"http://[::1]:80":                  "http://[::1]",
		"https://bücher.example:8443":      "https://xn--bcher-kva.example:8443",
	} {
		var got PublicURL
		if err := got.UnmarshalText([]byte(text)); err != nil || got.String() != want {
			t.Errorf("%q gives %q, %v; want %q", text, got, err, want)
		}
	}
	for _, text := range []string{"example.com", "ftp://example.com", "https://", "https://example.com/waymark", "https://u:p@example.com", "https://example.com?x"} {
		if err := new(PublicURL).UnmarshalText([]byte(text)); err == nil {
			t.Errorf("%q is accepted", text)
		}
	}
}

// A proxiedSite is a console behind a TLS proxy that does not pass the Host header on.
type proxiedSite struct {
	*site
	url     string
	browser *http.Client
}

// newProxiedSite gives configure the proxy's URL.
func newProxiedSite(t *testing.T, configure func(PublicURL) Config) proxiedSite {
	t.Helper()
	var backend *url.URL
	front := httptest.NewUnstartedServer(&httputil.ReverseProxy{Rewrite: func(r *httputil.ProxyRequest) {
		r.SetURL(backend)
		r.Out.Header["X-Forwarded-For"] = r.In.Header["X-Forwarded-For"] // as if from a proxy further out
		r.SetXForwarded()
	}})
	site, public := newSite(t), PublicURL{"https", front.Listener.Addr().String()}
	site.reconfigure(configure(public))
	backend = &url.URL{Scheme: "http", Host: site.listen(anyLoopbackPort).Listener.Addr().String()}
	front.StartTLS()
	t.Cleanup(front.Close)
	jar, err := cookiejar.New(nil)
	if err != nil {
		t.Fatal(err)
	}
	return proxiedSite{site, front.URL, &http.Client{Transport: front.Client().Transport, Jar: jar}}
}

// ask follows redirects. The reply has the headers of every answer on the way.
func (s proxiedSite) ask(method, href string, form url.Values, header http.Header) reply {
	s.t.Helper()
	r, err := http.NewRequest(method, s.url+href, strings.NewReader(form.Encode()))
	if err != nil {
		s.t.Fatal(err)
	}
	r.Header = header
	r.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	response, err := s.browser.Do(r)
	if err != nil {
		s.t.Fatal(err)
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if err != nil {
		s.t.Fatal(err)
	}
	all := http.Header{}
	for hop := response; hop != nil; hop = hop.Request.Response {
		for name, values := range hop.Header {
			all[name] = append(all[name], values...)
		}
	}
	return reply{t: s.t, request: method + " " + href, status: response.StatusCode, header: all, body: string(body)}
}

func (r reply) wantSecureCookies(count int) {
	r.t.Helper()
	if cookies := r.header["Set-Cookie"]; len(cookies) != count || strings.Count(fmt.Sprint(cookies), "; Secure") != count {
		r.t.Errorf("%s sets %q, want %d Secure cookies", r.request, cookies, count)
	}
}

func TestPasswordSignInThroughATLSProxy(t *testing.T) {
	t.Parallel()
	site := newProxiedSite(t, func(public PublicURL) Config { return Config{PublicURL: public} })
	signIn := func(origin string) reply {
		return site.ask(http.MethodPost, "/sign-in", credentials("admin"), http.Header{"Origin": {origin}})
	}
	signIn("https://other.test").wantStatus(http.StatusForbidden)
	home := signIn(site.url).wantText("Sign out")
	home.wantSecureCookies(1)
	if got := home.header.Get("Strict-Transport-Security"); got != "max-age=31536000" {
		t.Errorf("Strict-Transport-Security is %q", got)
	}
	if got := newSite(t).as("").get("/sign-in").header.Get("Strict-Transport-Security"); got != "" {
		t.Errorf("without a public URL, Strict-Transport-Security is %q", got)
	}
}

func TestOneTimeLinksHaveThePublicURL(t *testing.T) {
	t.Parallel()
	site := newProxiedSite(t, func(public PublicURL) Config { return Config{PublicURL: public} })
	site.ask(http.MethodPost, "/sign-in", credentials("admin"), http.Header{})
	page := site.ask(http.MethodPost, "/people/user/reset", url.Values{"user": {"viewer"}}, http.Header{}).wantStatus(http.StatusOK)
	if !strings.Contains(page.body, site.url+"/set-password?") {
		t.Errorf("the link does not begin with %s:\n%s", site.url, page.text())
	}
}

func TestSignOnThroughATLSProxy(t *testing.T) {
	t.Parallel()
	signOn := signOnAt(testprovider.Start(t))
	for name, configure := range map[string]func(PublicURL) Config{
		"public URL":    func(public PublicURL) Config { return Config{SignOn: signOn, PublicURL: public} },
		"trusted proxy": func(PublicURL) Config { return Config{SignOn: signOn, TrustedProxies: loopback()} },
	} {
		t.Run(name, func(t *testing.T) {
			site := newProxiedSite(t, configure)
			home := site.ask(http.MethodGet, signOnPath, nil, http.Header{}).wantText("Sign out")
			home.wantSecureCookies(3)
			if want := "redirect_uri=" + url.QueryEscape(site.url+SignOnCallbackPath); !strings.Contains(fmt.Sprint(home.header["Location"]), want) {
				t.Errorf("the redirects %q lack %s", home.header["Location"], want)
			}
		})
	}
}

func loopback() []netip.Prefix { return []netip.Prefix{netip.MustParsePrefix("127.0.0.1/32")} }

func TestThrottleTellsClientsApartOnlyBehindATrustedProxy(t *testing.T) {
	t.Parallel()
	for wantOther, trusted := range map[int][]netip.Prefix{http.StatusOK: loopback(), http.StatusTooManyRequests: nil} {
		site := newProxiedSite(t, func(public PublicURL) Config { return Config{PublicURL: public, TrustedProxies: trusted} })
		signIn := func(from string, form url.Values) reply {
			return site.ask(http.MethodPost, "/sign-in", form, http.Header{"X-Forwarded-For": {from}})
		}
		for i := range signInsPerNameAndAddress {
			signIn(fmt.Sprintf("198.51.100.%d, 192.0.2.1", i), url.Values{"name": {"admin"}}).wantStatus(http.StatusUnauthorized)
		}
		signIn("192.0.2.1", credentials("admin")).wantStatus(http.StatusTooManyRequests)
		signIn("192.0.2.2", credentials("admin")).wantStatus(wantOther)
	}
}

func TestAFormsOriginIsComparedWithTheHostOfATrustedProxy(t *testing.T) {
	t.Parallel()
	for want, trusted := range map[int][]netip.Prefix{http.StatusOK: loopback(), http.StatusForbidden: nil} {
		site := newProxiedSite(t, func(PublicURL) Config { return Config{TrustedProxies: trusted} })
		site.ask(http.MethodPost, "/sign-out", nil, http.Header{"Origin": {site.url}}).wantStatus(want)
		site.ask(http.MethodPost, "/sign-out", nil, http.Header{"Origin": {"https://other.test"}}).wantStatus(http.StatusForbidden)
		site.ask(http.MethodPost, "/sign-out", nil, http.Header{"Origin": {site.url}, "Sec-Fetch-Site": {"same-site"}}).wantStatus(http.StatusForbidden)
	}
}
