package compare

import (
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/check"
	"github.com/waymark/waymark/resolver/plugin"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/sling/client"
	"github.com/waymark/waymark/web/internal/sling/pull"
	"github.com/waymark/waymark/web/internal/slingtest"
)

func TestMain(m *testing.M) {
	defer slingtest.Stop()
	m.Run()
}

const (
	host  = "/etc/map/http/a.test.80"
	pageA = "/content/site/a/jcr:content"
	pageB = "/content/site/b/jcr:content"
)

// A fixture is a store that has pulled a small site from the real server. A proxy between
// them can hide the console, as AEM does, or give the resolver another version.
type fixture struct {
	*testing.T
	sling  *slingtest.Server
	store  *store.Store
	client *client.Client
	url    string

	hasConsole bool
	version    string
}

func page(title, props string) string {
	return fmt.Sprintf(`"jcr:primaryType": "cq:Page", "jcr:content": {"jcr:primaryType": "cq:PageContent", "jcr:title": %q%s}`, title, props)
}

func redirect(match, target string) string {
	return fmt.Sprintf(`{"jcr:primaryType": "sling:Mapping", "sling:match": %q, "sling:redirect": %q}`, match, target)
}

func newFixture(t *testing.T) *fixture {
	f := &fixture{T: t, sling: slingtest.Start(t), hasConsole: true}
	f.sling.Load("/content", fmt.Sprintf(`{"site": {%s, "a": {%s}, "b": {%s}, "über uns": {%s}, "twin1": {%s}, "twin2": {%[5]s},
		"report.pdf": {"jcr:primaryType": "nt:file", "jcr:content": {"jcr:primaryType": "nt:resource", "jcr:data": "text"}}}}`,
		page("Site", ""), page("A", `, "sling:alias": "first", "sling:vanityPath": ["/short"]`), page("B", ""),
		page("Über", `, "sling:vanityPath": ["/about"], "sling:redirect": true`), page("Twin", "")))
	f.sling.Load("/etc/map/http", fmt.Sprintf(`{"a.test.80": {"jcr:primaryType": "sling:Mapping", "sling:internalRedirect": ["/content/site"],
		"one": %s, "two": %s, "latin": %s, "greek": %s, "path": %s}}`,
		redirect("same$", "http://o.test/1"), redirect("same$", "http://o.test/2"), redirect("latin$", "http://o.test/ü"),
		redirect("greek$", "http://o.test/αβ/x"), redirect("path$", "/content/site/a.html")))

	target, _ := url.Parse(f.sling.URL)
	forward := httputil.NewSingleHostReverseProxy(target)
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch {
		case !f.hasConsole && strings.HasPrefix(r.URL.Path, "/system/console"):
			http.NotFound(w, r)
		case f.version != "" && strings.HasPrefix(r.URL.Path, "/system/console/bundles/"):
			fmt.Fprintf(w, `{"data": [{"version": %q}]}`, f.version)
		default:
			forward.ServeHTTP(w, r)
		}
	}))
	t.Cleanup(proxy.Close)
	f.url = proxy.URL
	f.signIn(slingtest.Admin, slingtest.Admin)

	var err error
	f.store, err = store.Open(t.TempDir(), store.Options{})
	f.must(err)
	t.Cleanup(func() { f.must(f.store.Close()) })
	f.pull()
	f.awaitTitle("/first", "A")
	f.awaitTitle("/short", "A")
	f.awaitLocation("/same", "http://o.test/1")
	f.sling.Await("the vanity path redirects", func() bool { return f.sling.Visit("http://a.test/about").Location != "" })
	return f
}

func (f *fixture) must(err error) {
	f.Helper()
	if err != nil {
		f.Fatal(err)
	}
}

func (f *fixture) signIn(user, password string) {
	var err error
	f.client, err = client.New(f.url, client.Credentials{User: user, Password: password})
	f.must(err)
	f.Cleanup(f.client.Close)
}

func (f *fixture) pull() {
	f.Helper()
	_, err := pull.Run(f.Context(), f.store, f.client, pull.Options{Save: policy.New(f.store).Operate})
	f.must(err)
}

func (f *fixture) edit(ops ...store.Op) {
	f.Helper()
	_, err := policy.New(f.store).Operate(f.Context(), policy.Change{Force: true, Ops: ops})
	f.must(err)
}

func set(path, name, value string) store.Op {
	return store.Set{Path: path, Props: resolver.Props{}.With(name, resolver.Text(value))}
}

func (f *fixture) awaitTitle(path, title string) {
	f.Helper()
	f.sling.Await(path+" shows "+title, func() bool {
		return strings.Contains(f.sling.Visit("http://localhost/site"+path+".1.json").Body+
			f.sling.Visit("http://localhost"+path+".1.json").Body, `"jcr:title":"`+title+`"`)
	})
}

