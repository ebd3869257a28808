package web

import (
	"bytes"
	"errors"
	"log/slog"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/testprovider"
	"github.com/waymark/waymark/web/internal/testsite"
)

const signOnPath = "/sign-in/sso"

type (
	claims = testprovider.Claims
	script = testprovider.Script
)

func signOnAt(p *testprovider.Provider) SignOn {
	return SignOn{
		Issuer: p.Issuer, ClientID: testprovider.ClientID, ClientSecret: testprovider.ClientSecret,
		AdminGroups: []string{"operations"}, AuthorGroups: []string{"editors-de", "editors-fr"},
	}
}

// A signOnSite is a site with a provider, and a log that can be read.
type signOnSite struct {
	*site
	provider *testprovider.Provider
	log      bytes.Buffer
}

func newSignOnSite(t *testing.T) *signOnSite {
	t.Helper()
	s := &signOnSite{site: newSite(t), provider: testprovider.Start(t)}
	s.use(signOnAt(s.provider))
	return s
}

func (s *signOnSite) use(signOn SignOn) {
	s.reconfigure(Config{SignOn: signOn, Log: slog.New(slog.NewTextHandler(&s.log, nil))})
}

// visitProvider begins a sign-on, and returns the address that the provider sends the browser back to.
func (c *client) visitProvider(next string) *url.URL {
	t := c.site.t
	t.Helper()
	r, err := http.NewRequest(http.MethodGet, c.get(signOnPath+"?next="+url.QueryEscape(next)).wantStatus(http.StatusSeeOther).location(), nil)
	if err != nil {
		t.Fatal(err)
	}
	response, err := http.DefaultTransport.RoundTrip(r)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	back, err := response.Location()
	if err != nil || !strings.HasPrefix(back.String(), consoleOrigin+SignOnCallbackPath+"?") {
		t.Fatalf("the provider answered %s, to %v", response.Status, back)
	}
	return back
}

func (c *client) signOn(next string) reply { return c.get(c.visitProvider(next).RequestURI()) }

func (s *signOnSite) signOnWith(c claims) reply {
	s.t.Helper()
	s.provider.Play(script{Claims: c})
	return s.as("").signOn("")
}

func (s *site) wantUser(want store.User) {
	s.t.Helper()
	got, _ := s.store.People().User(want.Name)
	if diff := cmp.Diff(want, got); diff != "" {
		s.t.Errorf("user (-want +got):\n%s", diff)
	}
}

func (r reply) wantTurnedAway(status int, text string) {
	r.t.Helper()
	r.wantStatus(status).wantText(text, "Continue with single sign-on", "Password")
	r.client.live(http.MethodGet, "/", nil).wantStatus(http.StatusUnauthorized)
}

func TestSignOnReturnsOnlyToThisSite(t *testing.T) {
	t.Parallel()
	site := newSignOnSite(t)
	const maxNextBytes = 1200
	long := "/?url=" + strings.Repeat("&", maxNextBytes-len("/?url="))
	for next, want := range map[string]string{
		"/pages?path=/content/acme/de": "/pages?path=/content/acme/de", "//other.test": "/", long: long, long + "x": "/",
	} {
		answer := site.as("").signOn(next)
		if answer.location() != want {
			t.Errorf("next=%.40q leads to %.40q", next, answer.location())
		}
		answer.follow().wantText("Sign out")
	}
}

func TestSignOnSetsRoleAndGroupsEachTime(t *testing.T) {
	t.Parallel()
	site := newSignOnSite(t)
	if err := site.store.As("admin", nil).AddGroup(store.Group{Name: "editors-de", Grants: []string{"/content/acme/de"}}); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		claimed []string
		want    store.User
	}{
		{[]string{"editors-de", "canteen"}, store.User{Name: "editor", Role: store.Author, Groups: []string{"editors-de"}}},
		{[]string{"editors-de"}, store.User{Name: "editor", Role: store.Author, Groups: []string{"editors-de"}}},
		{[]string{"editors-fr", "operations"}, store.User{Name: "editor", Role: store.Admin}},
		{nil, store.User{Name: "editor", Role: store.Viewer}},
	} {
		site.signOnWith(claims{"preferred_username": "editor", "groups": c.claimed}).follow().wantText("editor", "Sign out")
		site.wantUser(c.want)
	}
	entries, _, err := site.store.Audit(store.AuditQuery{User: "editor", Limit: 10})
	if err != nil || len(entries) != 3 {
		t.Fatalf("the audit trail has %+v, %v", entries, err)
	}
	promotion := []store.AuditField{
		{Field: "role", Before: []string{"author"}, After: []string{"admin"}}, {Field: "groups", Before: []string{"editors-de"}},
	}
	if entries[2].Action != store.UserAdded || entries[2].Actor != "(single sign-on)" || !cmp.Equal(entries[1].Changes, promotion) {
		t.Errorf("the audit trail has %+v", entries)
	}
}

