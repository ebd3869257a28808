package web

import (
	"testing"

	"github.com/waymark/waymark/web/internal/browsertest"
)

func TestBrowserTraffic(t *testing.T) {
	t.Parallel()
	b, site := browsertest.Start(t), newVisitedSite(t)
	origin := site.listen(anyLoopbackPort).URL
	b.Open(origin + "/traffic")
	signIn(t, b, "admin")
	b.See("Perhaps Opening hours")
	b.Screenshot("not found")
	b.Follow("Aliases")
	b.Fill("Search", "zeit")
	b.Await(`document.querySelectorAll(".traffic-rows tbody tr").length == 1`)
	b.Screenshot("aliases")
	b.Open(origin + editGerman)
	b.Fill("Tree", visitorsTree)
	b.See("4,200 hits this week")
	b.Screenshot("preview")
	b.Open(origin + "/traffic")
	b.Resize(400)
	b.Await("document.documentElement.scrollWidth <= innerWidth")
	b.Darken()
	b.Screenshot("narrow")
}
