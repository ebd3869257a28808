package web

import (
	"net/url"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/waymark/waymark/web/internal/browsertest"
)

func TestBrowserTraceFollowsTheTyping(t *testing.T) {
	t.Parallel()
	b := browsertest.Start(t)
	server := newSite(t).listen(anyLoopbackPort)
	b.Open(server.URL)
	b.Screenshot("sign in")
	signIn(t, b, "viewer")
	b.Screenshot("welcome")

	b.Fill(urlBox, "www.example.de/besucher")
	b.See("Found Besucher")
	b.Click("3 other addresses")
	b.Fill(urlBox, "www.example.de/besucher/zeiten.print.html")
	b.See("Found Opening hours")
	b.Await(`document.activeElement.id === "url" && document.getElementById("other-links").open`)
	b.Await(`document.getElementById("announcer").textContent.includes("Found: Opening hours")`)
	b.Await(`new URLSearchParams(location.search).get("url") === "www.example.de/besucher/zeiten.print.html"`)
	b.Click("1 other rule was close")
	b.Screenshot("found")
	b.Darken()
	b.Screenshot("found in the dark")

	b.Click("Environment default")
	b.Follow("prod.publish")
	b.See("Environment prod.publish", "Found Opening hours")
	b.Follow("See how it is made")
	b.See("Environment prod.publish", "How the link is made")
	b.Screenshot("path")
	b.Click("Linked from")
	b.Press(kb.End)
	b.See("Link /besucher/zeiten.html", "the host is left out")
	b.Await(`document.activeElement.id === "from"`)

	b.Fill(urlBox, "example.com/about.html")
	b.See("About us after 1 redirect")
	b.Screenshot("redirect")

	b.Fill(urlBox, "www.example.de:x")
	b.See("is not a number")
	b.Await(`document.getElementById("url").ariaInvalid === "true"`)

	b.Click("Environment prod.publish")
	b.Press("/")
	b.Await(`document.activeElement.id === "url"`)

	b.Resize(400)
	b.Open(server.URL + "/?url=" + url.QueryEscape("example.com/"+strings.Repeat("long", 40)))
	b.Await(`document.documentElement.scrollWidth <= 400`)
	b.Screenshot("narrow")
}

func TestBrowserSaysWhenItCannotAnswer(t *testing.T) {
	t.Parallel()
	b := browsertest.Start(t)
	site := newSite(t)
	server := site.listen(anyLoopbackPort)
	b.Open(server.URL)
	signIn(t, b, "viewer")

	if err := site.store.SetPassword("viewer", "ends every session"); err != nil {
		t.Fatal(err)
	}
	b.Fill(urlBox, "www.example.de")
	b.See("Your session has ended")
	server.Close()
	b.Press("/jobs")
	b.See("Waymark cannot be reached")
	b.Await(`document.getElementById("url").value === "www.example.de/jobs"`)
}
