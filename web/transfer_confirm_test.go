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
	preview := site.as("admin").upload("", newsPage()).settled().wantText(first, "Save it anyway")
	preview = preview.apply("").settled().wantText("needs an admin’s confirmation", first)

	expectMissing(second)
	before := site.revision()
	preview = preview.apply("?confirm="+preview.tick()).settled().wantText("Nothing is saved yet: the site", first, second)
	site.wantRevision(before)

	preview.apply("?confirm=" + preview.tick()).settled().wantText("Saved as revision")
	site.wantRevision(before + 1)
}
