package web

import (
	"fmt"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/browsertest"
	"github.com/waymark/waymark/web/internal/testsite"
)

func TestBrowserRevertsOverLaterWork(t *testing.T) {
	t.Parallel()
	b, site := browsertest.Start(t), newSite(t)
	site.change(
		testsite.Set(hoursContent, resolver.PropAlias, "offen"),
		testsite.Set(bareHostRule, resolver.PropRedirect, "https://www.example.de"),
		store.Move{Path: jobsPage, To: "/content/acme/de/careers"},
	)
	undone := fmt.Sprint("Revision ", site.revision())
	site.change(testsite.Set(hoursContent, resolver.PropAlias, "heute"))
	b.Open(site.listen(anyLoopbackPort).URL + pageAt("/pages", hoursPage))
	signIn(t, b, "admin")
	b.Screenshot("page")
	b.Follow("History")
	b.Follow(undone)
	b.Screenshot("revision")
	b.Follow("Revert…")
	b.See("collides with 1 later revision", "changed sling:alias of")
	b.Screenshot("collision")
	b.Follow("Overwrite the later work…")
	b.Screenshot("preview")
	tickBreakage(b)
	screenshotBothWidths(b, "confirmed")
	b.Follow("Save")
	b.See(undone+" is reverted.", "Confirmed in spite of objections", "Renamed from careers to jobs")
	b.Screenshot("history")
	site.wantOpens("https://www.example.de/besucher/zeiten.html", hoursPage)
	b.Resize(400)
	b.Await(`document.documentElement.scrollWidth <= 400`)
}
