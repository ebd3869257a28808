package web

import (
	"slices"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/web/internal/browsertest"
	"github.com/waymark/waymark/web/internal/envform"
	"github.com/waymark/waymark/web/internal/testsite"
)

func TestBrowserCopiesAnEnvironment(t *testing.T) {
	t.Parallel()
	b, site := browsertest.Start(t), newSite(t)
	site.change(testsite.Set(envform.Path(resolver.DefaultEnvironment), envform.Variables, "host=a.test"))
	b.Open(site.listen(anyLoopbackPort).URL + "/settings")
	signIn(t, b, "admin")
	b.Follow("Copy this one")
	b.Fill("Name", "stage")
	b.Follow("Add a rule")
	b.Await(`document.activeElement.ariaLabel === "Inside of rule 3"`)
	b.Press("/content/acme/")
	b.Fill("Outside of rule 3", "https://a.test/")
	b.See("it would read the inside as “/content/acme/:https”")
	b.Screenshot("refused rule")
	b.Fill("Outside of rule 3", "/a/")
	b.See("A request for /a/… is looked up at /content/acme/…")
	b.Submit()
	b.See("Add the environment stage")
	b.Follow("Back to the form")
	b.Resize(400)
	b.Await("document.documentElement.scrollWidth <= innerWidth")
	b.Screenshot("settings on a phone")
	b.Resize(1360)
	b.Follow("Preview the change")
	b.Screenshot("preview")
	b.Follow("Save")
	b.See("The environment stage is added")

	got := resolver.ReadSettings(site.settingsOf("stage"))
	if !slices.Equal(got.Mappings, []string{"/:/", "/content/:/", "/content/acme/:/a/"}) || got.Variables["host"] != "a.test" || !got.VanityPaths {
		t.Errorf("the copy has %+v", got)
	}
	b.Follow("Try a URL")
	b.Fill("URL or repository path", "http://localhost/a/de.html")
	b.See("All environments")
	b.Follow("All environments")
	b.See("2 environments differ from stage")
	b.Screenshot("side by side")
}
