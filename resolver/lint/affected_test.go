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
	overlay := resolver.WithProvider("/mnt", "overlay", provider.Merged("/mnt"))
	for name, test := range map[string]struct{ site, edit string }{
		"a rule's target": {
			site: de + "/x match=summer$ internalRedirect=/content/de/news",
			edit: "/content/de/news",
		},
		"an alias in a target": {
			site: de + " internalRedirect=/content/deutsch + /content/fr/summer",
			edit: "/content/fr alias=deutsch",
		},
		"a name after a group": {
			site: de + "/x match=(s[a-z]*)$ internalRedirect=/content/fr/$1/index + /content/fr/summer/a",
			edit: "/content/fr/summer/index",
		},
		"a name around a group": {
			site: de + "/x match=s(.*) internalRedirect=/content/de/h$1",
			edit: "/content/de/hummer",
		},
		"a name cut by a group": {
			site: de + "/x match=s(.*) internalRedirect=/content/de/$1",
			edit: "/content/de/ummer",
		},
		"a hop": {
			site: de + "/x match=summer$ internalRedirect=https://shop/a",
			edit: shop + "/x match=a$ internalRedirect=/content/de/visit",
		},
		"a provider": {
			site: de + " internalRedirect=/mnt + /libs/summer + /apps/summer hideResource=true",
			edit: "/apps/summer",
		},
		"path parameters": {
			site: "/content/fr/emplois vanityPath=https://www.example.de:443/news;w=1",
			edit: "/content/de/news",
		},
	} {
		before := resolver.NewSnapshot(soundSite(t).Tree(), overlay)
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
	after := treetest.Edit(t, before, de+"/third redirect=https://www.example.de/visit")
	changes, err := Compare(t.Context(), before, after)
	isFirstChain := func(f Finding) bool { return f.Code == RedirectChain && f.Path == de+"/first" }
	if err != nil || !slices.ContainsFunc(changes.Appeared, isFirstChain) {
		t.Errorf("got %+v, %v", changes.Appeared, err)
	}
}
