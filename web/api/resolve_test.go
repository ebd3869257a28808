package api

import (
	"net/http"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

func TestResolveAndMap(t *testing.T) {
	f := newFixture(t)
	for target, want := range map[string]string{
		"resolve?url=https://www.example.com/company.print.html/x": `{"url":"https://www.example.com/company.print.html/x","kind":"found",` +
			`"path":"/content/en/about","pathInfo":".print.html/x","selectors":["print"],"extension":"html","suffix":"/x"}`,
		"resolve?url=http://old.example.com/jobs%3Fa=1%26b=2": `{"url":"http://old.example.com/jobs?a=1&b=2","kind":"redirect",` +
			`"target":"https://www.example.com/jobs","status":302,"location":"https://www.example.com/jobs?a=1&b=2"}`,
		"resolve?url=https://www.example.com/jobs&env=dev&trace=": `{"url":"https://www.example.com/jobs","kind":"missing","path":"/jobs"}`,
	} {
		f.wantResponse(f.call("viewer", "GET /api/v1/"+target, ""), want)
	}
	for target, want := range map[string]string{
		"map?path=/content/en/about.html":                                  "https://www.example.com/company.html",
		"map?path=/content/en/about.html&request=https://www.example.com/": "/company.html",
		"map?path=/content/en/about.html&env=dev":                          "/en/company.html",
	} {
		equal(t, target, decode[MapAnswer](t, f.call("viewer", "GET /api/v1/"+target, "")).URLs[0], want)
	}
}

func TestTracesAreTheCommandLines(t *testing.T) {
	f := newFixture(t)
	r, err := f.store.State().Snapshot.Resolver("")
	must(t, err)
	resolved := decode[ResolveAnswer](t, f.call("viewer", "GET /api/v1/resolve?trace=1&url=https://www.example.com/company", ""))
	equal(t, "resolve", resolved, Resolve(r, "https://www.example.com/company", resolver.Header{}, true))
	mapped := decode[MapAnswer](t, f.call("viewer", "GET /api/v1/map?trace=true&path=/content/en/about", ""))
	equal(t, "map", mapped, Map(r, "/content/en/about", "", resolver.Header{}, true))
	equal(t, "both traced", len(resolved.Trace) > 0 && len(mapped.Trace) > 0, true)

	equal(t, "bad URL", Resolve(r, "https://", resolver.Header{}, false), ResolveAnswer{URL: "https://", Error: `the URL "https://" has no host`})
	equal(t, "bad request", Map(r, "/a", "https://", resolver.Header{}, false), MapAnswer{Path: "/a", Error: `the URL "https://" has no host`})
}

func TestFailingRuleIsPartOfTheResponse(t *testing.T) {
	const rule = "/etc/map/http/broken.example.com.80"
	f := newFixture(t)
	_, err := f.store.Commit(t.Context(), store.Change{Ops: []store.Op{set(rule, resolver.PropInternalRedirect, "/content/$7")}}, nil)
	must(t, err)
	got := f.call("viewer", "GET /api/v1/resolve?url=http://broken.example.com/a", "")
	if got.status != http.StatusOK || strings.Contains(got.body, `"kind"`) || !strings.Contains(decode[ResolveAnswer](t, got).Error, rule) {
		t.Errorf("got %d %s, want an error that names the rule", got.status, got.body)
	}
}

func TestBadQueries(t *testing.T) {
	f := newFixture(t)
	long := strings.Repeat("a", resolver.MaxURLLength)
	for target, words := range map[string]string{
		"resolve":                        `"url" is missing`,
		"resolve?url=https://a:b/":       "the port",
		"resolve?url=/" + long:           "longer than",
		"resolve?url=/a;v=1":             "percent-encode",
		"resolve?url=/a&url=/b":          "twice",
		"resolve?url=/a&environment=dev": `"environment" is not a parameter here: use url, env, trace`,
		"resolve?url=/a&trace=maybe":     "true or false",
		"map?request=/a":                 `"path" is missing`,
		"map?path=/" + long:              "longer than",
		"map?path=/a&request=https://":   "no host",
		"nodes/content/":                 "trailing slash",
		"nodes/content%00":               "not text",
		"nodes/content?limit=0":          "from 1 to 1000",
		"nodes/content?limit=1001":       "from 1 to 1000",
		"nodes/content?offset=-1":        `"offset"`,
	} {
		f.wantProblem(f.call("viewer", "GET /api/v1/"+target, ""), http.StatusUnprocessableEntity, words)
	}
	f.wantProblem(f.call("viewer", "GET /api/v1/resolve?url=/a&env=prod", ""), http.StatusNotFound, "default, dev")
}
