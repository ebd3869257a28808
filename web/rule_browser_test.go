package web

import (
	"testing"

	"github.com/waymark/waymark/web/internal/browsertest"
)

func TestBrowserRuleEditorFollowsTheTyping(t *testing.T) {
	b, site := browsertest.Start(t), newSite(t)
	b.Open(site.listen(anyLoopbackPort).URL + "/hosts")
	signIn(t, b, "admin")
	b.Follow("Add a host")

	b.Fill("Requests to", "www.example.de")
	b.See("There is a rule for https://www.example.de/ already.", "Open that rule")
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
	b.See("The pattern does not compile")
	b.Screenshot("faulty pattern")

	b.Follow("Cancel")
	b.Resize(400)
	b.Await("document.documentElement.scrollWidth <= innerWidth")
	b.Screenshot("hosts on a phone")
}
