package web

import (
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/static"
	"github.com/waymark/waymark/store"
)

// target returns a request line that the route serves.
func (r route) target() (method, path string) {
	method, path, _ = strings.Cut(r.pattern, " ")
	return method, strings.TrimSuffix(path, "{$}")
}

// plausibleForm names a node that the route could act on, and that the author has been granted if it is a page.
func plausibleForm(routePath string) url.Values {
	if resolver.Within(routePath, "/hosts") {
		return url.Values{"path": {"/etc/map/https/example.com.443"}}
	}
	return url.Values{"path": {"/content/acme/de/visitors"}}
}

func TestEveryRouteAsEveryRole(t *testing.T) {
	for user, reach := range map[string]audience{"": anyone, "viewer": viewers, "author": authors, "admin": admins} {
		for _, rt := range newSite(t).server.routes() {
			t.Run(rt.pattern+" as "+user, func(t *testing.T) {
				site := newSite(t)
				state, people := site.store.State(), site.store.People()
				method, path := rt.target()
				reply := site.as(user).send(newRequest(method, path, plausibleForm(path)))
				switch {
				case rt.role <= reach:
					wantAdmitted(t, rt, reply)
				case user != "":
					reply.wantStatus(http.StatusForbidden).wantText("Not allowed")
				case method == http.MethodPost:
					reply.wantStatus(http.StatusUnauthorized).wantText("Nothing was saved")
				default:
					reply.follow().wantText("Sign in", "Password")
				}
				mayChange := rt.role <= reach && reach >= authors && method == http.MethodPost && reply.status < http.StatusBadRequest
				if !mayChange && (site.store.State() != state || site.store.People() != people) {
					t.Error("the store changed")
				}
			})
		}
	}
}

func wantAdmitted(t *testing.T, rt route, r reply) {
	t.Helper()
	turnedAway := r.status == http.StatusUnauthorized || r.status == http.StatusForbidden || strings.HasPrefix(r.location(), "/sign-in")
	if r.status >= http.StatusInternalServerError || turnedAway && rt.role != anyone {
		t.Errorf("status %d, location %q: %s", r.status, r.location(), r.text())
	}
}

// The roles are stated here a second time, so that a slip in the table fails a test.
func TestRoutesNeedEnoughOfARole(t *testing.T) {
	for _, rt := range newSite(t).server.routes() {
		method, path := rt.target()
		least := viewers
		switch {
		case slices.Contains([]string{"/sign-in", "/sign-out", "/set-up"}, path):
			least = anyone
		case path == "/set-password":
			least = anyone
		case resolver.Within(path, "/people"):
			least = admins
		case resolver.Within(path, "/account"): // Everyone looks after their own.
		case path == "/": // It takes a long list of URLs by POST, and writes nothing.
		case method == http.MethodPost && resolver.Within(path, "/hosts"):
			least = admins
		case method == http.MethodPost:
			least = authors
		}
		if rt.role < least || method != http.MethodGet && method != http.MethodPost {
			t.Errorf("%s is open to audience %d, want GET or POST and at least %d", rt.pattern, rt.role, least)
		}
	}
}

func TestFormsFromOtherSitesAreRefused(t *testing.T) {
	site := newSite(t)
	admin, state := site.as("admin"), site.store.State()
	for _, rt := range site.server.routes() {
		if method, path := rt.target(); method == http.MethodPost {
			r := newRequest(method, path, plausibleForm(path))
			r.Header.Set("Sec-Fetch-Site", "cross-site")
			admin.send(r).wantStatus(http.StatusForbidden).wantText("another site")
		}
	}
	if site.store.State() != state {
		t.Error("the store changed")
	}
	admin.get("/").wantStatus(http.StatusOK)
}

func TestTheAPIIsMountedAndTakesNoSession(t *testing.T) {
	site := newSite(t)
	site.as("").get("/healthz").wantStatus(http.StatusOK)
	refusal := site.as("admin").get("/api/v1/resolve?url=/").wantStatus(http.StatusUnauthorized)
	if kind := refusal.header.Get("Content-Type"); kind != "application/problem+json" {
		t.Errorf("the refusal is %s", kind)
	}
}

func TestErrorPages(t *testing.T) {
	admin := newSite(t).as("admin")
	admin.get("/nowhere").wantStatus(http.StatusNotFound).wantText("nothing at this address", "Sign out")
	admin.get("/?env=stage").wantStatus(http.StatusNotFound).wantText(`no environment "stage"`, "prod.publish")
	admin.get("/?url=100%").wantStatus(http.StatusUnprocessableEntity).wantText("cannot be read")
	admin.post("/sign-in", url.Values{"name": {strings.Repeat("x", maxFormBytes)}}).wantStatus(http.StatusRequestEntityTooLarge)
}

func TestSentence(t *testing.T) {
	for text, want := range map[string]string{
		"the name is taken":      "The name is taken.",
		"sling:alias is empty":   "sling:alias is empty.",
		"It is done.":            "It is done.",
		"did you mean /content?": "Did you mean /content?",
		"":                       "",
	} {
		if got := sentence(text); got != want {
			t.Errorf("sentence(%q) = %q, want %q", text, got, want)
		}
	}
}

func TestInternalFailuresAreNotShown(t *testing.T) {
	site := newSite(t)
	for path, handle := range map[string]func(*visit) error{
		"/panics": func(*visit) error { panic("private detail") },
		"/fails":  func(*visit) error { return store.Errorf(store.Internal, "private detail") },
	} {
		site.server.mux.Handle(path, site.server.serve(route{role: viewers, handle: handle}))
		site.as("viewer").get(path).wantStatus(http.StatusInternalServerError).wantText("Something went wrong").wantNoText("private detail")
	}
}

func TestPagesAreGuardedAndAssetsKept(t *testing.T) {
	visitor := newSite(t).as("")
	page := visitor.get("/sign-in")
	if csp := page.header.Get("Content-Security-Policy"); !strings.HasPrefix(csp, "default-src 'none'") || strings.Contains(csp, "unsafe") {
		t.Errorf("Content-Security-Policy is %q", csp)
	}
	if cache := page.header.Get("Cache-Control"); cache != "no-store" {
		t.Errorf("a page has Cache-Control %q", cache)
	}
	for _, address := range []string{static.Stylesheet(), static.Script(), static.Icon()} {
		asset := visitor.get(address).wantStatus(http.StatusOK)
		if !strings.Contains(page.body, address) || asset.body == "" || !strings.Contains(asset.header.Get("Cache-Control"), "immutable") {
			t.Errorf("%s is not linked, is empty, or is not kept for good: %v", address, asset.header)
		}
	}
}
