package resolver

import (
	"slices"
	"testing"
)

const twoHosts = `{
	"content": {
		"de": {"visit": {"sling:alias": "besuch"}, "tour": {"sling:alias": "besuch"}, "sale": {"sling:vanityPath": "/summer-sale-for-all"}},
		"fr": {"jobs": {"sling:vanityPath": "/jobs-for-everyone"}}},
	"etc": {"map": {"https": {
		"de.test.443": {
			"sling:internalRedirect": "/content/de",
			"mapped": {"sling:match": "mapped$", "sling:redirect": "/content/de/tour.html"},
			"away": {"sling:match": "away$", "sling:redirect": "https://new.test/"},
			"gone": {"sling:match": "gone$", "sling:redirect": "https://de.test/sale/teaser"}},
		"fr.test.443": {
			"sling:internalRedirect": "/content/fr",
			"old": {"sling:match": "old$", "sling:redirect": "https://de.test/winter-sale-for-all"}}}}}}`

func TestSurveyReachesOnlyWhatAnEditCan(t *testing.T) {
	const hosts = "/etc/map/https/"
	for _, test := range []struct {
		name, path, prop, value string
		rules, vanities         []string
	}{
		{"a new page", "/content/fr/news", PropTitle, "News", nil, nil},
		{"an alias that a sibling inherits", "/content/de/visit", PropAlias, "visite", []string{"mapped"}, nil},
		{"a property that a URL names", "/content/de/sale", "teaser", "x", []string{"gone"}, []string{"/summer-sale-for-all"}},
		{"a vanity path at a redirect's end", "/content/de/tour/jcr:content", PropVanityPath, "/winter-sale-for-all", []string{"mapped", "old"}, nil},
		{"a host that becomes known", hosts + "new.test.443", PropTitle, "New", []string{"away"}, nil},
		{"a host's tree", hosts + "fr.test.443", PropInternalRedirect, "/content/de", []string{"fr.test.443", "mapped", "old"}, []string{"/jobs-for-everyone", "/summer-sale-for-all"}},
		{"a redirect", hosts + "fr.test.443/news", PropRedirect, "https://x.test/", []string{"fr.test.443"}, nil},
	} {
		before := site(t, twoHosts)
		editor := before.tree.Edit()
		if err := editor.Put(test.path, editor.Node(test.path).Props().With(test.prop, Text(test.value))); err != nil {
			t.Fatal(err)
		}
		survey := before.Survey(before.next(editor.Commit()))
		var rules, vanities []string
		for entry := range survey.Rules() {
			_, name := Split(entry.Source.Path)
			rules = append(rules, name)
		}
		for claims := range survey.Vanities() {
			vanities = append(vanities, claims[0].Key)
		}
		if slices.Sort(rules); !slices.Equal(rules, test.rules) || !slices.Equal(vanities, test.vanities) {
			t.Errorf("%s reaches the rules %q and the vanity paths %q, want %q and %q", test.name, rules, vanities, test.rules, test.vanities)
		}
	}
}
