package gateway_test

import (
	"net/http"
	"net/http/httptest"
	"net/netip"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/web/gateway"
)

func TestRedirects(t *testing.T) {
	start(t, gateway.Config{}).expect(map[string]string{
		"example.com/a/b.html?x=1&y=%20": "301 https://www.example.com/a/b.html?x=1&y=%20",
		"EXAMPLE.Com.:80/A":              "301 https://www.example.com/A",
		"capital.example.COM/a":          "302 https://www.example.com/capital/a",
		"example.com/%C3%BC%0D%0Aa":      "301 https://www.example.com/%C3%BC%0D%0Aa",
		"any.test/sale?x":                "307 https://www.example.com/sale.html?x",
		"r.test/query?b=2":               "302 https://www.example.com/?a=1&b=2#top",
		"r.test/inside/%C3%A4.html?a":    "302 https://www.example.com/%C3%A4.html?a",
		"r.test/slash/%C3%A4.html":       "302 /%C3%A4.html",
		"r.test/broken":                  "500",
	})
}

func TestRequestNeverChoosesTheHost(t *testing.T) {
	start(t, gateway.Config{}).expect(map[string]string{
		"example.com/.other.test/":      "400",
		"example.com/%2Eother.test/":    "400",
		"r.test/bare.other.test":        "400",
		"r.test/bare@other.test":        "400",
		"r.test/bare:8443/":             "400",
		"r.test/bare%5C@other.test":     "400",
		"r.test/slash//other.test":      "400",
		"r.test/slash/%2Fother.test":    "400",
		"r.test/double/":                "400",
		"r.test/scheme/other.test":      "400",
		"r.test/scheme//other.test":     "400",
		"r.test/inside/.other.test;v=1": "400",
		"r.test/inside/.other.test/":    "302 /site.other.test",
		"r.test/hop/.other.test/":       "400",
		"r.test/bare/a":                 "302 https://www.example.com/a",
		"r.test/group/shop/a":           "302 https://shop.example.com/a",
		"r.test/late/.other.test":       "302 https://www.example.com/.other.test",
		"r.test/slash/%5Cother.test":    "302 /%5Cother.test",
		"r.test/inside/about.html":      "302 https://www.example.com/%C3%BCber%20uns.html",
		"example.com//other.test/":      "301 https://www.example.com//other.test/",
		"example.com/a?.other.test//a":  "301 https://www.example.com/a?.other.test//a",
	})
}

func TestBadRequests(t *testing.T) {
	start(t, gateway.Config{}).expect(map[string]string{
		"example.com:99999/":                       "400",
		"exa$mple.com/":                            "400",
		"example.com/a%00":                         "400",
		"example.com/" + strings.Repeat("a", 9000): "414",
		strings.Repeat("a", 256) + "/":             "400",
		"[::1]:8081/nothing":                       "404",
	})
}

func TestForwardedHeadersCountOnlyFromTrustedProxies(t *testing.T) {
	claims := []string{"X-Forwarded-Proto: https", "X-Forwarded-Host: other.test, WWW.example.com", "X-Forwarded-Port: 443", "X-Forwarded-For: 192.0.2.7", "X-Forwarded-Prefix: /x"}
	for network, want := range map[string]string{
		"127.0.0.0/8":  "200 /content/site/a https www.example.com 192.0.2.7",
		"192.0.2.0/24": "200 /a http inner.test:81 127.0.0.1",
	} {
		s := start(t, gateway.Config{Origin: echo(t), TrustedProxies: []netip.Prefix{netip.MustParsePrefix(network)}})
		a := s.get("inner.test:81/a", claims...)
		got := a.String()
		for _, name := range []string{"Proto", "Host", "For", "Prefix"} {
			got += " " + a.header.Get("Got-X-Forwarded-"+name)
		}
		if strings.TrimSpace(got) != want {
			t.Errorf("trusting %s: got %s, want %s", network, got, want)
		}
	}
}

func TestPluginsSetVary(t *testing.T) {
	s := start(t, gateway.Config{Origin: echo(t)})
	for language, want := range map[string]string{"de-CH": "302 https://www.example.de/", "fi": "200 /start"} {
		a := s.get("r.test/start", "Accept-Language: "+language)
		if vary := strings.Join(a.header["Vary"], ","); a.String() != want || vary != "Accept-Language" {
			t.Errorf("%s: got %s with Vary %q, want %s", language, a, vary, want)
		}
	}
}

func TestEachRequestSeesTheCurrentSite(t *testing.T) {
	var current atomic.Pointer[resolver.Resolver]
	s := start(t, gateway.Config{Site: current.Load})
	s.expect(map[string]string{"a.test/content/site.html": "503"})
	current.Store(newSite(t))
	s.expect(map[string]string{"a.test/content/site.html": "200"})

	editor := current.Load().Tree().Edit()
	must(t, editor.Put(resolver.EnvironmentsPath+"/new", resolver.NewProps(map[string]resolver.Value{
		"resource.resolver.map.location": resolver.Text("/content/site"),
	})))
	current.Store(resolver.New(editor.Commit(), current.Load().Settings()))
	s.expect(map[string]string{"a.test/content/site.html": "404"})
}

// headerOnly is a ResponseWriter that allocates nothing.
type headerOnly struct {
	http.ResponseWriter
	header http.Header
}

func (w headerOnly) Header() http.Header { return w.header }
func (headerOnly) WriteHeader(int)       {}

func TestRedirectAllocations(t *testing.T) {
	tree, err := resolver.ParseTree([]byte(`{"etc": {"map": {"https": {"example.com.443": {"sling:redirect": "https://www.example.com/"}}}}}`))
	must(t, err)
	request := httptest.NewRequest(http.MethodGet, "http://example.com/a/long/way/down/the/tree.html", nil)
	request.Header.Set("X-Forwarded-Proto", "https")
	handler := gateway.New(gateway.Config{
		Site:           fixed(resolver.New(tree, resolver.ReadSettings(resolver.Props{}))),
		TrustedProxies: []netip.Prefix{netip.MustParsePrefix("192.0.2.0/24")},
	})
	var w http.ResponseWriter = headerOnly{header: http.Header{}}
	// The text that rules see, the location, and the header's list of values.
	if got := testing.AllocsPerRun(100, func() { handler.ServeHTTP(w, request) }); got > 3 || w.Header().Get("Location") == "" {
		t.Errorf("%v allocations for %v", got, w.Header())
	}
}
