package sling

import (
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/web/internal/sling/mirror"
)

func TestLostURLsAreThoseThatWereLive(t *testing.T) {
	site := func(pages string) *resolver.Tree {
		tree, err := resolver.ParseTree([]byte(`{"content": {"site": {` + pages + `}},
			"etc": {"map": {"https": {"a.test.443": {"sling:internalRedirect": "/content/site"}}}}}`))
		if err != nil {
			t.Fatal(err)
		}
		return tree
	}
	scope := mirror.Scope{Roots: []string{"/content"}, MapLocation: "/etc/map", Env: resolver.DefaultEnvironment}
	before := mirror.State{Base: site(`"old": {"a": {"sling:alias": "live"}}, "new": {}`), Server: "http://sling.test", Scope: scope}
	ours := site(`"old": {"a": {"sling:alias": "saved"}}, "new": {}`)
	merge, err := before.Merge(ours, site(`"old": {}, "new": {"a": {"sling:alias": "live"}}`), scope)
	if err != nil {
		t.Fatal(err)
	}
	lost, _, err := lostURLs(t.Context(), before, merge, ours)
	if err != nil || len(lost) < 2 {
		t.Fatalf("got %v, %v", lost, err)
	}
	for i, url := range []string{"https://a.test/old/a.html", "https://a.test/old/live.html"} {
		if want := (mirror.LostURL{URL: url, Page: "/content/site/old/a", MovedTo: "/content/site/new/a"}); lost[i] != want {
			t.Errorf("got %+v, want %+v", lost[i], want)
		}
	}
}