func TestSignOnReadsTheChosenClaimAndKeepsGrants(t *testing.T) {
	t.Parallel()
	site := newSignOnSite(t)
	config := signOnAt(site.provider)
	config.GroupsClaim = "realm_access.roles"
	site.use(config)
	person := claims{"email": "editor@example.com", "groups": "operations", "realm_access": claims{"roles": "editors-fr"}}
	site.signOnWith(person)
	granted := store.User{Name: "editor@example.com", Role: store.Author, Grants: []string{"/content/acme/en"}}
	if err := site.store.EditUser(granted.Name, func(u *store.User) { *u = granted }); err != nil {
		t.Fatal(err)
	}
	site.signOnWith(person).wantStatus(http.StatusSeeOther)
	site.wantUser(granted)
}

func TestProvidersAdminIsNotTheLocalOne(t *testing.T) {
	t.Parallel()
	site := newSignOnSite(t)
	c := site.signOnWith(claims{"sub": "admin", "preferred_username": "admin", "groups": "admin"}).follow().wantText("admin-2").client
	c.post("/hosts/edit", nil).wantStatus(http.StatusForbidden)
	site.wantUser(store.User{Name: "admin-2", Role: store.Viewer})
	site.wantUser(store.User{Name: "admin", Role: store.Admin})
	site.as("").post("/sign-in", url.Values{"name": {"admin-2"}, "password": {""}}).wantStatus(http.StatusUnauthorized)
}

func TestSignOnKeepsDisabledUsersOut(t *testing.T) {
	t.Parallel()
	site := newSignOnSite(t)
	c := site.signOnWith(claims{"preferred_username": "editor"}).client
	disabled := store.User{Name: "editor", Role: store.Viewer, Disabled: true}
	if err := site.store.EditUser(disabled.Name, func(u *store.User) { *u = disabled }); err != nil {
		t.Fatal(err)
	}
	c.live(http.MethodGet, "/", nil).wantStatus(http.StatusUnauthorized)
	site.signOnWith(claims{"preferred_username": "renamed", "groups": "operations"}).wantTurnedAway(http.StatusForbidden, "is disabled")
	site.wantUser(disabled)
}

func TestSignOnLeavesALastAdmin(t *testing.T) {
	t.Parallel()
	site := newSignOnSite(t)
	site.signOnWith(claims{"groups": "operations"})
	if err := site.store.EditUser("admin", func(u *store.User) { u.Role = store.Viewer }); err != nil {
		t.Fatal(err)
	}
	site.signOnWith(nil).wantTurnedAway(http.StatusConflict, "last admin")
	site.signOnWith(claims{"sub": "2", "groups": "operations"})
	site.signOnWith(nil).wantStatus(http.StatusSeeOther)
	site.wantUser(store.User{Name: "user", Role: store.Viewer})
}

func TestRemovedUsersIdentityDoesNotPassToANamesake(t *testing.T) {
	t.Parallel()
	site := newSignOnSite(t)
	person, namesake := claims{"preferred_username": "editor"}, store.User{Name: "editor", Role: store.Admin}
	site.signOnWith(person)
	if err := errors.Join(site.store.RemoveUser("editor"), site.store.AddUser(namesake, testsite.Password)); err != nil {
		t.Fatal(err)
	}
	site.signOnWith(person).follow().wantText("editor-2")
	site.wantUser(namesake)
}

func TestATokenForSeveralAudiencesCountsIfItWasIssuedToWaymark(t *testing.T) {
	t.Parallel()
	newSignOnSite(t).signOnWith(claims{"aud": []string{"other", testprovider.ClientID}, "azp": testprovider.ClientID}).follow().wantText("Sign out")
}

func TestAPublicClientSendsNoCredentials(t *testing.T) {
	t.Parallel()
	site := newSignOnSite(t)
	config := signOnAt(site.provider)
	config.ClientSecret = ""
	site.use(config)
	site.provider.Play(script{Public: true})
	site.as("").signOn("").follow().wantText("Sign out")
}
