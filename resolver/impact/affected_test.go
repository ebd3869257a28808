package impact

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/internal/treetest"
	"github.com/waymark/waymark/resolver/provider"
)

func TestEditsThatActAtADistanceAreNotSkipped(t *testing.T) {
	overlay := resolver.WithProvider("/mnt", "overlay", provider.Merged("/mnt"))
	for name, test := range map[string]struct{ site, edit string }{
		"a target spelt with another alias of the sibling that inherits one": {
			site: "/content/de/visit alias=reise + /content/de/tour alias=reise,fahrt + " +
				host + "/x redirect=/content/de/fahrt",
			edit: "/content/de/visit",
		},
		"a provider that hides a target": {
			site: "/libs/a + /apps/a + " + host + "/x match=x$ internalRedirect=/mnt/a",
			edit: "/apps/a hideResource=true",
		},
		"a name with path parameters": {
			site: "/content/de/tour;p=1",
			edit: "/content/de/tour alias=reise",
		},
		"a target with path parameters": {
			site: host + " internalRedirect=/content/fr/home;p=1.html,/content/de + /content/fr/a",
			edit: "/content/fr/home",
		},
		"a target with an index": {
			site: host + " internalRedirect=/content/fr[1],/content/de + /content/fr/a + " +
				host + "/x match=x$ redirect=https://de.test/visit[1].html",
			edit: "-/content/de/visit",
		},
		"a redirect whose link is mapped again": {
			site: "/content/libs/a + /libs/a + " + host + "/x match=x$ redirect=/content/libs/a.html",
			edit: "/libs/a alias=b",
		},
		"a target that climbs": {
			site: host + " internalRedirect=/content/shared/../fr,/content/de + /content/fr/a",
			edit: "/content/fr/visit",
		},
		"a hop before the pages": {
			site: "/etc/map/https/b.test.443/x internalRedirect=https://b.test/,/content",
			edit: "/content alias=de",
		},
		"a provider before the pages": {
			site: host + " internalRedirect=/mnt,/content/de",
			edit: "/libs/visit",
		},
	} {
		before := treetest.Edit(t, resolver.NewSnapshot(shop(t).Tree(), overlay), strings.Split(test.site, " + ")...)
		after := treetest.Edit(t, before, test.edit)
		want := compare(t, before, resolver.NewSnapshot(after.Tree(), overlay), -1)
		if diff := cmp.Diff(want.Rows, compare(t, before, after, -1).Rows); diff != "" || want.Total() == 0 {
			t.Errorf("%s: of %d rows (-everything +fast)\n%s", name, want.Total(), diff)
		}
	}
}
