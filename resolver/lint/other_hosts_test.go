package lint

import (
	"slices"
	"testing"

	"github.com/waymark/waymark/resolver/internal/treetest"
)

func TestBoundVanityTakesNoPageWhereItsHostIsNotServed(t *testing.T) {
	for rule, want := range map[string]bool{
		"/etc/map.stage/https/stage.example.443 internalRedirect=/content":   false,
		"/etc/map.stage/https/www.example.de.443 internalRedirect=/content":  true,
		"/etc/map.stage/https/any match=.+.de.443 internalRedirect=/content": true,
	} {
		snapshot := treetest.Edit(t, soundSite(t), rule, "/content/summer",
			"/conf/waymark/environments/stage resource.resolver.map.location=/etc/map.stage resource.resolver.vanity.precedence=true")
		findings, err := Run(t.Context(), environmentNamed(snapshot, "stage"))
		if err != nil {
			t.Fatal(err)
		}
		if got := slices.ContainsFunc(findings, func(f Finding) bool { return f.Code == VanityTakesPage }); got != want {
			t.Errorf("with %s, the findings are %v", rule, findings)
		}
	}
}