func (f *fixture) awaitLocation(path, location string) {
	f.Helper()
	f.sling.Await(path+" redirects", func() bool { return f.sling.Visit("http://a.test"+path).Location == location })
}

func (f *fixture) run(urls ...string) Report {
	f.Helper()
	var options Options
	for _, address := range urls {
		request, err := resolver.ParseRequest(address)
		f.must(err)
		options.Requests = append(options.Requests, request)
	}
	report, err := Run(f.Context(), f.store, f.client, options)
	f.must(err)
	return report
}

func (f *fixture) expect(address string, agreement Agreement, cause Cause) Comparison {
	f.Helper()
	c := f.run(address).Comparisons[0]
	isExplained := (c.Note == "") == (agreement == Agrees) && (c.Trace != nil) == (agreement == Differs)
	if c.Agreement != agreement || c.Cause != cause || !isExplained {
		c.Trace = nil
		f.Errorf("console %t: got %+v, want %s %s", f.hasConsole, c, agreement, cause)
	}
	return c
}

func (f *fixture) withAndWithoutConsole(test func()) {
	for _, f.hasConsole = range []bool{false, true} {
		test()
	}
}

func asked(report Report, address string) bool {
	return slices.ContainsFunc(report.Comparisons, func(c Comparison) bool { return c.URL == address })
}

func TestAPulledSiteAgrees(t *testing.T) {
	f := newFixture(t)
	saved := check.Check{URL: "http://a.test/nothing.html", Expect: check.Missing}
	f.edit(store.Set{Path: saved.Path(), Props: saved.Props()})
	f.withAndWithoutConsole(func() {
		report := f.run()
		for _, c := range report.Comparisons {
			isTwin := strings.Contains(c.URL, "twin") && !f.hasConsole
			if c.Agreement == Differs || (c.Agreement == Unchecked && !isTwin) {
				t.Errorf("console %t: %+v", f.hasConsole, c)
			}
		}
		for _, path := range []string{"/same", "/first.html", "/short", "/about", "/nothing.html", "/b.html", "/report.pdf", "/"} {
			if !asked(report, "http://a.test"+path) {
				t.Errorf("%s is not asked", path)
			}
		}
		admitsLimits := strings.Contains(strings.Join(report.Notes, " "), "links, settings and the version of Sling were not checked")
		if report.HasConsole != f.hasConsole || admitsLimits == f.hasConsole || asked(report, "/content/site/a.html") != f.hasConsole {
			t.Errorf("console %t: %+v", f.hasConsole, report)
		}
		for _, address := range []string{
			"/content/site/a", "/site/first", "/content/site/über uns", "/content/site/b.x.html/suffix", "http://a.test/b?q=1",
			"http://a.test/b.x.json",
			"http://a.test/same?q=1", "http://a.test/same?", "http://a.test/%C3%BCber%20uns.html", "https://b.test/site/a.html",
		} {
			f.expect(address, Agrees, "")
		}
		for _, address := range []string{"http://a.test/a%25b", "http://a.test//b.html", "/site/../b.html", "http://a.test/b?a b"} {
			f.expect(address, Unchecked, "")
		}
	})
}

func TestTheSampleOfPagesIsBounded(t *testing.T) {
	f := newFixture(t)
	report, err := Run(t.Context(), f.store, f.client, Options{Pages: 2})
	f.must(err)
	if !strings.Contains(report.Notes[0], "a sample of 2 of the 7 for the links to pages") {
		t.Errorf("notes: %q", report.Notes)
	}
}

func TestChangesOnEitherSide(t *testing.T) {
	f := newFixture(t)
	f.edit(set(pageB, resolver.PropAlias, "second"), store.Set{Path: pageA, Remove: []string{resolver.PropVanityPath}},
		set(host+"/latin", resolver.PropRedirect, "http://o.test/ö"), set(host+"/greek", resolver.PropRedirect, "http://o.test/ours"))
	f.sling.Set(host+"/greek", resolver.PropRedirect, "http://o.test/theirs")
	f.sling.Load(host, `{"new": `+redirect("b$", "http://o.test/b/")+`}`)
	f.sling.Load("/content/site/b/jcr:content", `{"text": {"jcr:primaryType": "nt:unstructured"}}`)
	f.awaitLocation("/b", "http://o.test/b/")
	f.withAndWithoutConsole(func() {
		f.expect("http://a.test/second.html", Differs, NotDeployed)
		f.expect("http://a.test/short", Differs, NotDeployed)
		f.expect("http://a.test/latin", Differs, NotDeployed)
		f.expect("http://a.test/greek", Differs, NotPulled)
		f.expect("http://a.test/b", Differs, NotPulled) // It ends in a slash, like the renderer's redirect.
		f.expect("/apps.json", Differs, NotPulled)
		if report := f.run(); !asked(report, "http://a.test/b") || !asked(report, "http://a.test/short") {
			t.Error("what only the server has is not asked")
		}
	})
}

