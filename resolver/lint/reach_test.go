package lint

import (
	"slices"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/internal/treetest"
	"github.com/waymark/waymark/resolver/provider"
)

func TestCompareSeesAPageComeUnderAVanityPath(t *testing.T) {
	const shop = "/etc/map/https/shop.443"
	for name, test := range map[string]struct{ site, edit string }{
		"a rule's target":       {de + "/x match=summer$ internalRedirect=/content/de/news", "/content/de/news"},
		"an alias in a target":  {de + " internalRedirect=/content/deutsch + /content/fr/summer", "/content/fr alias=deutsch"},
		"a name after a group":  {de + "/x match=(s[a-z]*)$ internalRedirect=/content/fr/$1/index + /content/fr/summer/a", "/content/fr/summer/index"},
		"a name around a group": {de + "/x match=s(.*) internalRedirect=/content/de/h$1", "/content/de/hummer"},
		"a hop":                 {de + "/x match=summer$ internalRedirect=https://shop/a", shop + "/x match=a$ internalRedirect=/content/de/visit"},
		"a provider":            {de + " internalRedirect=/mnt + /libs/summer + /apps/summer hideResource=true", "/apps/summer"},
		"path parameters":       {"/content/fr/emplois vanityPath=https://www.example.de:443/news;v=1", "/content/de/news"},
	} {
		before := resolver.NewSnapshot(soundSite(t).Tree(), resolver.WithProvider("/mnt", "overlay", provider.Merged("/mnt")))
		before = treetest.Edit(t, before, settings+"vanity.precedence=true")
		before = treetest.Edit(t, before, strings.Split(test.site, " + ")...)
		changes, err := Compare(t.Context(), before, treetest.Edit(t, before, test.edit))
		if got := changes.Errors(); err != nil || len(got) != 1 || got[0].Code != VanityTakesPage {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

func TestCompareSeesContentTakeAnAlias(t *testing.T) {
	before := treetest.Edit(t, soundSite(t), "/content/de/visit/hours alias=jcr:content")
	changes, err := Compare(t.Context(), before, treetest.Edit(t, before, "/content/de/visit/jcr:content"))
	if got := changes.Errors(); err != nil || len(got) != 1 || got[0].Code != AliasConflict {
		t.Errorf("got %+v, %v", got, err)
	}
}

// The first rule's sample never meets the third, but its other requests do: they
// loop before the edit, and make a chain after it.
func TestCompareFollowsAChainBeyondItsSample(t *testing.T) {
	before := treetest.Edit(t, soundSite(t),
		de+"/first redirect=https://www.example.de/second",
		de+"/second redirect=https://www.example.de/third",
		de+"/second/top match=$ redirect=https://www.example.de/sale.html",
		de+"/third redirect=https://www.example.de/second",
	)
	changes, err := Compare(t.Context(), before, treetest.Edit(t, before, de+"/third redirect=https://www.example.de/visit"))
	if err != nil || !slices.ContainsFunc(changes.Appeared, func(f Finding) bool { return f.Code == RedirectChain && f.Path == de+"/first" }) {
		t.Errorf("got %+v, %v", changes.Appeared, err)
	}
}
