package web

import (
	"testing"

	"github.com/waymark/waymark/web/internal/browsertest"
)

func TestBrowserAdminBringsInAnAuthor(t *testing.T) {
	t.Parallel()
	b, site := browsertest.Start(t), newSite(t)
	server := site.listen(anyLoopbackPort)
	look := func(name string) {
		b.Resize(400)
		b.Await("document.documentElement.scrollWidth <= innerWidth")
		b.Screenshot(name + " on a phone")
		b.Resize(1280)
		b.Screenshot(name)
	}
	b.Open(server.URL + "/people")
	signIn(t, b, "admin")
	b.Fill("Name of the group", "editors-en")
	b.Submit()
	b.Follow("Grant a page…")
	b.Follow("acme")
	b.Follow("en")
	look("picker")
	b.Follow("Grant /content/acme/en and all below it")
	look("group")

	b.Follow("People")
	b.Fill("Name to sign in with", "editor-en")
	b.Submit()
	b.Await(`sessionStorage.link = document.getElementById("secret").textContent`)
	look("link")
	b.Follow("Go on to groups and grants")
	b.Follow("Join")
	look("user")
	b.Follow("What may they do on a page?")
	b.Fill("Page", "/content/acme/en/jobs")
	b.See("vanity paths Yes", "granted to the group editors-en")
	look("access")
	b.Follow("People")
	look("people")

	b.Darken()
	b.Await(`document.querySelector("main").appendChild(Object.assign(document.createElement("a"), { href: sessionStorage.link, text: "The link" }))`)
	b.Follow("The link")
	b.Fill("New password", "long enough")
	b.Fill("New password again", "long enough")
	look("password")
	b.Submit()
	b.Follow("editor-en")
	b.Fill("What it is for", "nightly checks")
	b.Submit()
	b.See("Your new token", "waymark_", "/content/acme/en")
	look("account")
}

func TestBrowserGroupTakesClaimValues(t *testing.T) {
	t.Parallel()
	b, site := browsertest.Start(t), newSite(t)
	group := site.as("admin").post("/people/group/add?group=editors-de", nil).location()
	b.Open(site.listen(anyLoopbackPort).URL + group)
	signIn(t, b, "admin")
	b.Fill("Claim values", `CORP\editors`)
	b.Follow("Set the values")
	b.See(`from none to CORP\editors`)
	screenshotBothWidths(b, "group")
}
