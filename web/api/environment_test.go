package api

import (
	"net/http"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/envform"
)

func TestEnvironmentsAndTheirHosts(t *testing.T) {
	f := newFixture(t)
	_, err := f.store.Commit(t.Context(), store.Change{Author: "admin", Ops: []store.Op{
		set(envform.Path("zone"), envform.MapLocation, "/etc/zone"),
		set("/etc/zone/https/a.test.443", resolver.PropRedirect, "https://a.test/"),
		set("/etc/zone/https/b.test.443", resolver.PropInternalRedirect, "/content/en"),
	}}, nil)
	must(t, err)

	type listed struct {
		Name     string
		Settings map[string]resolver.Value
	}
	all := decode[struct{ Environments []listed }](t, f.call("viewer", "GET /api/v1/environments", "")).Environments
	first, last := all[0], all[len(all)-1]
	equal(t, "names", []string{first.Name, last.Name}, []string{"default", "zone"})
	equal(t, "its own setting", last.Settings[envform.MapLocation].String(), "/etc/zone")
	equal(t, "a default", last.Settings[envform.SearchPath].Items, []string{"/apps", "/libs"})

	f.wantResponse(f.call("viewer", "GET /api/v1/hosts?env=zone&limit=1", ""), `{"hosts":[{"origin":"https://a.test",`+
		`"path":"/etc/zone/https/a.test.443","effect":"redirects","target":"https://a.test","status":302,`+
		`"rule":"/etc/zone/https/a.test.443","loop":"https://a.test/"}],"total":2,"nextOffset":1}`)
	f.wantProblem(f.call("viewer", "GET /api/v1/hosts?env=nope", ""), http.StatusNotFound, "nope")
}
