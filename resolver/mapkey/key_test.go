package mapkey_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/mapkey"
)

func Example() {
	u, err := mapkey.ParseURL("Shop.example:8443/old.html")
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(u.Origin.Key() + mapkey.QuotePath(u.Rest) + "$")
	// Output: https/shop.example.8443/old\.html$
}

func TestAKeyMatchesItsURLAndReadsBack(t *testing.T) {
	origins := []mapkey.Origin{
		{Scheme: "https", Host: "a.example", Port: 443},
		{Scheme: "http", Host: "intranet", Port: 80},
		{Scheme: "http", Host: "[::1]", Port: 81},
	}
	for _, origin := range origins {
		for _, path := range []string{"/", "/a.b/(c)+$", "/(?:)", "/go/http/b.example", "/https/b.example/c"} {
			key := origin.Key() + mapkey.QuotePath(path) + mapkey.Padding + "$"
			editor := new(resolver.Tree).Edit()
			props := resolver.Props{}.With(resolver.PropMatch, resolver.Text(key)).With(resolver.PropRedirect, resolver.Text("/to"))
			if err := editor.Put("/etc/map/rule", props); err != nil {
				t.Fatal(err)
			}
			r := resolver.New(editor.Commit(), resolver.ReadSettings(resolver.Props{}))
			if result, err := r.Resolve(origin.Request(path)); err != nil || result.Target != "/to" {
				t.Errorf("%s does not match %s%s: %+v, %v", key, origin, path, result, err)
			}
			gotOrigin, rest, _ := mapkey.CutKey(key)
			gotPath, _ := mapkey.UnquotePath(strings.TrimSuffix(rest, "$"))
			if gotOrigin != origin || gotPath != path {
				t.Errorf("%s reads back as %s and %q", key, gotOrigin, gotPath)
			}
		}
	}
}

func TestCutKey(t *testing.T) {
	for key, want := range map[string]string{
		"https/a.example/x":          "https://a.example",
		`^http/a\.example\.8080/x`:   "http://a.example:8080",
		"https/a.example.443":        "",
		"http/intranet/x":            "",
		"https/A.example/x":          "",
		"https/bücher.example.443/x": "",
		"https/a.example.0443/x":     "",
		"https/a.example.70000/x":    "",
		"https/a.web2/x":             "",
		"https/.+.example/x":         "",
		"ftp/a.example/x":            "",
	} {
		origin, rest, ok := mapkey.CutKey(key)
		if ok != (want != "") {
			t.Errorf("CutKey(%q) reports %t", key, ok)
		} else if ok && (origin.String() != want || rest != "x") {
			t.Errorf("CutKey(%q) = %s, %q; want %s", key, origin, rest, want)
		}
	}
}

func TestUnquotePathRefusesAPattern(t *testing.T) {
	if path, ok := mapkey.UnquotePath("a/(.*)"); ok {
		t.Errorf("a pattern is read as the path %q", path)
	}
}

func TestRuleName(t *testing.T) {
	for path, want := range map[string]string{
		"/":                            "home",
		"/Shop/Old.html":               "shop-old-html",
		"/ü":                           "rule",
		"/" + strings.Repeat("a", 100): strings.Repeat("a", 59),
	} {
		if got := mapkey.RuleName(path); got != want {
			t.Errorf("RuleName(%q) = %q, want %q", path, got, want)
		}
	}
}
