package gateway_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/provider"
	"github.com/waymark/waymark/web/gateway"
)

func startWithMounts(t *testing.T) server {
	files := fstest.MapFS{"index.html": {Data: []byte("<p>index")}, "a b.css": {Data: []byte("p{}")}, ".env": {}}
	hello := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { fmt.Fprint(w, r.Method, " ", r.URL.Path) })
	return start(t, gateway.Config{Site: fixed(newSite(t,
		resolver.WithProvider("/content/files", "files", provider.Files(files)),
		resolver.WithProvider("/content/hello", "hello", provider.Handler(hello)),
		resolver.WithProvider("/mnt/overlay", "overlay", provider.Merged("/mnt/overlay")),
	))})
}

func TestPreviewShows(t *testing.T) {
	s := startWithMounts(t)
	for address, parts := range map[string][]string{
		"a.test/site.html": {
			"<h1>Home &lt;b&gt;</h1>", "<code>/content/site</code>",
			`<a href="/content/site/about.html">About &amp; more</a>`, `href="https://www.example.com/%C3%BCber%20uns.html"`,
		},
		"a.test/files/":           {`<a href="/files/a%20b.css">`},
		"a.test/files/index.html": {"<p>index"},
		"a.test/files/a%20b.css":  {"p{}"},
		"a.test/hello.json/x":     {"GET /content/hello.json/x"},
	} {
		a := s.get(address)
		for _, part := range parts {
			if a.status != http.StatusOK || !strings.Contains(a.body, part) {
				t.Errorf("%s: got %d without %s:\n%s", address, a.status, part, a.body)
			}
		}
	}
	if a := s.get("a.test/files/a%20b.css", "Range: bytes=1-"); a.body != "{}" || !strings.HasPrefix(a.header.Get("Content-Type"), "text/css") {
		t.Errorf("got %q with %v", a.body, a.header)
	}
}

func TestPreviewListsNothingPrivate(t *testing.T) {
	s := startWithMounts(t)
	for address, want := range map[string]int{"a.test/etc.html": 1, "a.test/conf.html": 1, "a.test/srv.html": 0, "a.test/mnt/overlay.html": 1, "a.test/site.html": 2} {
		if a := s.get(address); a.status != http.StatusOK || strings.Count(a.body, "<li>") != want {
			t.Errorf("%s: got %d, want %d children:\n%s", address, a.status, want, a.body)
		}
	}
}

func TestPreviewRefusesTheRest(t *testing.T) {
	s := startWithMounts(t)
	s.expect(all("404", `/nothing.html /site.json /site/about/jcr:title /site/* /files/.env /files/index.html/x /mnt/overlay/map/http.html`))
	if a := s.send(http.MethodPost, "a.test/site.html", ""); a.status != http.StatusMethodNotAllowed {
		t.Errorf("a POST to a page gives %s", a)
	}
	if a := s.send(http.MethodPost, "a.test/hello", ""); a.body != "POST /content/hello" {
		t.Errorf("a POST to a handler gives %q", a.body)
	}
}
