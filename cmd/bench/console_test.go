package bench

import (
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/waymark/waymark/cmd/internal/workload"
)

const password = "benchmark password"

// A console is an admin's browser.
type console struct {
	client *http.Client
	url    string
}

func signIn(b *testing.B, address string) console {
	jar, err := cookiejar.New(nil)
	must(b, err)
	c := console{&http.Client{Jar: jar}, address}
	c.send(b, http.MethodPost, "/sign-in", "name", "admin", "password", password)
	return c
}

// send makes a request with these fields and values, and reads the whole answer.
func (c console) send(b *testing.B, method, path string, fields ...string) {
	form := url.Values{}
	for i := 0; i < len(fields); i += 2 {
		form.Set(fields[i], fields[i+1])
	}
	address, body := c.url+path, form.Encode()
	if method == http.MethodGet {
		address, body = address+"?"+body, ""
	}
	req, err := http.NewRequestWithContext(b.Context(), method, address, strings.NewReader(body))
	must(b, err)
	req.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	response, err := c.client.Do(req)
	must(b, err)
	defer response.Body.Close()
	page, err := io.ReadAll(response.Body)
	if err != nil || response.StatusCode != http.StatusOK || response.Request.URL.Path == "/sign-in" {
		b.Fatalf("%s %s gives %s, %v:\n%s", method, path, response.Status, err, page)
	}
}

func (c console) try(b *testing.B, url string) { c.send(b, http.MethodGet, "/", "url", url) }

// benchmarkPages times each page and live fragment. It also reports the first
// request alone, which fills whatever is built on first use.
func (c console) benchmarkPages(b *testing.B, size workload.Size) {
	last := size.Sites - 1
	page, origin := workload.Page(last, 343), "https://"+workload.Host(last)
	for _, view := range []struct {
		name, method, path string
		fields             []string
	}{
		{"home", http.MethodGet, "/", nil},
		{"try-url", http.MethodGet, "/", []string{"url", origin + "/section-3/topic-4/artikel-343.html"}},
		{"try-missing", http.MethodGet, "/", []string{"url", origin + "/section-3/topic-4/gone.html"}},
		{"try-path", http.MethodGet, "/", []string{"url", page}},
		{"hosts", http.MethodGet, "/hosts", nil},
		{"hosts-search", http.MethodGet, "/hosts", []string{"q", "moved-3"}},
		{"table", http.MethodGet, "/hosts/tables", nil},
		{"rule", http.MethodGet, "/hosts/edit", []string{"path", workload.HostRule(last)}},
		{"rule-preview", http.MethodPost, "/hosts/preview", []string{"url", origin + "/shop/", "scope", "below", "do", "serve", "tree", workload.Root(last)}},
		{"pages", http.MethodGet, "/pages", []string{"path", "/content"}},
		{"page", http.MethodGet, "/pages", []string{"path", page}},
		{"page-search", http.MethodGet, "/pages/search", []string{"q", "no such title"}},
		{"alias-check", http.MethodPost, "/pages/check", []string{"path", page, "alias-0", "neu", "alias-0-was", ""}},
		{"vanity-check", http.MethodPost, "/pages/check", []string{"path", page, "vanity-0", "/neu", "vanity-0-was", ""}},
	} {
		b.Run(view.name, func(b *testing.B) {
			start := time.Now()
			c.send(b, view.method, view.path, view.fields...)
			first := time.Since(start)
			for b.Loop() {
				c.send(b, view.method, view.path, view.fields...)
			}
			b.ReportMetric(first.Seconds()*1000, "first-ms")
		})
	}
}
