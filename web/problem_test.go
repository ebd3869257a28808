package web

import (
	"fmt"
	"html"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/browsertest"
)

const loopingRule = "/etc/map/https/www.example.de.443/round"

// faultySite adds a loop and two hidden vanity paths to the open redirect of the
// test site. The linter has seen them.
func faultySite(t *testing.T, ops ...store.Op) *site {
	t.Helper()
	site := newSite(t)
	site.server.lintPatience = time.Minute
	ops = append(ops,
		setText("/content/acme/de/jobs/jcr:content", resolver.PropVanityPath, "/sale"),
		setText("/content/acme/en/jobs/jcr:content", resolver.PropVanityPath, "/work"),
		setText(loopingRule, resolver.PropRedirect, "https://www.example.de/round/again"),
	)
	if _, err := site.policy.Operate(t.Context(), policy.Change{Ops: ops, Force: true}); err != nil {
		t.Fatal(err)
	}
	if _, err := site.server.findings.Await(t.Context(), ""); err != nil {
		t.Fatal(err)
	}
	return site
}

func setText(path, name, text string) store.Op {
	return store.Set{Path: path, Props: resolver.Props{}.With(name, resolver.Text(text))}
}

// href returns where the link with the given text leads.
func (r reply) href(text string) string {
	r.t.Helper()
	link := regexp.MustCompile(`href="([^"]*)">` + regexp.QuoteMeta(text) + `</a>`).FindStringSubmatch(r.body)
	if link == nil {
		r.t.Fatalf("%s has no link %q:\n%s", r.request, text, r.text())
	}
	return html.UnescapeString(link[1])
}

func TestProblemsAreFilteredAndLinked(t *testing.T) {
	c := faultySite(t).as("viewer")
	page := c.get("/problems").wantText("Error Endless redirect redirect-loop", "Warning Hidden vanity path vanity-hidden").wantNoText("Bind it", "Looking for")
	c.get(page.href(loopingRule)).wantStatus(http.StatusOK).wantText("Endless redirect")
	c.get(page.href("/content/acme/de/jobs")).wantText("The vanity path /sale does not work")
	c.get(page.href("https://www.example.de/sale")).wantText("Not found", "The vanity path /sale does not work")

	c.get("/problems?severity=error").wantText("1 match among 1 error", "without end").wantNoText("/sale")
	c.get("/problems?code=vanity-hidden").wantText("2 matches").wantNoText("without end")
	c.live(http.MethodGet, "/problems", url.Values{"q": {"ACME/EN"}}).wantText("/work").wantNoText("/sale", "Sign out")
	c.get("/problems?q=nothing").wantText("No problem fits")
}

func TestProblemsArePaged(t *testing.T) {
	var ops []store.Op
	for i := range problemsPerPage + 1 {
		ops = append(ops, setText(fmt.Sprintf("/content/acme/de/p%02d", i), resolver.PropAlias, "a/b"))
	}
	c := faultySite(t, ops...).as("viewer")
	first := c.get("/problems?code=alias-invalid").wantText("1–50 of 51").wantNoText("/p50")
	c.get(first.href("Next")).wantText("/p50").wantNoText("/p49", "/sale")
}

func TestNoProblems(t *testing.T) {
	site := newSite(t)
	site.server.lintPatience = time.Minute
	site.change(store.Delete{Path: "/etc/map"})
	site.as("viewer").get("/problems?env=prod.publish").wantText("No problems", "of the environment prod.publish")
}

func TestProblemsStandBesideWhatTheyConcern(t *testing.T) {
	c := faultySite(t).as("viewer")
	c.get("/hosts").wantText("Endless redirect", "Problems 4").wantNoText("Hidden vanity path")
	c.get("/pages?path=/content/acme/de").wantText("vanity path /sale Hidden vanity path")
	c.get("/?url=www.example.de/sale.html").wantText("Hidden vanity path")
	c.get("/?url=www.example.de/round/any/page").wantText("Endless redirect")
	c.get("/?url=www.example.de/jobs").wantNoText("Hidden vanity path", "Endless redirect")
}

func TestAFixIsOfferedToThoseWhoMayMakeIt(t *testing.T) {
	site := faultySite(t)
	admin, author, before := site.as("admin"), site.as("author"), site.revision()
	author.post(admin.get("/problems").href("Bind it to www.example.com"), nil).wantStatus(http.StatusForbidden)

	fix := author.get("/problems").wantNoText("Bind it to www.example.com").href("Bind it to www.example.de")
	author.get(fix).wantText("Set sling:vanityPath to https://www.example.de:443/sale")
	if site.revision() != before {
		t.Fatal("a refusal or a review saved something")
	}
	author.post(fix, nil).follow().wantText("The fix is saved", "/work").wantNoText("/sale")
	author.get("/?url=www.example.de/sale").wantText("Page /content/acme/de/jobs")
	author.post(fix, nil).wantStatus(http.StatusNotFound).wantText("has been mended")
}

func TestProblemsPageRefreshesItselfWhileItWaits(t *testing.T) {
	for _, current := range []bool{false, true} {
		var page strings.Builder
		frame := views.Frame{Problems: views.Problems{Current: current}}
		if err := (views.ProblemsPage{}).Component(frame).Render(t.Context(), &page); err != nil {
			t.Fatal(err)
		}
		for text, want := range map[string]bool{`<noscript><meta http-equiv="refresh"`: !current, "data-refresh": !current, "No problems": current} {
			if strings.Contains(page.String(), text) != want {
				t.Errorf("current %t: has %q is not %t", current, text, want)
			}
		}
	}
}

func TestBrowserWaitsForTheLinter(t *testing.T) {
	b := browsertest.Start(t)
	site := faultySite(t)
	site.server.mux.Handle("GET /waiting", site.server.serve(route{role: viewers, handle: func(v *visit) error {
		v.frame.Here.Path, v.frame.Problems = "/problems", views.Problems{}
		return v.render(views.ProblemsPage{})
	}}))
	b.Open(site.listen(anyLoopbackPort).URL + "/waiting")
	signIn(t, b, "viewer")
	b.Screenshot("waiting")
	b.See("1 error and 3 warnings")
	b.Await(`document.getElementById("problem-count").textContent === "4" && !document.querySelector("[data-refresh]")`)
}

func TestBrowserMendsAProblem(t *testing.T) {
	b := browsertest.Start(t)
	server := faultySite(t).listen(anyLoopbackPort)
	b.Open(server.URL + "/problems")
	signIn(t, b, "admin")
	b.Screenshot("problems")
	b.Fill("Search", "sale")
	b.See("1 match among")
	b.Follow("https://www.example.de/sale")
	b.Screenshot("trace")
	b.Follow("Bind it to www.example.de")
	b.Screenshot("review")
	b.Follow("Save")
	b.See("The fix is saved", "1 error and 2 warnings")
	b.Follow(loopingRule)
	b.Screenshot("rule")
	b.Follow("Hosts and rules")
	b.Screenshot("hosts")
	b.Open(server.URL + "/pages?path=/content/acme/en/jobs")
	b.Screenshot("page")
	b.Resize(400)
	b.Open(server.URL + "/problems")
	b.Await(`document.documentElement.scrollWidth <= 400`)
}
