package web

import (
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/web/internal/browsertest"
	"github.com/waymark/waymark/web/internal/testsite"
)

func TestBrowserAuthorMakesSummerOpenHerPage(t *testing.T) {
	t.Parallel()
	b, site := browsertest.Start(t), newSite(t)
	site.change(
		testsite.Set("/content/acme/de/sale/jcr:content", resolver.PropTitle, "Summer sale"),
		testsite.Set("/content/acme/de/party/jcr:content", resolver.PropTitle, "Summer party", resolver.PropAlias, "besucher"),
		testsite.Set("/content/acme/de/jobs/jcr:content", resolver.PropVanityPath, "/job"))
	b.Open(site.listen(anyLoopbackPort).URL)
	signIn(t, b, "author")
	b.Follow("Short URLs")
	b.Fill("From", "/summer")
	b.Fill("To", "summer")
	b.Submit()
	b.See("several pages fit")
	b.Screenshot("list")
	b.Follow("Summer sale")
	b.See("www.example.de/summer opens “Summer sale”")
	b.Screenshot("preview")
	b.Follow("Save")
	b.See("1 match", "Works", "author")

	b.Fill("Search", "vanity-less")
	b.See("No short URL fits")
	b.Follow("Show all")
	b.Click("Tick all 5 of mine")
	b.Follow("Edit ticked…")
	b.Screenshot("edit")
	b.Follow("Preview the binding")
	b.See("www.example.de/job is bound to https://www.example.de", "Skipped")
	b.Follow("Save")
	b.Await(`!document.querySelector("tbody").innerText.includes("Hidden")`)
	b.Darken()
	b.Resize(400)
	b.Await("document.documentElement.scrollWidth <= innerWidth")
	b.Screenshot("phone")
}
