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
	text := fmt.Sprint(journey.End(), journey.Err)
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

func TestSurveySkipsOnlyWhatIsTheSame(t *testing.T) {
	var listed, skipped int
	for seed := range uint64(300) {
		g := newGenerator(seed)
		snapshot := NewSnapshot(g.edited(new(Tree), 20+g.IntN(60)))
		before := defaultResolver(t, snapshot)
		all := surveyed(before.Survey(nil))
		pages := slices.Collect(before.Survey(nil).Pages())
		for range 4 {
			after := defaultResolver(t, snapshot.Next(g.edited(snapshot.Tree(), 1)))
			affected := surveyed(before.Survey(after))
			listed += len(affected)
			skipped += len(all) - len(affected)
			for req := range all {
				if _, ok := affected[req]; !ok && route(before, req) != route(after, req) {
					t.Fatalf("seed %d: %s was skipped, but goes from %s to %s",
						seed, req.URL(), route(before, req), route(after, req))
				}
			}
			for req := range maps.Keys(affected) {
				if _, ok := all[req]; !ok {
					t.Fatalf("seed %d: %s is not in the whole survey", seed, req.URL())
				}
			}
			affectedPages := slices.Collect(before.Survey(after).Pages())
			for _, page := range pages {
				want, _ := before.Link(PagePath(page), Request{})
				got, _ := after.Link(PagePath(page), Request{})
				if got != want && !slices.Contains(affectedPages, page) {
					t.Fatalf("seed %d: %s was skipped, but its link goes from %s to %s", seed, page, want, got)
				}
			}
		}
	}
	if skipped < listed {
		t.Errorf("only %d addresses were skipped, and %d listed", skipped, listed)
	}
}

// The example in the overview at the top of affected.go.
func TestOverviewExample(t *testing.T) {
	before := site(t, `{
	"content": {"de": {"visit": {"sling:alias": "besuch", "hours": {}}, "sale": {}}},
	"etc": {"map": {"https": {"de.test.443": {
		"sling:internalRedirect": "/content/de",
		"old": {"sling:match": "old$", "sling:redirect": "https://de.test/besuch.html"},
		"offer": {"sling:match": "offer$", "sling:redirect": "https://de.test/sale.html"}}}}}}`)
	survey := before.Survey(withAlias(t, before, "/content/de/visit", "gaeste"))
	listed := surveyed(survey)
	for path, want := range map[string]bool{
		"/besuch.html":       true,
		"/besuch/hours.html": true,
		"/visit.html":        true,
		"/visit/hours.html":  false,
		"/sale.html":         false,
		"/old":               true,
		"/offer":             false,
	} {
		if _, got := listed[request(t, "https://de.test"+path)]; got != want {
			t.Errorf("%s is listed: %t, want %t", path, got, want)
		}
	}
	pages := slices.Collect(survey.Pages())
	for page, want := range map[string]bool{"visit": true, "visit/hours": true, "sale": false} {
		path := "/content/de/" + page
		if slices.Contains(pages, path) != want || survey.AffectsPage(path) != want {
			t.Errorf("the link of %s is affected: want %t, got the pages %q", path, want, pages)
		}
	}
}

func TestUnaffectedAnswersAndPagesStayTheSame(t *testing.T) {
	answer := func(r *Resolver, req Request) string { return fmt.Sprint(r.Resolve(req)) }
	link := func(r *Resolver, page string) string { return fmt.Sprint(r.Link(PagePath(page), Request{})) }
	var skippedAnswers, skippedPages int
	for seed := range uint64(300) {
		g := newGenerator(seed)
		snapshot := NewSnapshot(g.edited(new(Tree), 20+g.IntN(60)))
		before := defaultResolver(t, snapshot)
		requests := slices.Collect(maps.Keys(surveyed(before.Survey(nil))))
		for range 40 {
			requests = append(requests, g.request())
		}
		for range 4 {
			after := defaultResolver(t, snapshot.Next(g.edited(snapshot.Tree(), 1)))
			survey := before.Survey(after)
			for _, req := range requests {
				if survey.AffectsAnswer(req) {
					continue
				}
				skippedAnswers++
				want := answer(before, req)
				if got := answer(after, req); got != want {
					t.Fatalf("seed %d: %s is unaffected, but goes from %s to %s", seed, req.URL(), want, got)
				}
			}
			for path, node := range before.tree.Walk("/content") {
				if survey.AffectsPage(path) {
					continue
				}
				skippedPages++
				sameServers := slices.Equal(before.Servers(path), after.Servers(path))
				if after.tree.Node(path) != node || link(before, path) != link(after, path) || !sameServers {
					t.Fatalf("seed %d: %s is unaffected, but differs", seed, path)
				}
			}
		}
	}
	if skippedAnswers < 10_000 || skippedPages < 5_000 {
		t.Errorf("only %d answers and %d pages were unaffected", skippedAnswers, skippedPages)
	}
}
