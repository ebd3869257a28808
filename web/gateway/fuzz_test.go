package gateway_test

import (
	"bufio"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/url"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/web/gateway"
)

func FuzzRequest(f *testing.F) {
	for _, address := range []string{
		"www.example.com:443/%C3%BCber%20uns.html;v=1?a=b", "EXAMPLE.com./.other.test/", "[::1]:81/usw/karte.json", "a.test/srv/_cq_maps",
		"a.test/conf/./wm", "a.test/peek", "a.test/sale", "r.test/any-etc/%2e%2e/x", "r.test/slash//other.test", "r.test/slash/%5Cother.test",
		"r.test/group/shop/a", "r.test/inside/about", "r.test/hop/a", "r.test/late/a", "r.test/start", "r.test/bare@other.test", "r.test/broken",
	} {
		host, rest, _ := strings.Cut(address, "/")
		f.Add(host, "/"+rest)
	}
	site := newSite(f)
	mapped := gateway.Middleware(gateway.Config{Site: fixed(site), Log: slog.New(slog.DiscardHandler)})
	f.Fuzz(func(t *testing.T, host, target string) {
		r, err := http.ReadRequest(bufio.NewReader(strings.NewReader("GET " + target + " HTTP/1.1\r\nHost: " + host + "\r\n\r\n")))
		if err != nil {
			return
		}
		w := httptest.NewRecorder()
		mapped(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { wantPublic(t, site, r.URL.Path) })).ServeHTTP(w, r)
		switch {
		case w.Code/100 == 3:
			wantOwnHost(t, w.Header().Get("Location"))
		case w.Code/100 == 5 && !strings.Contains(r.URL.Path, "broken"):
			t.Errorf("status %d, though no rule is at fault", w.Code)
		}
	})
}

// wantPublic reads a path that was handed on as a file server would, and as Sling would.
func wantPublic(t *testing.T, site *resolver.Resolver, handed string) {
	t.Helper()
	if !strings.HasPrefix(handed, "/") || slices.Contains(strings.Split(handed, "/"), "..") {
		t.Errorf("%q is handed on", handed)
	}
	again, _ := site.WithoutVanities().Resolve(resolver.Request{Scheme: "http", Host: "origin.test", Port: 80, Path: handed})
	for _, private := range []string{"/etc/map", "/conf/waymark", "/srv/cq:maps"} {
		if resolver.Within(path.Clean(handed), private) || again.Kind == resolver.Found && resolver.Within(again.Path, private) {
			t.Errorf("%q is handed on, and leads into %s", handed, private)
		}
	}
}

// wantOwnHost reads a location as a browser does, for which a backslash is a slash.
func wantOwnHost(t *testing.T, location string) {
	t.Helper()
	link, err := url.Parse(strings.ReplaceAll(location, `\`, "/"))
	switch {
	case err != nil:
		t.Errorf("the location is no URL: %v", err)
	case link.Scheme == "" && link.Host == "" && !strings.HasPrefix(link.Path, "//"):
	case link.User != nil || link.Host != "www.example.de" && !strings.HasSuffix(link.Host, ".example.com"):
		t.Errorf("%q is on a host that no rule names", location)
	}
}
