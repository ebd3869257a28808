package impact

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/internal/treetest"
	"github.com/waymark/waymark/resolver/provider"
)

func TestEditsThatActAtADistanceAreNotPassedOver(t *testing.T) {
	overlay := resolver.WithProvider("/mnt", "overlay", provider.Merged("/mnt"))
	for name, test := range map[string]struct{ site, edit string }{
		"a target spelt with another alias of an heir": {
			"/content/de/visit alias=reise + /content/de/tour alias=reise,fahrt + " + host + "/x redirect=/content/de/fahrt", "/content/de/visit"},
		"a provider that hides a target": {
			"/libs/a + /apps/a + " + host + "/x match=x$ internalRedirect=/mnt/a", "/apps/a hideResource=true"},
		"a name with path parameters":   {"/content/de/tour;v=1", "/content/de/tour alias=reise"},
		"a target with path parameters": {host + " internalRedirect=/content/fr/home;v=1.html,/content/de + /content/fr/a", "/content/fr/home"},
		"a target that climbs":          {host + " internalRedirect=/content/shared/../fr,/content/de + /content/fr/a", "/content/fr/visit"},
		"a hop before the pages":        {"/etc/map/https/b.test.443/x internalRedirect=https://b.test/,/content", "/content alias=de"},
		"a provider before the pages":   {host + " internalRedirect=/mnt,/content/de", "/libs/visit"},
	} {
		before := treetest.Edit(t, resolver.NewSnapshot(shop(t).Tree(), overlay), strings.Split(test.site, " + ")...)
		after := treetest.Edit(t, before, test.edit)
		want := compare(t, before, resolver.NewSnapshot(after.Tree(), overlay), -1)
		if diff := cmp.Diff(want.Rows, compare(t, before, after, -1).Rows); diff != "" || want.Total() == 0 {
			t.Errorf("%s: of %d rows (-everything +fast)\n%s", name, want.Total(), diff)
		}
	}
}
