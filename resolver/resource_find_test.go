package resolver

import (
	"context"
	"fmt"
	"slices"
	"testing"
	"time"
)

func putText(tb testing.TB, e *Editor, path, name, value string) {
	tb.Helper()
	if err := e.Put(path, Props{}.With(name, Text(value))); err != nil {
		tb.Fatal(err)
	}
}

func TestFind(t *testing.T) {
	e := new(Tree).Edit()
	putText(t, e, "/content/de/about/jcr:content", PropTitle, "Über uns")
	putText(t, e, "/content/de/about/jcr:content/text", PropTitle, "A component")
	putText(t, e, "/content/de/visitors", PropAlias, "besucher")
	putText(t, e, "/content/de/visitors/summer-hours", PropTitle, "Opening times")
	putText(t, e, "/content/en/sale/jcr:content", PropVanityPath, "https://www.example.com:443/summer")
	putText(t, e, "/etc/map/summer", PropMatch, "x")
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
		got := findPages(t.Context(), t, tree, Query{Text: tc.text, Root: tc.root, Skip: []string{"/etc/map"}, Limit: 10})
		if !slices.Equal(got.Paths, tc.want) || got.Next != "" {
			t.Errorf("%q in %s: got %+v, want %v", tc.text, tc.root, got, tc.want)
		}
	}
}

func products(tb testing.TB, sections, pages int) *Tree {
	tb.Helper()
	e := new(Tree).Edit()
	for i := range sections * pages {
		putText(tb, e, fmt.Sprintf("/content/s%d/p%d/jcr:content", i/pages, i), PropTitle, fmt.Sprint("Product number ", i))
	}
	return e.Commit()
}

func TestResumedFindFindsEachPageOnce(t *testing.T) {
	tree := products(t, 7, 300)
	expired, cancel := context.WithCancel(t.Context())
	cancel()
	for _, text := range []string{"product", "99", "/content/s3"} {
		want := findPages(t.Context(), t, tree, Query{Text: text, Root: "/", Limit: 10_000}).Paths
		q := Query{Text: text, Root: "/", Limit: 40}
		var got []string
		for more := true; more; more = q.Cursor != "" {
			part := findPages(expired, t, tree, q)
			if part.Searched > contextCheckInterval || len(part.Paths) > q.Limit {
				t.Fatalf("%q: %d hits in %d pages, past the limit or the deadline", text, len(part.Paths), part.Searched)
			}
			got, q.Cursor = append(got, part.Paths...), part.Next
		}
		if len(want) == 0 || !slices.Equal(got, want) {
			t.Errorf("%q: %d hits in parts, %d at once", text, len(got), len(want))
		}
	}
}

func TestFindResumesFromADeletedPage(t *testing.T) {
	got := findPages(t.Context(), t, products(t, 3, 1), Query{Text: "product", Root: "/", Cursor: "/content/s1/gone/child", Limit: 10})
	if want := []string{"/content/s1/p1", "/content/s2/p2"}; !slices.Equal(got.Paths, want) {
		t.Errorf("got %v, want %v", got.Paths, want)
	}
}

// BenchmarkFind is the worst request: a million pages, none of which match.
func BenchmarkFind(b *testing.B) {
	tree := products(b, 10, 100_000)
	searched := 0
	for b.Loop() {
		ctx, cancel := context.WithTimeout(b.Context(), 30*time.Millisecond)
		searched += findPages(ctx, b, tree, Query{Text: "nowhere", Root: "/", Limit: 50}).Searched
		cancel()
	}
	b.ReportMetric(float64(searched)/float64(b.N), "pages/op")
}

func findPages(ctx context.Context, tb testing.TB, tree *Tree, q Query) Matches {
	tb.Helper()
	q.Pages = true
	matches, err := New(tree, ReadSettings(Props{})).Find(ctx, q)
	must(tb, err)
	return matches
}

func TestFindByTypeAndProperty(t *testing.T) {
	r := site(t, `{"apps": {"news": {"sling:resourceSuperType": "page"}, "ring": {"sling:resourceSuperType": "ring"}},
		"c": {"a": {"jcr:primaryType": "cq:Page", "jcr:content": {"sling:resourceType": "news", "tags": ["x", "y"]}},
		"b": {"sling:resourceType": "/apps/page", "tags": "x"}, "d": {"sling:resourceType": "ring"}}}`)
	for _, tc := range []struct {
		query Query
		want  string
	}{
		{Query{Type: "page"}, "[/c/a/jcr:content /c/b]"},
		{Query{Type: "page", Pages: true}, "[/c/a /c/b]"},
		{Query{Type: "cq:Page"}, "[/c/a]"},
		{Query{Type: "ring"}, "[/c/d]"},
		{Query{Property: "tags", Pages: true}, "[/c/a /c/b]"},
		{Query{Property: "tags", Value: "y"}, "[/c/a/jcr:content]"},
		{Query{Type: "news", Text: "/c/b"}, "[]"},
	} {
		tc.query.Root = "/c"
		if got, err := r.Find(t.Context(), tc.query); err != nil || fmt.Sprint(got.Paths) != tc.want {
			t.Errorf("%+v: got %v, %v, want %s", tc.query, got.Paths, err, tc.want)
		}
	}
	for _, q := range []Query{{Root: "c"}, {Value: "x"}, {Root: "/c", Cursor: "/apps"}} {
		if _, err := r.Find(t.Context(), q); err == nil {
			t.Errorf("%+v is not refused", q)
		}
	}
}
