package web

import (
	"crypto/tls"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/waymark/waymark/web/internal/testsite"
)

func credentials(name string) url.Values {
	return url.Values{"name": {name}, "password": {testsite.Password}}
}

// copied returns another browser that holds the client's present cookies.
func (c *client) copied() *client {
	other, home := c.site.as(""), newRequest(http.MethodGet, "/", nil).URL
	other.jar.SetCookies(home, c.jar.Cookies(home))
	return other
}

func TestSignInReturnsToTheAddressAskedFor(t *testing.T) {
	t.Parallel()
	const asked = "/?env=prod.publish&url=https://www.example.de/besucher.html"
	c := newSite(t).as("")
	signIn, err := url.Parse(c.get(asked).location())
	if err != nil {
		t.Fatal(err)
	}
	form := credentials("viewer")
	form.Set("next", signIn.Query().Get("next"))
	c.post("/sign-in", form).follow().wantText("Found Besucher", "Environment prod.publish", "viewer")
}

func TestSessionCookieIsSecureOnlyOverTLS(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	for _, connection := range []*tls.ConnectionState{nil, {}} {
		r := newRequest(http.MethodPost, "/sign-in", credentials("admin"))
		r.TLS = connection
		cookie, err := http.ParseSetCookie(site.as("").send(r).header.Get("Set-Cookie"))
		if err != nil || !cookie.HttpOnly || cookie.SameSite != http.SameSiteLaxMode || cookie.Secure != (connection != nil) {
			t.Errorf("TLS %t: cookie %v, %v", connection != nil, cookie, err)
		}
	}
}

func TestSigningInOrOutEndsTheOldSession(t *testing.T) {
	t.Parallel()
	c := newSite(t).as("admin")
	before := c.copied()
	before.get("/").wantStatus(http.StatusOK)
	c.post("/sign-in", credentials("admin")).follow().wantText("Sign out")
	before.get("/").wantStatus(http.StatusSeeOther)

	before = c.copied()
	c.post("/sign-out", nil).follow().wantText("You are signed out.")
	c.get("/sign-in").wantNoText("You are signed out.")
	before.live(http.MethodGet, "/", nil).wantStatus(http.StatusUnauthorized)
}

func TestDamagedCookieMeansSignedOut(t *testing.T) {
	t.Parallel()
	c := newSite(t).as("")
	c.jar.SetCookies(newRequest(http.MethodGet, "/", nil).URL, []*http.Cookie{{Name: "waymark-session", Value: "damaged"}})
	c.get("/").follow().wantText("Sign in")
	c.post("/sign-in", credentials("admin")).follow().wantText("Sign out")
}

func TestWrongPasswordsAreRefusedAndThenThrottled(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	c := site.as("")
	wrong := c.post("/sign-in", url.Values{"name": {"admin"}, "password": {"not the password"}})
	wrong.wantStatus(http.StatusUnauthorized).wantText("the name or the password is wrong")
	if !strings.Contains(wrong.body, `value="admin"`) || strings.Contains(wrong.body, "not the password") {
		t.Error("the form should keep the name, and not the password")
	}
	for range signInsPerNameAndAddress - 1 {
		c.post("/sign-in", url.Values{"name": {"Admin"}, "password": {"not the password"}})
	}
	if c.post("/sign-in", credentials("admin")).wantStatus(http.StatusTooManyRequests).header.Get("Retry-After") == "" {
		t.Error("no Retry-After")
	}
}

func TestSetUpLinkWorksOnce(t *testing.T) {
	t.Parallel()
	site := newEmptySite(t)
	link, ok := site.server.SetUpPath()
	if !ok {
		t.Fatal("an empty store has no set-up link")
	}
	form := func(name, password, again string) url.Values {
		return url.Values{"name": {name}, "password": {password}, "again": {again}}
	}
	c, good := site.as(""), form("admin", testsite.Password, testsite.Password)
	if strings.Contains(c.get("/").follow().wantText("no admin yet").body, site.server.sections.signIn.SetUpToken) {
		t.Error("the sign-in page gives the link away")
	}
	c.post("/set-up", good).wantStatus(http.StatusForbidden)
	c.post("/set-up?token=wrong", good).wantStatus(http.StatusForbidden)
	c.get(link).wantText("Set up Waymark")
	c.post(link, form("admin", "short", "short")).wantStatus(http.StatusUnprocessableEntity).wantText("use 8 to")
	c.post(link, form("admin", testsite.Password, "other")).wantStatus(http.StatusUnprocessableEntity).wantText("passwords differ")
	c.post(link, form("a b", testsite.Password, testsite.Password)).wantStatus(http.StatusUnprocessableEntity).wantText("cannot name a user")
	c.post(link, good).follow().wantText("you are its admin", "Add a host")

	site.as("").post(link, form("second", testsite.Password, testsite.Password)).wantStatus(http.StatusForbidden)
	if _, ok := site.server.SetUpPath(); ok || len(site.store.People().Users()) != 1 {
		t.Errorf("after set-up: link offered %t, users %v", ok, site.store.People().Users())
	}
}
