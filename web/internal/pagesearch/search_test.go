package pagesearch

import (
	"context"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/waymark/waymark/resolver"
)

func put(tb testing.TB, e *resolver.Editor, path, name, value string) {
	tb.Helper()
	if err := e.Put(path, resolver.Props{}.With(name, resolver.Text(value))); err != nil {
		tb.Fatal(err)
	}
}

func TestFind(t *testing.T) {
	e := new(resolver.Tree).Edit()
	put(t, e, "/content/de/about/jcr:content", resolver.PropTitle, "Über uns")
	put(t, e, "/content/de/about/jcr:content/text", resolver.PropTitle, "A component")
	put(t, e, "/content/de/visitors", resolver.PropAlias, "besucher")
	put(t, e, "/content/de/visitors/summer-hours", resolver.PropTitle, "Opening times")
	put(t, e, "/content/en/sale/jcr:content", resolver.PropVanityPath, "https://www.example.com:443/summer")
	put(t, e, "/etc/map/summer", resolver.PropMatch, "x")
	tree := e.Commit()
	for _, tc := range []struct {
		text, root string
		want       []string
	}{
		{"üBER", "/", []string{"/content/de/about"}},
		{"uns about", "/", []string{"/content/de/about"}},
		{"uns besucher", "/", nil},
		{"besuch", "/", []string{"/content/de/visitors"}},
		{"visitors", "/", []string{"/content/de/visitors"}},
		{"de/visitors", "/", []string{"/content/de/visitors", "/content/de/visitors/summer-hours"}},
		{"summer", "/", []string{"/content/en/sale", "/content/de/visitors/summer-hours"}},
		{"summer", "/content/de", []string{"/content/de/visitors/summer-hours"}},
		{"component", "/", nil},
		{"/etc/map/summer", "/", nil},
	} {
		got := Find(t.Context(), tree, Query{Text: tc.text, Root: tc.root, Skip: []string{"/etc/map"}, Limit: 10})
		if !slices.Equal(got.Paths, tc.want) || got.Next != "" {
			t.Errorf("%q in %s: got %+v, want %v", tc.text, tc.root, got, tc.want)
		}
	}
}

func site(tb testing.TB, sections, pages int) *resolver.Tree {
	tb.Helper()
	e := new(resolver.Tree).Edit()
	for i := range sections * pages {
		put(tb, e, fmt.Sprintf("/content/s%d/p%d/jcr:content", i/pages, i), resolver.PropTitle, fmt.Sprint("Product number ", i))
	}
	return e.Commit()
}

func TestGoingOnFindsEachPageOnce(t *testing.T) {
	tree := site(t, 7, 300)
	expired, cancel := context.WithCancel(t.Context())
	cancel()
	for _, text := range []string{"product", "99", "/content/s3"} {
		want := Find(t.Context(), tree, Query{Text: text, Root: "/", Limit: 10_000}).Paths
		q := Query{Text: text, Root: "/", Limit: 40}
		var got []string
		for more := true; more; more = q.From != "" {
			part := Find(expired, tree, q)
			if part.Searched > stride || len(part.Paths) > q.Limit {
				t.Fatalf("%q: %d hits in %d pages, past the limit or the deadline", text, len(part.Paths), part.Searched)
			}
			got, q.From = append(got, part.Paths...), part.Next
		}
		if len(want) == 0 || !slices.Equal(got, want) {
			t.Errorf("%q: %d hits in parts, %d at once", text, len(got), len(want))
		}
	}
}

func TestGoingOnFromADeletedPage(t *testing.T) {
	got := Find(t.Context(), site(t, 3, 1), Query{Text: "product", Root: "/", From: "/content/s1/gone/child", Limit: 10})
	if want := []string{"/content/s1/p1", "/content/s2/p2"}; !slices.Equal(got.Paths, want) {
		t.Errorf("got %v, want %v", got.Paths, want)
	}
}

// BenchmarkFind is the worst request: a million pages, none of which match.
func BenchmarkFind(b *testing.B) {
	tree := site(b, 10, 100_000)
	searched := 0
	for b.Loop() {
		ctx, cancel := context.WithTimeout(b.Context(), 30*time.Millisecond)
		searched += Find(ctx, tree, Query{Text: "nowhere", Root: "/", Limit: 50}).Searched
		cancel()
	}
	b.ReportMetric(float64(searched)/float64(b.N), "pages/op")
}
