package web

import (
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/testprovider"
)

const entraGroup = "0760b6cf-170e-4a14-91b3-4b78e0739963"

func (s *signOnSite) signOnBy(played script) reply {
	s.t.Helper()
	s.provider.Play(played)
	return s.as("").signOn("")
}

// overage is what Entra ID sends in the place of over 200 groups.
func overage(endpoint string) claims {
	return claims{
		"preferred_username": "editor",
		"_claim_names":       claims{"groups": "src1"},
		"_claim_sources":     claims{"src1": claims{"endpoint": endpoint}},
	}
}

func TestAGroupStandsForAnyClaimValue(t *testing.T) {
	t.Parallel()
	values := []string{"/editors-de", "Web Editors", `CORP\editors`, entraGroup}
	site := newSignOnSite(t)
	config := signOnAt(site.provider)
	config.AuthorGroups = append(config.AuthorGroups, values...)
	site.use(config)
	admin := site.as("admin")
	admin.post("/people/group/add?group=editors-de", nil).follow()
	setValues := func(typed string) reply {
		return admin.post("/people/group/claim-values?group=editors-de", url.Values{"values": {typed}})
	}
	setValues(strings.Join(values, " \r\n\r\n")).follow().wantText(`claimValues: from none to /editors-de, ` + entraGroup + `, CORP\editors, Web Editors`)
	setValues("kept\ttyping").wantStatus(http.StatusUnprocessableEntity).wantText("invisible characters", "kept typing")
	admin.post("/people/grant/add", url.Values{"group": {"editors-de"}, "path": {jobsPage}}).follow()
	site.change(store.Move{Path: jobsPage, To: "/content/acme/de/work"}) // The grant follows, and the values stay.

	for _, value := range append(values, "editors-de") {
		for _, claim := range []any{value, []string{"Everyone", value}} {
			site.signOnWith(claims{"preferred_username": "editor", "groups": claim}).follow()
			site.wantUser(store.User{Name: "editor", Role: store.Author, Groups: []string{"editors-de"}})
		}
		site.signOnWith(claims{"groups": []string{"web editors", "editors"}}).follow()
		site.wantUser(store.User{Name: "editor", Role: store.Viewer})
	}
}

func TestUserInfoGivesWhatTheIDTokenLacks(t *testing.T) {
	t.Parallel()
	info := claims{"preferred_username": "from-info", "groups": []string{"Everyone", "operations"}}
	for name, c := range map[string]struct {
		script script
		want   store.User
	}{
		"both":        {script{UserInfo: info}, store.User{Name: "from-info", Role: store.Admin}},
		"the groups":  {script{Claims: claims{"name": "own"}, UserInfo: info}, store.User{Name: "own", Role: store.Admin}},
		"the name":    {script{Claims: claims{"groups": []string{}}, UserInfo: info}, store.User{Name: "from-info", Role: store.Viewer}},
		"no endpoint": {script{NoUserInfo: true, UserInfo: info}, store.User{Name: "user", Role: store.Viewer}},
		"no need": {
			script{Claims: claims{"name": "own", "groups": "operations"}, UserInfo: claims{"sub": "other"}},
			store.User{Name: "own", Role: store.Admin},
		},
		"a failure that costs only the name": {
			script{Claims: claims{"groups": "operations"}, UserInfoDown: true},
			store.User{Name: "user", Role: store.Admin},
		},
	} {
		t.Run(name, func(t *testing.T) {
			site := newSignOnSite(t)
			site.signOnBy(c.script).follow()
			site.wantUser(c.want)
		})
	}
}

func TestUnknownGroupsDemoteNobody(t *testing.T) {
	t.Parallel()
	const generic = "single sign-on did not work"
	site := newSignOnSite(t)
	site.signOnWith(claims{"preferred_username": "editor", "groups": "operations"}).follow()
	people := site.store.People()
	for _, c := range []struct {
		script        script
		status        int
		shown, logged string
	}{
		{script{UserInfoDown: true}, http.StatusBadGateway, generic, "ask UserInfo: 500"},
		{script{UserInfo: claims{"sub": "2", "groups": "editors-de"}}, http.StatusBadGateway, generic, "another subject"},
		{script{UserInfo: claims{"sub": nil}}, http.StatusBadGateway, generic, "another subject"},
		{script{Claims: overage(site.provider.Issuer + "/groups")}, http.StatusForbidden, "app roles", "groups assigned to the application"},
		{script{Claims: claims{"hasgroups": true}, NoUserInfo: true}, http.StatusForbidden, "too many", "app roles"},
		{script{UserInfo: overage(site.provider.Issuer + "/groups")}, http.StatusForbidden, "too many", "app roles"},
	} {
		site.log.Reset()
		site.signOnBy(c.script).wantTurnedAway(c.status, c.shown)
		if log := site.log.String(); !strings.Contains(log, c.logged) || strings.Contains(log, testprovider.AccessTokenPrefix) {
			t.Errorf("the log lacks %q, or has the access token: %s", c.logged, log)
		}
		if site.store.People() != people {
			t.Fatalf("%+v has changed the people", c.script)
		}
	}
}

func TestUnknownGroupsStopNobodyWhereTheyPlayNoPart(t *testing.T) {
	t.Parallel()
	site := newSignOnSite(t)
	tooMany := overage(site.provider.Issuer + "/groups")

	byRoles := signOnAt(site.provider)
	byRoles.GroupsClaim = "roles"
	site.use(byRoles)
	site.signOnWith(tooMany).follow()
	site.wantUser(store.User{Name: "editor", Role: store.Viewer})

	site.use(SignOn{Issuer: site.provider.Issuer, ClientID: testprovider.ClientID, ClientSecret: testprovider.ClientSecret})
	site.signOnWith(tooMany).follow().wantText("Sign out")
	site.signOnBy(script{UserInfoDown: true}).follow().wantText("Sign out")

	site.as("admin").post("/people/group/add?group=editors-de", nil).follow()
	site.signOnWith(tooMany).wantTurnedAway(http.StatusForbidden, "too many")
}
