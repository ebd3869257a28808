package upload

import (
	"slices"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/testsite"
)

func TestOnlyAPagesSampleEndsInHTML(t *testing.T) {
	before := testsite.Open(t, testsite.Folder(t)).State().Snapshot
	tree, err := store.Apply(before.Tree(), []store.Op{
		testsite.Set("/content/acme/de/jobs/jcr:content", resolver.PropAlias, "stellen"),
		testsite.Set("/content/acme/de/report.pdf", resolver.PropAlias, "bericht.pdf"),
	})
	if err != nil {
		t.Fatal(err)
	}
	want := []Sample{{"default", "https://www.example.de/stellen.html"}, {"default", "https://www.example.de/bericht.pdf"}}
	if got := samples(before, before.Next(tree), ""); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
