package format

import (
	"slices"
	"testing"

	"github.com/waymark/waymark/resolver"
)

func TestOnlyReplacingRemovesAPagesValues(t *testing.T) {
	const list = "page,alias,vanity\n/content/site/b,hive,\n/content/site/c,,/new"
	for _, c := range []struct {
		replace           bool
		aliases, vanities []string
		warnings          []string
	}{
		{false, []string{"hive", "bee"}, []string{"/new", "/promo", "/faulty.html"}, nil},
		{true, []string{"hive"}, []string{"/new"}, []string{`2: loses ["bee"]`, `3: loses ["/promo" "/faulty.html"]`}},
	} {
		site, imp := importInto(t, newListSite(t), "l.csv", list, Options{Replace: c.replace})
		aliases := site.Tree().Node("/content/site/b").Props().Texts(resolver.PropAlias)
		vanities := site.Tree().Node("/content/site/c/jcr:content").Props().Texts(resolver.PropVanityPath)
		if !slices.Equal(aliases, c.aliases) || !slices.Equal(vanities, c.vanities) {
			t.Errorf("with replace %t, the pages have %q and %q", c.replace, aliases, vanities)
		}
		wantWarnings(t, imp, c.warnings...)
		if _, again := importInto(t, site, "l.csv", list, Options{Replace: c.replace}); len(again.Ops) > 0 {
			t.Errorf("a second import has the operations %v", again.Ops)
		}
	}
}

func TestARowWarnsOfTheKeptVanityPathsThatItChanges(t *testing.T) {
	site, imp := importInto(t, newListSite(t), "l.csv", "page,vanity,vanity redirect\n/content/site/c,/new,301", Options{})
	wantAnswers(t, site, map[string]string{"/promo": "301 /content/site/c.html"})
	wantWarnings(t, imp, `2: apply to ["/promo" "/faulty.html"] too`)
}
