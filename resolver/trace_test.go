package resolver

import (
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
