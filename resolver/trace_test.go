package resolver

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestTraceListsEachStep(t *testing.T) {
	_, trace, err := site(t, exampleSite).TraceResolve(request(t, "https://www.example.de/besucher/zeiten.print.html"))
	must(t, err)
	const want = ` 1. The request becomes a lookup key
    → https/www.example.de.443/besucher/zeiten.print.html
 2. The host rule www.example.de matches and serves its tree
    at /etc/map/https/www.example.de.443
      https/www.example.de.443/besucher/zeiten.print.html
    → /content/de/besucher/zeiten.print.html
    · /:/  Also matches, but its pattern is shorter (13 against 26)
    · www.example.de/besucher/alt  Longer, but differs from “zeiten” on
 3. No page has that exact path, so the tree is walked
      /content/de/besucher/zeiten.print.html
    → /content/de/visitors/hours.print.html
    · besucher  is an alias of visitors
    · zeiten  is an alias of hours
 4. The rest is path info
    → .print.html
`
	if diff := cmp.Diff(want, trace.String()); diff != "" {
		t.Error(diff)
	}
	rule := trace[1]
	matched, replaced := rule.Before[rule.Matched.Start:rule.Matched.End], rule.After[rule.Replaced.Start:rule.Replaced.End]
	if matched != "https/www.example.de.443/" || replaced != "/content/de/" {
		t.Errorf("%s became %s", matched, replaced)
	}
}

func TestResolveTraceSaysWhy(t *testing.T) {
	r := site(t, exampleSite)
	for url, want := range map[string]string{
		"https://www.example.de/sale":             "/sale of /content/de/sale  Also matches, but is hidden",
		"https://www.example.de/besucher/alt":     "Would match with a slash at the end",
		"https://WWW.example.de/":                 "Would match in lower case",
		"https://example.de/":                     "Is for https://www.example.de, not https://example.de",
		"https://www.example.de/p/a/b":            `Begins alike, but its pattern ^https/www.example.de.443/p/(\w+)$ does not match`,
		"https://www.example.de/Besucher.html":    "besucher  is there, but letter case counts",
		"https://www.example.de/nichts.html":      "Nothing below /content/de has the name or alias “nichts”",
		"http://other.test/karriere":              "Is bound to https://www.example.de",
		"http://www.example.de/":                  "sent on, with status 301",
		"http://hop.test/":                        "The rules form a loop",
		"/content/de/visitors/hours/_jcr_content": "Namespaces get their colons back",
		"/content/de.html;v=1":                    "asks for a stored version",
		"/content/de/.html":                       "A repository reads that as the path of a page",
		"/content/de;v=1.html":                    "parameters are set aside",
	} {
		if _, trace, _ := r.TraceResolve(request(t, url)); !strings.Contains(trace.String(), want) {
			t.Errorf("the trace of %s lacks %q:\n%s", url, want, trace)
		}
	}
}

func TestMapTraceSaysWhy(t *testing.T) {
	r := site(t, exampleSite)
	for path, want := range map[string]string{
		"/content/de/visitors/hours.html":        "zeiten  is an alias of hours",
		"/content/de/jobs.html":                  "so the host is left out",
		"/content/de/sale":                       "/sale  is a vanity path of this page",
		"/content/de/visitors/hours/jcr:content": "made fit for a URL",
		"/elsewhere":                             "No outgoing rule matches",
	} {
		if _, trace, _ := r.TraceMap(path, request(t, "https://www.example.de/")); !strings.Contains(trace.String(), want) {
			t.Errorf("the trace of %s lacks %q:\n%s", path, want, trace)
		}
	}
}

func TestTraceEndsInTheLocation(t *testing.T) {
	for target, want := range map[string]string{
		"/new/":            "drops its final slash",
		"new":              "below the request's path",
		"/content/a":       "mapped, as a link is",
		"/über":            "escapes each “%” again",
		"https://a.test/ü": "arrives garbled",
		"/a?x=1":           "with a second “?”",
		"/a#top":           "query to the fragment",
	} {
		r := site(t, `{"etc": {"map": {"old": {"sling:match": "http/a.test.80/old$", "sling:redirect": "`+target+`"}}}}`)
		req := request(t, "http://a.test/old?q=1")
		result, trace, err := r.TraceResolve(req)
		must(t, err)
		location, err := r.Location(result, req)
		must(t, err)
		if trace[len(trace)-1].After != location || !strings.Contains(trace.String(), want) {
			t.Errorf("the trace for %s lacks %q, or does not end in %s:\n%s", target, want, location, trace)
		}
	}
}

func TestTraceNamesTies(t *testing.T) {
	r := site(t, `{
		"a": {"sling:alias": "shared", "sling:vanityPath": "/tied"},
		"b": {"sling:alias": "shared", "sling:vanityPath": ["/tied", "/ordered"]},
		"c": {"sling:alias": ["twice", "twice"], "sling:vanityPath": ["/ordered", "/ordered"], "sling:vanityOrder": 1},
		"d": {"sling:alias": "own", "jcr:content": {"sling:alias": "inner"}}}`)
	check := func(path string, trace Trace, want string) {
		ties := slices.DeleteFunc(trace, func(step Step) bool { return step.Kind != StepTie })
		if (len(ties) == 0) != (want == "") || !strings.Contains(ties.String(), want) {
			t.Errorf("the ties of %s are %q, want %q", path, ties, want)
		}
	}
	for path, want := range map[string]string{
		"/shared.html": "/a and /b both have the alias “shared”",
		"/shared/none": "/a and /b both have the alias “shared”",
		"/tied":        "/a and /b have this vanity path with the same order",
		"/a.html":      "", "/ordered": "", "/twice": "", "/inner": "",
	} {
		_, trace, _ := r.TraceResolve(request(t, path))
		check(path, trace, want)
	}
	for path, want := range map[string]string{"/a": "/a and /b", "/b": "/b and /a", "/c": "", "/d": "“inner” on its jcr:content"} {
		_, trace, _ := r.TraceMap(path, Request{})
		check(path, trace, want)
	}
}
