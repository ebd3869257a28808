package web

import (
	"testing"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/browsertest"
	"github.com/waymark/waymark/web/internal/testsite"
)

func TestBrowserAdminLaunchesACountryDomain(t *testing.T) {
	t.Parallel()
	const austria = "/content/acme/at"
	site := newSite(t)
	site.change(
		testsite.Set(austria+"/jcr:content", resolver.PropTitle, "Österreich"),
		testsite.Set(austria+"/contact/jcr:content", resolver.PropTitle, "Kontakt", resolver.PropAlias, "kontakt"),
	)
	b := site.browseAs("admin")

	b.Follow("Hosts and rules")
	b.Follow("Add a host")
	b.Fill("Requests to", "www.example.at")
	b.Fill("Tree", "/content/acme/a")
	b.Await(`[...document.activeElement.list.options].map((o) => o.value).join() === "` + austria + `"`)
	b.Press("t")
	b.Fill("Try a URL with this change", "/kontakt.html")
	b.See("Found Kontakt")
	b.Follow("Save")
	b.See("is saved")

	b.Follow("Try a URL")
	b.Fill(urlBox, austria+"/contact.html")
	b.See("https://www.example.at/kontakt.html")
	site.wantEnd("http://www.example.at/kontakt.html", austria+"/contact")
}

func TestBrowserSupportFindsOutWhyAURLGives404(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	rename := policy.Change{Message: "Shorter address", Force: true, Ops: []store.Op{testsite.Set(hoursPage+"/jcr:content", resolver.PropAlias, "offen")}}
	if _, err := site.policy.Apply(t.Context(), "admin", rename); err != nil {
		t.Fatal(err)
	}
	b := site.browseAs("viewer")

	b.Fill(urlBox, "https://www.example.de/besucher/zeiten.html")
	b.See("Not found", "besucher is an alias of visitors")
	b.Screenshot("not found")
	b.Follow("See what changed there")
	b.See("by admin", "Shorter address", "zeiten", "offen")
	b.Screenshot("cause")
}

func TestBrowserKeepsAFormThatCannotBeSent(t *testing.T) {
	t.Parallel()
	b, site := browsertest.Start(t), newSite(t)
	server := site.listen(anyLoopbackPort)
	b.Open(server.URL + "/people")
	signIn(t, b, "admin")
	b.Fill("Name of the group", "editors-de")

	if err := site.store.SetPassword("admin", testsite.Password); err != nil { // It ends every session.
		t.Fatal(err)
	}
	b.Press("\r")
	b.See("Your session has ended")
	server.Close()
	b.Press("\r")
	b.See("nothing was sent")

	site.listen(server.Listener.Addr().String())
	b.Await(`fetch("/sign-in", { method: "POST", body: new URLSearchParams({ name: "admin", password: "` + testsite.Password + `" }) })
		.then(() => (window.signedIn = true))`)
	b.Await(`window.signedIn`)
	b.Submit()
	if _, err := site.store.People().FindGroup("editors-de"); err != nil {
		t.Error(err)
	}
}
