package resolver

import (
	"runtime"
	"slices"
	"testing"
	"weak"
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

func TestSurveyListsOnlyWhatAnEditCanAffect(t *testing.T) {
	const hosts = "/etc/map/https/"
	for _, test := range []struct {
		name, path, prop, value string
		rules, vanities         []string
	}{
		{"a new page", "/content/fr/news", PropTitle, "News", nil, nil},
		{"an alias that a sibling inherits", "/content/de/visit", PropAlias, "visite", []string{"mapped"}, nil},
		{
			"a property that a URL names", "/content/de/sale", "teaser", "x",
			[]string{"gone"}, []string{"/summer-sale-for-all"},
		},
		{
			"a vanity path at a redirect's end", "/content/de/tour/jcr:content", PropVanityPath, "/winter-sale-for-all",
			[]string{"mapped", "old"}, nil,
		},
		{"a host that becomes known", hosts + "new.test.443", PropTitle, "New", []string{"away"}, nil},
		{
			"a host's tree", hosts + "fr.test.443", PropInternalRedirect, "/content/de",
			[]string{"fr.test.443", "mapped", "old"}, []string{"/jobs-for-everyone", "/summer-sale-for-all"},
		},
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
		slices.Sort(rules)
		if !slices.Equal(rules, test.rules) || !slices.Equal(vanities, test.vanities) {
			t.Errorf("%s affects the rules %q and the vanity paths %q, want %q and %q",
				test.name, rules, vanities, test.rules, test.vanities)
		}
	}
}

func withAlias(t *testing.T, r *Resolver, path, alias string) *Resolver {
	t.Helper()
	editor := r.tree.Edit()
	must(t, editor.Put(path, Props{}.With(PropAlias, Text(alias))))
	return r.next(editor.Commit())
}

func TestSurveysOfOnePairShareTheirChanges(t *testing.T) {
	first := site(t, twoHosts)
	second := withAlias(t, first, "/content/de/visit", "visite")
	third := withAlias(t, second, "/content/fr/jobs", "emplois")

	forward, backward := SurveyBoth(second, third)
	shared := second.Survey(third).scope.changeSet
	if forward.scope.changeSet != shared || backward.scope.changeSet != shared {
		t.Error("the changes of one edit were worked out twice")
	}
	const aliased = "/content/de/visite"
	if forward.scope.mentionsChangedName(aliased) || !first.Survey(third).scope.mentionsChangedName(aliased) {
		t.Error("the changes since one version were taken for those since another")
	}
}

func TestSharedChangesKeepNoOldVersionAlive(t *testing.T) {
	before := site(t, twoHosts)
	after := withAlias(t, before, "/content/de/visit", "visite")
	survey := before.Survey(after)
	surveyed(survey)
	survey.AffectsPage("/content/de/sale")
	survey.AffectsAnswer(request(t, "https://fr.test/jobs.html"))

	oldResolver := weak.Make(before)
	oldTree := weak.Make(before.tree)
	runtime.GC()
	if oldResolver.Value() != nil || oldTree.Value() != nil {
		t.Error("the version before the edit is still in memory")
	}
	runtime.KeepAlive(after)
}
