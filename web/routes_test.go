package web

import (
	"net/http"
	"net/url"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/web/internal/console"
)

// An expectedRoute is a line of testdata/routes.txt.
type expectedRoute struct {
	method  string
	path    string
	pattern string
	role    string
}

// roleNames are those of testdata/routes.txt, from the least role to the most.
// The test site has a user named after each, except the first.
var roleNames = []string{"anyone", "viewer", "author", "admin"}

func expectedRoutes(t *testing.T) []expectedRoute {
	t.Helper()
	table, err := os.ReadFile("testdata/routes.txt")
	if err != nil {
		t.Fatal(err)
	}
	var routes []expectedRoute
	for line := range strings.Lines(string(table)) {
		words := strings.Fields(line)
		if len(words) == 0 || words[0] == "#" {
			continue
		}
		if len(words) != 3 || (words[0] != http.MethodGet && words[0] != http.MethodPost) || !slices.Contains(roleNames, words[2]) {
			t.Fatalf("testdata/routes.txt has %q, want GET or POST, a path and a role", line)
		}
		routes = append(routes, expectedRoute{
			method:  words[0],
			path:    strings.TrimSuffix(words[1], "{$}"),
			pattern: words[0] + " " + words[1],
			role:    words[2],
		})
	}
	return routes
}

func (r expectedRoute) admits(role string) bool {
	return slices.Index(roleNames, role) >= slices.Index(roleNames, r.role)
}

// request names a node that the route could act on, and that the author has been granted if it is a page.
func (r expectedRoute) request() *http.Request {
	node := visitorsTree
	if resolver.Within(r.path, "/hosts") {
		node = bareHostRule
	}
	return newRequest(r.method, r.path, url.Values{"path": {node}})
}

func TestRoutesAreThoseOfTheTable(t *testing.T) {
	t.Parallel()
	names := map[console.Role]string{
		console.Anyone: "anyone", console.Viewer: "viewer", console.Author: "author", console.Admin: "admin",
	}
	var got, want []string
	for _, route := range newSignOnSite(t).server.sections.routes() {
		got = append(got, route.pattern+" "+names[route.role])
	}
	for _, route := range expectedRoutes(t) {
		want = append(want, route.pattern+" "+route.role)
	}
	for _, line := range got {
		if !slices.Contains(want, line) {
			t.Errorf("routes.go has %q, and testdata/routes.txt does not", line)
		}
	}
	for _, line := range want {
		if !slices.Contains(got, line) {
			t.Errorf("testdata/routes.txt has %q, and routes.go does not", line)
		}
	}
}

func TestEveryRouteAsEveryRole(t *testing.T) {
	t.Parallel()
	for _, role := range roleNames {
		t.Run(role, func(t *testing.T) {
			t.Parallel()
			user := strings.TrimPrefix(role, "anyone")
			site := newSignOnSite(t)
			for _, route := range expectedRoutes(t) {
				client := site.as(user)
				state, people := site.store.State(), site.store.People()
				answer := client.send(route.request())
				switch {
				case route.admits(role):
					wantAdmitted(t, route, answer)
				case user != "":
					answer.wantStatus(http.StatusForbidden).wantText("Not allowed", roleErrors[route.role])
				case route.method == http.MethodPost:
					answer.wantStatus(http.StatusUnauthorized).wantText("Nothing was saved")
				default:
					answer.follow().wantText("Sign in", "Password")
				}

				if site.store.State() == state && site.store.People() == people {
					continue
				}
				isEditor := role == "author" || role == "admin"
				accepted := route.admits(role) && answer.status < http.StatusBadRequest
				if !isEditor || !accepted || route.method != http.MethodPost {
					t.Errorf("%s changed the store", answer.request)
				}
				site = newSignOnSite(t)
			}
		})
	}
}

// roleErrors tell a route's own refusal from one that the policy might make later.
var roleErrors = map[string]string{
	"author": "viewers may look, but not change anything: ask an admin to make you an author",
	"admin":  "only an admin may do this: ask one to make the change",
}

func wantAdmitted(t *testing.T, route expectedRoute, r reply) {
	t.Helper()
	r.wantNoText("nothing at this address", "you are not signed in", roleErrors["author"], roleErrors["admin"])
	turnedAway := r.status == http.StatusUnauthorized || r.status == http.StatusForbidden || strings.HasPrefix(r.location(), "/sign-in")
	if r.status >= http.StatusInternalServerError || (turnedAway && route.role != "anyone") {
		t.Errorf("%s: status %d, location %q: %s", r.request, r.status, r.location(), r.text())
	}
}

func TestFormsFromOtherSitesAreRefused(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	admin, state := site.as("admin"), site.store.State()
	for _, route := range expectedRoutes(t) {
		if route.method == http.MethodPost {
			r := route.request()
			r.Header.Set("Sec-Fetch-Site", "cross-site")
			admin.send(r).wantStatus(http.StatusForbidden).wantText("another site")
		}
	}
	if site.store.State() != state {
		t.Error("the store changed")
	}
	admin.get("/").wantStatus(http.StatusOK)
}
