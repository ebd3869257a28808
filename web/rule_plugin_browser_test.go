package web

import (
	"testing"

	"github.com/waymark/waymark/web/internal/browsertest"
)

func TestBrowserPluginRule(t *testing.T) {
	b, site := browsertest.Start(t), newSite(t)
	console := site.listen(anyLoopbackPort).URL
	b.Open(console + "/hosts/new?host=" + germanHost)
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

	b.Open(console + "/?url=https://www.example.de/start")
	b.Click("Headers and cookies")
	b.Fill("Headers", "Accept-Language: en-GB")
	b.See("/content/acme/en/about", "Depends on")
	b.Await(`location.search.includes("headers=Accept-Language")`)
	b.Screenshot("try with headers")
}
