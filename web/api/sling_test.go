package api

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/waymark/waymark/web/internal/sling"
)

// newFixtureWithOutage returns a fixture whose connected server answers everything with 503.
// The work with a real one is tested in web/internal/sling/commands.
func newFixtureWithOutage(t *testing.T) *fixture {
	t.Helper()
	down := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(http.StatusServiceUnavailable)
	}))
	t.Cleanup(down.Close)
	return newFixture(t, func(c *Config) {
		server, err := sling.NewClient(down.URL, func(string) string { return "" }, c.Log)
		must(t, err)
		c.Sling = sling.New(sling.Config{Store: c.Store, Policy: c.Policy, Client: server, Log: c.Log})
		t.Cleanup(c.Sling.Close)
	})
}

func TestAnOutageOfSlingIsABadGateway(t *testing.T) {
	f := newFixtureWithOutage(t)
	f.wantProblem(f.call("admin", "POST /api/v1/server/pull", ""), http.StatusBadGateway, "status 503")
	status := decode[slingResponse](t, f.call("viewer", "GET /api/v1/server", ""))
	equal(t, "the status keeps the error", strings.Contains(status.Error, "status 503"), true)
}

func TestWrongRequestsForSling(t *testing.T) {
	f := newFixtureWithOutage(t)
	tooMany := `{"urls":[` + strings.Repeat(`"/a",`, maxComparedURLs) + `"/a"]}`
	for _, c := range []struct {
		action, body string
		status       int
		words        string
	}{
		{"pull", `{"url":"http://127.0.0.1:1"}`, 422, `"url" is not a field`},
		{"pull", `{"prefer":"theirs"}`, 422, "choose ours or server"},
		{"pull", `{"prefer":"ours","dryRun":true}`, 422, "a dry run settles no conflict"},
		{"pull", `{"roots":["/conf"]}`, 422, "cannot be pulled"},
		{"pull", `{"env":"none"}`, 404, "none"},
		{"deploy", `{}`, 409, "pull first"},
		{"deploy", `{"revision":7}`, 409, "look at the new plan"},
		{"choose", `{"kind":"rule","path":"/etc/map/http"}`, 422, `"side" is missing`},
		{"choose", `{"kind":"rule","path":"/etc/map/http","side":"ours"}`, 409, "not in conflict"},
		{"compare", `{"urls":["http://"]}`, 422, "cannot compare"},
		{"compare", tooMany, 413, "in parts"},
	} {
		f.wantProblem(f.call("admin", "POST /api/v1/server/"+c.action, c.body), c.status, c.words)
	}
}
