package web

import (
	"strings"
	"testing"

	"github.com/waymark/waymark/web/internal/browsertest"
)

func TestBrowserSignsOn(t *testing.T) {
	t.Parallel()
	b := browsertest.Start(t)
	site := newSignOnSite(t)
	// By another name the console is another site than the provider, which puts SameSite to the test.
	origin := strings.Replace(site.listen(anyLoopbackPort).URL, "127.0.0.1", "localhost", 1)
	b.Open(origin + "/?url=www.example.de/besucher.html")
	b.Screenshot("sign in")

	site.provider.Play(script{Error: "access_denied"})
	b.Follow("Continue with single sign-on")
	b.See("the sign-on was cancelled")
	b.Resize(400)
	b.Darken()
	b.Screenshot("cancelled")

	site.provider.Play(script{})
	b.Follow("Continue with single sign-on")
	b.See("Found Besucher")
}
