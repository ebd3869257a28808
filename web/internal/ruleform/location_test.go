package ruleform

import (
	"testing"

	"github.com/waymark/waymark/resolver"
)

func TestARedirectIsSavedSoThatSlingSendsItIntact(t *testing.T) {
	tree, err := resolver.ParseTree([]byte(`{"content": {"de": {"plain": {}, "about": {"sling:alias": "über"}}},
		"etc": {"map": {"https": {"de.test.443": {"sling:internalRedirect": "/content/de"}}}}}`))
	if err != nil {
		t.Fatal(err)
	}
	snapshot := resolver.NewSnapshot(tree)
	site, _ := snapshot.Resolver("")
	for target, want := range map[string]string{
		"/content/de/plain.html":      "/plain.html",
		"/content/de/about.html":      "https://de.test/%C3%BCber.html",
		"/über.html#köln":             "https://de.test/%C3%BCber.html#k%C3%B6ln",
		"/%C3%BCber.html":             "https://de.test/%C3%BCber.html",
		"/plain/":                     "https://de.test/plain/",
		"https://other.test/日本 a.pdf": "https://other.test/%E6%97%A5%E6%9C%AC%20a.pdf",
	} {
		plan, errs := PlainRedirect("https://de.test/old", target, "301").Plan(snapshot, site)
		if len(errs) > 0 {
			t.Errorf("%s: %v", target, errs)
			continue
		}
		request := resolver.Request{Scheme: "https", Host: "de.test", Path: "/old"}
		if got := plan.After.Follow(request).Hops[0].Location; got != want {
			t.Errorf("%s: Sling sends %s, want %s", target, got, want)
		}
	}
}
