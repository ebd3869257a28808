package mapkey_test

import (
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver/mapkey"
)

func TestParseURL(t *testing.T) {
	for text, want := range map[string]string{
		"shop.example/a":              "https://shop.example/a",
		"//shop.example":              "https://shop.example/",
		"shop.example:443/a":          "https://shop.example/a",
		"shop.example:8443/a":         "https://shop.example:8443/a",
		"shop.example:8080/a":         "http://shop.example:8080/a",
		"shop.example:80":             "http://shop.example/",
		"http://shop.example:8443/a":  "http://shop.example:8443/a",
		"HTTPS://Shop.Example./A?b#c": "https://shop.example/A?b",
		"shop.example?to=http://b":    "https://shop.example/?to=http://b",
		"Bücher.example/ü":            "https://xn--bcher-kva.example/%C3%BC",
		"my_host.example":             "https://my_host.example/",
		"R3---edge.example":           "https://r3---edge.example/",
		"[0:0::1]:81":                 "http://[::1]:81/",
	} {
		u, err := mapkey.ParseURL(text)
		if err != nil {
			t.Errorf("%s: %v", text, err)
			continue
		}
		if req, err := u.Request(); err != nil || req.URL() != want {
			t.Errorf("%s is read as %s, %v; want %s", text, req.URL(), err, want)
		}
	}
}

func TestParseURLNamesTheCause(t *testing.T) {
	for text, want := range map[string]string{
		"https://":                       "no host",
		"ftp://a.example":                "not a web address",
		"me@a.example":                   "user name",
		"a.example:http":                 "port",
		"*.example":                      "pattern",
		"a b.example":                    "space",
		"a..example":                     "not a host name",
		"a!b.example":                    "not a host name",
		strings.Repeat("a.", 127) + "de": "not a host name",
	} {
		if _, err := mapkey.ParseURL(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s: error %v, want one with %q", text, err, want)
		}
	}
}

func TestPreferKnown(t *testing.T) {
	known := map[string]bool{
		"http://old.example":       true,
		"http://old.example:8443":  true,
		"https://new.example:8080": true,
		"http://both.example":      true,
		"https://both.example":     true,
	}
	for text, want := range map[string]string{
		"old.example":         "http://old.example",
		"old.example:8443":    "http://old.example:8443",
		"old.example:443":     "https://old.example",
		"https://old.example": "https://old.example",
		"new.example:8080":    "https://new.example:8080",
		"both.example":        "https://both.example",
		"other.example:8080":  "http://other.example:8080",
	} {
		u, err := mapkey.ParseURL(text)
		got := u.PreferKnown(func(o mapkey.Origin) bool { return known[o.String()] }).Origin.String()
		if err != nil || got != want {
			t.Errorf("%s is on %s, %v; want %s", text, got, err, want)
		}
	}
}

func TestHasHost(t *testing.T) {
	urls := "https://a //a a.example a.example/b.html bücher.example/x LocalHost intranet:81/a 10.0.0.7/a [::1]/a www.shop.do"
	for text := range strings.FieldsSeq(urls) {
		if !mapkey.HasHost(text) {
			t.Errorf("%s is taken for a path", text)
		}
	}
	paths := "/a.example summer old.html Report.PDF index.php/a v1.2/docs jcr:content/a .well-known/a a?b=c.example"
	for text := range strings.FieldsSeq(paths) {
		if mapkey.HasHost(text) {
			t.Errorf("%s is taken for a URL", text)
		}
	}
}

func TestCutQuery(t *testing.T) {
	for _, want := range [][2]string{{"/a", ""}, {"/a", "?b#c"}, {"/a", "#b?c"}} {
		if base, tail := mapkey.CutQuery(want[0] + want[1]); base != want[0] || tail != want[1] {
			t.Errorf("got %q and %q, want %q", base, tail, want)
		}
	}
}

func TestEscapePath(t *testing.T) {
	for path, want := range map[string]string{
		"/über/(a).html": "/über/(a).html",
		"/a b%?#*":       "/a%20b%25%3F%23%2A",
		"/a\u200b":       "/a%E2%80%8B",
		"//a//b":         "/%2Fa//b",
	} {
		if got := mapkey.EscapePath(path); got != want {
			t.Errorf("EscapePath(%q) = %q, want %q", path, got, want)
		}
	}
}
