package resolver

import "testing"

func TestJourneyEnd(t *testing.T) {
	r := site(t, `{
	"content": {"page": {}},
	"etc": {"map": {"https": {"a.test.443": {
		"sling:internalRedirect": "/content",
		"old": {"sling:match": "old$", "sling:redirect": "https://a.test/page.html"},
		"away": {"sling:redirect": "https://elsewhere.test/"},
		"round": {"sling:redirect": "https://a.test/round"},
		"inside": {"sling:internalRedirect": "https://a.test/inside"},
		"content": {"sling:internalRedirect": "https://a.test/content"},
		"to-inside": {"sling:redirect": "https://a.test/inside"},
		"faulty": {"sling:match": "faulty$", "sling:internalRedirect": "/content/$1"}}}}}}`)
	for path, want := range map[string]End{
		"/page.html":         EndFound,
		"/old":               EndFound,
		"/none.html":         EndMissing,
		"/page/*":            EndStar,
		"/away/":             EndLeaves,
		"/round/":            EndLoop,
		"/inside/":           EndLoop,
		"/to-inside/":        EndLoop,
		"/content/page.html": EndLoop, // Sling gives up at a path that exists.
		"/faulty":            EndError,
	} {
		journey := r.Follow(request(t, "https://a.test"+path))
		if got := journey.End(); got != want {
			t.Errorf("%s ends as %q, want %q", path, got, want)
		}
		wantFinal := len(journey.Hops) == 1 && want != EndLoop && want != EndLeaves
		if got := r.IsFinal(journey.Hops[0].Result); got != wantFinal {
			t.Errorf("the first result of %s is final: %t, want %t", path, got, wantFinal)
		}
	}
}
