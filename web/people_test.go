package web

import (
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"github.com/waymark/waymark/store"
)

var shownSecret = regexp.MustCompile(`id="secret"[^>]*>([^<]+)<`)

func (r reply) secret() string {
	r.t.Helper()
	if cache := r.wantStatus(http.StatusOK).header.Get("Cache-Control"); cache != "no-store" {
		r.t.Errorf("a secret is sent with Cache-Control %q", cache)
	}
	return shownSecret.FindStringSubmatch(r.body)[1]
}

func typedTwice(password string) url.Values {
	return url.Values{"password": {password}, "again": {password}}
}

func (s *site) askAPI(token string) reply {
	r := newRequest(http.MethodGet, "/api/v1/account", nil)
	r.Header.Set("Authorization", "Bearer "+token)
	return s.as("").send(r)
}

func TestPeopleJoinAndAreResetByLink(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	admin, guest := site.as("admin"), site.as("")
	admin.post("/people/user/add?user=Author&role=viewer", nil).wantStatus(http.StatusConflict).wantText("already a user named author")
	link := strings.TrimPrefix(admin.post("/people/user/add?user=editor-de&role=author", nil).secret(), consoleOrigin)
	admin.get("/people?q=EDITOR").wantText("editor-de author Link not used yet").wantNoText("/content/acme/de")

	guest.get(link).wantText("editor-de")
	guest.post(link, url.Values{"password": {"long enough"}, "again": {"another"}}).wantStatus(http.StatusUnprocessableEntity).wantText("differ")
	guest.post(link, typedTwice("long enough")).follow().wantText("signed in as editor-de")
	site.as("").post(link, typedTwice("taken over")).wantStatus(http.StatusNotFound).wantText("has been used")

	second := strings.TrimPrefix(admin.post("/people/user/reset?user=editor-de", nil).secret(), consoleOrigin)
	guest.get("/account").follow().wantText("Sign in")
	guest.post(second, typedTwice("long enough")).wantStatus(http.StatusSeeOther)
	_, token, _ := strings.Cut(second, "=")
	admin.get("/people/audit").wantText("admin made a one-time link for editor-de", "role: from none to author").wantNoText(token, "long enough")
}

func TestPeopleRightsChangeWithTheNextRequest(t *testing.T) {
	t.Parallel()
	const question = "/people/access?user=author&path=/content/acme/en/jobs/"
	site := newSite(t)
	admin, author := site.as("admin"), site.as("author")
	admin.get(question).wantText("no grant that covers", "vanity paths No")
	admin.post("/people/group/add?group=en", nil).follow().wantText("Nobody yet")
	admin.get("/people/grant?group=en&path=/content/acme/en").wantText("about", "jobs").wantNoText("jcr:content")
	admin.get("/people/grant?group=en&path=nowhere").wantStatus(http.StatusNotFound).wantText("pick one below", "acme")
	admin.post("/people/grant/add?group=en&path=/nowhere", nil).wantStatus(http.StatusNotFound)
	admin.post("/people/grant/add?group=en&path=/content/acme/en", nil).follow().wantText("Granted /content/acme/en")
	admin.post("/people/user/join?group=en&user=author&back=group", nil).follow().wantText("Group en", "author Take out")
	admin.live(http.MethodGet, question, nil).wantText("vanity paths Yes", "Covered by /content/acme/en, granted to the group en")
	author.get("/account").wantText("/content/acme/en")

	admin.post("/people/user/role?user=author&role=viewer", nil).follow().wantText("Grants do nothing for a viewer")
	admin.get(question).wantText("vanity paths No", "only for authors", "the group en")
	admin.post("/people/user/role?user=author&role=author", nil)
	admin.post("/people/user/leave?user=author&group=en", nil)
	admin.post("/people/grant/remove?user=author&path=/content/acme/de", nil)
	author.get("/account").wantText("None yet")
	admin.post("/people/user/disable?user=author", nil).follow().wantText("Disabled")
	author.get("/account").follow().wantText("Sign in")
	admin.post("/people/user/enable?user=author", nil).follow().wantText("Active")
	admin.post("/people/group/remove?group=en", nil).follow().wantText("No groups yet")
}

func TestPeopleKeepTheirLastAdmin(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	admin := site.as("admin")
	for _, action := range []string{"role?role=author&", "disable?", "remove?"} {
		admin.post("/people/user/"+action+"user=admin", nil).wantStatus(http.StatusConflict).wantText("last admin")
	}
	admin.post("/people/user/role?user=viewer&role=admin", nil)
	admin.post("/people/user/role?user=admin&role=viewer", nil).follow().wantText("Your account", "now has the role viewer")
	admin.get("/people").wantStatus(http.StatusForbidden)
}

func TestPeoplePageFollowsAndMarksGrants(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	site.change(store.Move{Path: "/content/acme/de", To: "/content/acme/at"})
	site.as("admin").get("/people").wantText("/content/acme/at").wantNoText("No page there")
	site.change(store.Delete{Path: "/content/acme/at"})
	site.as("admin").get("/people").wantText("/content/acme/at No page there")
}

func TestPeopleOfSingleSignOnAreMarked(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	if _, err := site.store.SignOn(store.Identity{Issuer: "https://a.test", Subject: "1"}, store.Profile{Name: "editor", Role: store.Viewer}); err != nil {
		t.Fatal(err)
	}
	site.as("admin").get("/people/user?user=editor").wantText("Single sign-on", "change them there").wantNoText("Reset by link")
	site.as("editor").get("/account").wantText("keeps no password")
}
