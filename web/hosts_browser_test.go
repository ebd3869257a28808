package web

import (
	"testing"

	"github.com/waymark/waymark/web/internal/browsertest"
)

func TestBrowserRuleEditorFollowsTheTyping(t *testing.T) {
	t.Parallel()
	b, site := browsertest.Start(t), newSite(t)
	b.Open(site.listen(anyLoopbackPort).URL + "/hosts")
	signIn(t, b, "admin")
	b.Follow("Add a host")

	b.Fill("Requests to", "www.example.de")
	b.See("there is a rule for https://www.example.de/ already", "Open that rule")
	b.Fill("Requests to", "www.example.at")
	b.Fill("Tree", "/content/acme/de")
	b.Fill("Try a URL with this change", "/besucher.html")
	b.See("Found Besucher /content/acme/de/visitors", "^https/www.example.at.443/")
	b.Screenshot("new host")
	site.wantEnd("https://www.example.at/besucher.html", "")

	b.Follow("Save")
	b.See("is saved")
	site.wantEnd("http://www.example.at/besucher.html", "/content/acme/de/visitors")

	b.Follow("Edit")
	b.Click("Sling properties")
	b.Fill("sling:match", "(www")
	b.See("the pattern does not compile")
	b.Screenshot("invalid pattern")

	b.Follow("Cancel")
	b.Resize(400)
	b.Await("document.documentElement.scrollWidth <= innerWidth")
	b.Screenshot("hosts on a phone")
}

func TestBrowserPluginRule(t *testing.T) {
	t.Parallel()
	b, site := browsertest.Start(t), newSite(t)
	origin := site.listen(anyLoopbackPort).URL
	b.Open(origin + "/hosts/new?host=" + germanHost)
	signIn(t, b, "admin")

	b.Fill("Requests to", "https://www.example.de/start")
	b.Await(`document.getElementById("do").value = "language"`)
	b.Fill("Value 1", "en")
	b.Fill("Target 1", "https://www.example.com/about.html")
	b.Follow("More rows")
	b.Fill("Value 4", "de")
	b.Fill("Target 4", "https://www.example.de/jobs.html")
	b.See("Sling does not run this", "What the language plugin chooses", "de → https://www.example.de/jobs.html")
	b.Screenshot("plugin form")
	b.Follow("Save")
	b.See("Chooses by the visitor’s language")
	b.Screenshot("plugin among the hosts")

	b.Open(origin + "/?url=https://www.example.de/start")
	b.Click("Headers and cookies")
	b.Fill("Headers", "Accept-Language: en-GB")
	b.See("/content/acme/en/about", "Depends on")
	b.Await(`location.search.includes("headers=Accept-Language")`)
	b.Screenshot("try with headers")
}

func TestBrowserFollowsThePicture(t *testing.T) {
	t.Parallel()
	b, site := browsertest.Start(t), newSite(t)
	site.change(
		hostRedirect("a.test", "b.test"), hostRedirect("b.test", "a.test"), hostRedirect("c.test", "c.test"),
		hostRedirect("a-name-that-is-far-too-long-for-its-box.example.test", "elsewhere.test"),
	)
	b.Open(site.listen(anyLoopbackPort).URL + "/hosts")
	signIn(t, b, "viewer")
	b.See("↻ Loop")
	b.Screenshot("picture")
	b.Darken()
	b.Resize(400)
	b.Await("document.documentElement.scrollWidth <= innerWidth")
	b.Await(`[...document.querySelectorAll(".host-families .name")].every((e) => e.getBBox().width < e.previousElementSibling.getBBox().width)`)
	b.Screenshot("picture on a phone")
}
