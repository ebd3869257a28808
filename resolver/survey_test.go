package resolver

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func surveyed(s *Survey) map[Request]Result {
	addresses := map[Request]Result{}
	for _, part := range s.Addresses() {
		for address := range part {
			addresses[address.Request] = address.Result
		}
	}
	return addresses
}

// route spells out what a visitor sees of a request's journey.
func route(r *Resolver, req Request) string {
	journey := r.Follow(req)
	text := fmt.Sprint(journey.Loop, journey.Err)
	for _, hop := range journey.Hops {
		text += fmt.Sprintf(", %s %s%s %d", hop.Result.Kind, hop.Result.Path, hop.Location, hop.Result.Status)
	}
	return text
}

func TestSurveyListsEveryPublicAddress(t *testing.T) {
	r := site(t, `{
	"content": {
		"de": {"a": {"sling:alias": "x", "jcr:content": {}, "b": {"sling:vanityPath": "https://de.test:443/v"}}},
		"shared": {"a": {}, "logo.png": {}},
		"loose": {"sling:vanityPath": "/a-loose-page"}},
	"etc": {"map": {
		"http": {"de.test.80": {"sling:internalRedirect": "https://de.test/"}},
		"https": {
			"de.test.443": {
				"sling:internalRedirect": ["/content/de", "/content/shared"],
				"short": {"sling:match": "p/(\\w+)$", "sling:internalRedirect": "/content/de/a/$1.html"},
				"old": {"sling:redirect": "/content/de/a"}},
			"group": {"sling:match": "g.test.443/(.*)", "sling:internalRedirect": "/content/shared/$1"}}}}}`)
	var got []string
	for req, result := range surveyed(r.Survey(nil)) {
		if result.Kind != Missing {
			got = append(got, req.URL())
		}
	}
	slices.Sort(got)
	want := strings.Fields(`
		http://de.test/ http://de.test/a.html http://de.test/a/b.html http://de.test/logo.png http://de.test/x.html http://de.test/x/b.html
		http://localhost/ http://localhost/a-loose-page http://localhost/content.html http://localhost/content/loose.html
		http://localhost/etc.html http://localhost/loose.html
		https://de.test/ https://de.test/a.html https://de.test/a/b.html https://de.test/logo.png https://de.test/old/
		https://de.test/p/b https://de.test/v https://de.test/x.html https://de.test/x/b.html
		https://g.test/ https://g.test/a.html https://g.test/logo.png`)
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestSurveyPassesOverOnlyWhatIsTheSame(t *testing.T) {
	listed, passedOver := 0, 0
	for seed := range uint64(300) {
		g := newGenerator(seed)
		snapshot := NewSnapshot(g.edited(new(Tree), 20+g.IntN(60)))
		before := defaultResolver(t, snapshot)
		all, pages := surveyed(before.Survey(nil)), slices.Collect(before.Survey(nil).Pages())
		for range 4 {
			after := defaultResolver(t, snapshot.Next(g.edited(snapshot.Tree(), 1)))
			atRisk := surveyed(before.Survey(after))
			listed, passedOver = listed+len(atRisk), passedOver+len(all)-len(atRisk)
			for req := range all {
				if _, ok := atRisk[req]; !ok && route(before, req) != route(after, req) {
					t.Fatalf("seed %d: %s was passed over, but goes from %s to %s", seed, req.URL(), route(before, req), route(after, req))
				}
			}
			for req := range maps.Keys(atRisk) {
				if _, ok := all[req]; !ok {
					t.Fatalf("seed %d: %s is not in the whole survey", seed, req.URL())
				}
			}
			pagesAtRisk := slices.Collect(before.Survey(after).Pages())
			for _, page := range pages {
				want, _ := before.Link(PagePath(page), Request{})
				if got, _ := after.Link(PagePath(page), Request{}); got != want && !slices.Contains(pagesAtRisk, page) {
					t.Fatalf("seed %d: %s was passed over, but its link goes from %s to %s", seed, page, want, got)
				}
			}
		}
	}
	if passedOver < listed {
		t.Errorf("only %d addresses were passed over, and %d listed", passedOver, listed)
	}
}