func TestASiteThatWasNeverPulled(t *testing.T) {
	f := newFixture(t)
	report, err := RunOn(t.Context(), Site{Snapshot: resolver.NewSnapshot(new(resolver.Tree))}, f.client, Options{})
	f.must(err)
	if report.Differing == 0 {
		t.Fatalf("an empty site agrees: %+v", report)
	}
	for _, c := range report.Comparisons[:report.Differing] {
		if c.Cause != NotPulled {
			t.Errorf("%s: got the cause %q", c.URL, c.Cause)
		}
	}
}

func TestAPageThatLooksLikeAnotherNeverAgrees(t *testing.T) {
	f := newFixture(t)
	f.edit(set("/content/site/twin1/jcr:content", resolver.PropAlias, "twin"), set(pageB, resolver.PropAlias, "other"))
	f.sling.Set("/content/site/twin2/jcr:content", resolver.PropAlias, "twin")
	f.sling.Set("/content/site/über uns/jcr:content", resolver.PropAlias, "other")
	f.awaitTitle("/twin", "Twin")
	f.awaitTitle("/other", "Über")
	f.withAndWithoutConsole(func() {
		f.expect("http://a.test/twin.html", Differs, NotPulled)
		f.expect("http://a.test/other.html", Differs, NotPulled)
	})

	// Nodes with no date of creation have the very same JSON.
	f.sling.Load("/content/site", `{"x": {"jcr:primaryType": "nt:unstructured"}, "y": {"jcr:primaryType": "nt:unstructured"}}`)
	f.pull()
	f.hasConsole = false
	f.expect("http://a.test/x.html", Unchecked, "")
}

func TestAnOrderAloneLeavesTheResolverStale(t *testing.T) {
	f := newFixture(t)
	f.awaitQuiet()
	f.sling.Post(host+"/two", url.Values{":order": {"first"}})
	f.pull()
	f.withAndWithoutConsole(func() {
		c := f.expect("http://a.test/same", Differs, StaleResolver)
		if c.Waymark != "redirect 302 http://o.test/2" || c.Server != "redirect 302 http://o.test/1" {
			t.Errorf("got %+v", c)
		}
	})
	f.version = "1.7.10"
	f.expect("http://a.test/same", Differs, OtherVersion)
}

// awaitQuiet waits until the resolver has taken in every earlier write, which it does in their order.
func (f *fixture) awaitQuiet() {
	f.sling.Set(pageB, resolver.PropAlias, "quiet")
	f.awaitTitle("/quiet", "B")
}

func TestTie(t *testing.T) {
	f := newFixture(t)
	// The alias stays with the page that had it first, which comes later in the tree.
	f.sling.Set(pageB, resolver.PropAlias, "shared")
	f.awaitTitle("/shared", "B")
	f.sling.Set(pageA, resolver.PropAlias, "shared", "marker")
	f.awaitTitle("/marker", "A")
	f.pull()
	f.withAndWithoutConsole(func() { f.expect("http://a.test/shared.html", Differs, Tie) })
}

func TestSlingRunsNoPlugin(t *testing.T) {
	f := newFixture(t)
	f.edit(store.Set{Path: host + "/plugin", Props: resolver.NewProps(map[string]resolver.Value{
		resolver.PropMatch:  resolver.Text("choose$"),
		resolver.PropPlugin: resolver.Text("query"),
		plugin.PropName:     resolver.Text("lang"),
		plugin.PropValues:   resolver.Texts("de"),
		plugin.PropTargets:  resolver.Texts("http://o.test/de"),
		plugin.PropStatus:   resolver.Long(302),
	})})
	f.withAndWithoutConsole(func() { f.expect("http://a.test/choose?lang=de", Differs, Plugin) })
}

func TestAUserWhoCannotReadTheRootGetsNoAlias(t *testing.T) {
	f := newFixture(t)
	f.sling.RepoInit(`create user blind with password blind
set ACL for blind
    deny jcr:read on /
    allow jcr:read on /content, /etc/map
end`)
	f.signIn("blind", "blind")
	for _, address := range []string{"http://a.test/first.html", "http://a.test/nothing.html"} {
		if c := f.expect(address, Unchecked, ""); c.Note != noteNoRoot {
			t.Errorf("got %+v", c)
		}
	}
	f.expect("http://a.test/a.html", Agrees, "")
	f.expect("http://a.test/same", Agrees, "")
	if report := f.run(); report.Differing != 0 || !slices.Contains(report.Notes, noteNoRoot) {
		t.Errorf("got %+v", report)
	}
}

func TestAWrongPasswordIsAnError(t *testing.T) {
	f := newFixture(t)
	f.signIn(slingtest.Admin, "wrong")
	if _, err := Run(t.Context(), f.store, f.client, Options{}); !errors.Is(err, client.ErrUnauthenticated) {
		t.Errorf("got %v", err)
	}
}
