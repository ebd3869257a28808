package lint

import (
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
)

// FuzzFindings puts texts wherever the linter reads one. Each example must be a
// URL, and each error that a whole run adds must appear in a comparison.
func FuzzFindings(f *testing.F) {
	f.Add(`(a|b)/(.*)`, "https://www.example.de/$2")
	f.Add(`$[env:A;default=old]$`, "/content/de/sale")
	f.Add(`https://www.example.de/besuch`, "/content/:/")
	before := soundSite(f)
	f.Fuzz(func(t *testing.T, first, second string) {
		text := func(s string) resolver.Value { return resolver.Text(strings.ToValidUTF8(s, "?")) }
		for _, place := range []struct{ path, first, second string }{
			{de + "/x", resolver.PropMatch, resolver.PropRedirect},
			{"/etc/map/https/x", resolver.PropMatch, resolver.PropInternalRedirect},
			{"/content/de/tour", resolver.PropVanityPath, resolver.PropAlias},
			{resolver.EnvironmentsPath + "/default", "resource.resolver.virtual", "resource.resolver.mapping"},
		} {
			editor := before.Tree().Edit()
			props := resolver.Props{}.With(place.first, text(first)).With(place.second, text(second))
			if err := editor.Put(place.path, props); err != nil {
				t.Fatal(err)
			}
			after := before.Next(editor.Commit())
			findings := findingsOf(t, after)
			for _, finding := range findings {
				if _, err := resolver.ParseRequest(finding.Example); err != nil {
					t.Errorf("%+v: %v", finding, err)
				}
			}
			changes, err := Compare(t.Context(), before, after)
			if want := (Changes{Appeared: findings}).Errors(); err != nil || len(changes.Errors()) != len(want) {
				t.Errorf("at %s, %+v appear, want %+v (%v)", place.path, changes.Errors(), want, err)
			}
		}
	})
}
