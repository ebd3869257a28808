package web

import (
	"testing"

	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/browsertest"
)

func TestBrowserPastedListBecomesChecks(t *testing.T) {
	t.Parallel()
	b, site := browsertest.Start(t), newSite(t)
	server := site.listen(anyLoopbackPort)
	b.Open(server.URL)
	signIn(t, b, "admin")
	b.Fill(urlBox, "www.example.de/besucher/zeiten.html")
	b.See("Found Opening hours")
	b.Screenshot("offer")
	b.Follow("Save the link as a check")
	b.See("Found Opening hours", "Saved as a check")

	b.Paste("url", "www.example.de/besucher.html\nexample.com/about.html\nwww.example.de/nichts\n")
	b.See("3 addresses")
	b.Screenshot("table")
	b.Follow("Save as 3 checks")
	b.See("4 checks: 0 failing")

	site.change(store.Delete{Path: "/content/acme/de/visitors"})
	b.Open(server.URL + "/checks")
	b.See("2 failing")
	b.Screenshot("checks")
	b.Resize(400)
	b.Await("document.documentElement.scrollWidth <= innerWidth")
	b.Screenshot("checks on a phone")
}
