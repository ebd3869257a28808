package web

import (
	"testing"

	"github.com/waymark/waymark/resolver/check"
	"github.com/waymark/waymark/store"
)

func TestImportFailsOnlyTheChecksThatWereConfirmed(t *testing.T) {
	site := newSite(t)
	expectMissing := func(url string) {
		c := check.Check{URL: url, Expect: check.Missing}
		site.change(store.Set{Path: c.Path(), Props: c.Props()})
	}
	const first, second = "https://www.example.de/neues.html", "https://www.example.de/news.html"
	expectMissing(first)
	preview := site.as("admin").upload("", newsPage()).settled().wantText(first, "Apply in spite of the checks")
	preview = preview.apply("").settled().wantText("Nothing is saved yet: the site", first)

	expectMissing(second)
	before := site.revision()
	preview = preview.apply("?force=1").settled().wantText("Nothing is saved yet: the site", first, second)
	site.wantRevision(before)

	preview.apply("?force=1").settled().wantText("Saved as revision")
	site.wantRevision(before + 1)
}
