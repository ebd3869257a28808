package impact

import (
	"slices"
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

func TestANewVanityPathIsAskedForInTheFormsThatARedirectsTargetTellsApart(t *testing.T) {
	before := treetest.Edit(t, shop(t),
		"/etc/map/http/de.test.80 redirect=https://de.test/",
		host+`/php match=(.+)\.php$ internalRedirect=/content/de/visit.html`,
		"/etc/map/http/de.test.80/only match=summer-sale-for-all$ redirect=https://de.test/sale",
	)
	after := treetest.Edit(t, before, "/content/de/tour vanityPath=/summer-sale-for-all")
	report, err := Compare(t.Context(), before, after, Options{MaxRows: -1, Revert: true})
	const taken = "http://de.test/summer-sale-for-all.php"
	if err != nil || !slices.ContainsFunc(report.Rows, func(row Row) bool { return row.Subject == taken }) {
		t.Errorf("%s is not among %v (%v)", taken, report.Rows, err)
	}
}
