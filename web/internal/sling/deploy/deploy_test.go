package deploy

import (
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/sling/client"
	"github.com/waymark/waymark/web/internal/sling/compare"
	"github.com/waymark/waymark/web/internal/sling/mirror"
	"github.com/waymark/waymark/web/internal/sling/pull"
	"github.com/waymark/waymark/web/internal/slingtest"
	"github.com/waymark/waymark/web/internal/testsite"
)

func TestMain(m *testing.M) {
	defer slingtest.Stop()
	m.Run()
}

const (
	pageA = "/content/site/a/jcr:content"
	pageB = "/content/site/b/jcr:content"
	host  = "/etc/map/http/a.test.80"
)

// A fixture is a store that has pulled a small site from the real server. A proxy
// between them can cut the connection, which the server cannot be made to do.
type fixture struct {
	*testing.T
	sling  *slingtest.Server
	store  *store.Store
	client *client.Client
	url    string

	requests, cutAt atomic.Int64 // the request numbered cutAt reaches the server, and then all are lost
}

func newFixture(t *testing.T) *fixture {
	f := &fixture{T: t, sling: slingtest.Start(t)}
	page := func(title, props string) string {
		return fmt.Sprintf(`"jcr:primaryType": "cq:Page", "jcr:content": {"jcr:primaryType": "cq:PageContent", "jcr:title": %q%s}`, title, props)
	}
	f.sling.Load("/content", fmt.Sprintf(`{"site": {%s, "a": {%s}, "b": {%s}}}`,
		page("Site", ""), page("A", `, "sling:alias": "first", "sling:vanityPath": ["http://a.test:80/gone"], "other": "kept"`), page("B", "")))
	f.sling.Load("/etc/map/http", `{"a.test.80": {"jcr:primaryType": "sling:Mapping", "sling:internalRedirect": ["/content/site"],
		"one": {"jcr:primaryType": "sling:Mapping", "sling:match": "same$", "sling:redirect": "http://o.test/1"},
		"two": {"jcr:primaryType": "sling:Mapping", "sling:match": "same$", "sling:redirect": "http://o.test/2"}}}`)

	target, _ := url.Parse(f.sling.URL)
	forward := httputil.NewSingleHostReverseProxy(target)
	forward.ErrorLog = log.New(io.Discard, "", 0)
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		number, cutAt := f.requests.Add(1), f.cutAt.Load()
		if cutAt == 0 || number < cutAt {
			forward.ServeHTTP(w, r)
			return
		}
		if number == cutAt {
			forward.ServeHTTP(httptest.NewRecorder(), r)
		}
		panic(http.ErrAbortHandler)
	}))
	t.Cleanup(proxy.Close)
	f.url = proxy.URL
	f.signIn(slingtest.Admin, slingtest.Admin)

	var err error
	f.store, err = store.Open(t.TempDir(), store.Options{})
	f.must(err)
	t.Cleanup(func() { f.must(f.store.Close()) })
	f.pull()
	f.sling.Await("the site is served", func() bool { return f.title("/first") == "A" && f.location("/same") != "" })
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

func (f *fixture) pull() pull.Result {
	f.Helper()
	result, err := pull.Run(f.Context(), f.store, f.client, pull.Options{Save: policy.New(f.store).Operate})
	f.must(err)
	return result
}

func (f *fixture) edit(ops ...store.Op) {
	f.Helper()
	_, err := policy.New(f.store).Operate(f.Context(), policy.Change{Force: true, Ops: ops})
	f.must(err)
}

func (f *fixture) deploy() Result {
	f.Helper()
	result, err := Run(f.Context(), f.store, f.client, Options{Patience: 30 * time.Second})
	f.must(err)
	return result
}

// deployAll expects every change to become live, with nothing left for a deploy or a pull.
func (f *fixture) deployAll() Result {
	f.Helper()
	result := f.deploy()
	for _, change := range result.Changes {
		if change.Status != Live {
			f.Errorf("%+v", change)
		}
	}
	if pending := f.pending(); len(pending) > 0 {
		f.Errorf("still pending: %+v", pending)
	}
	if ops := f.pull().Ops; len(ops) > 0 {
		f.Errorf("the server differs by %+v", ops)
	}
	return result
}

func (f *fixture) pending() []Change {
	state, err := mirror.Load(f.store)
	f.must(err)
	return Pending(state, f.store.State().Snapshot.Tree())
}

// title returns that of the page which the real server finds on a.test.
func (f *fixture) title(path string) string {
	page, err := resolver.ParseTree([]byte(f.sling.Visit("http://a.test" + path + ".1.json").Body))
	if err != nil {
		return ""
	}
	return page.Node("/jcr:content").Props().Text(resolver.PropTitle)
}

func (f *fixture) location(path string) string { return f.sling.Visit("http://a.test" + path).Location }

func (f *fixture) want(what, got, want string) {
	f.Helper()
	if got != want {
		f.Errorf("%s is %q, want %q", what, got, want)
	}
}

func (f *fixture) wantStatus(result Result, path string, status Status, reason string) {
	f.Helper()
	if !slices.ContainsFunc(result.Changes, func(c Change) bool {
		return c.Path == path && c.Status == status && strings.Contains(c.Reason, reason)
	}) {
		f.Errorf("%s is not %s for %q: %+v", path, status, reason, result.Changes)
	}
}

func redirect(path, match, target string) store.Op {
	return testsite.Set(path, resolver.PropMatch, match, resolver.PropRedirect, target, resolver.PropStatus, "301")
}

// manyEdits hands an alias over, and adds, removes and reorders in one change.
func manyEdits() []store.Op {
	return []store.Op{
		store.Set{Path: pageA, Remove: []string{resolver.PropAlias, resolver.PropVanityPath}},
		testsite.Set(pageB, resolver.PropAlias, "first", resolver.PropVanityPath, "http://a.test:80/über"),
		redirect(host+"/new", "new$", "http://o.test/new"),
		testsite.Set(host+"/one", "note", "ticket 12"),
		store.Order{Path: host, Names: []string{"two", "new", "one"}},
	}
}

func (f *fixture) wantManyEdits() {
	f.Helper()
	f.want("/first", f.title("/first"), "B")
	f.want("/über", f.title("/über"), "B")
	f.want("/gone", f.title("/gone"), "")
	f.want("/new", f.location("/new"), "http://o.test/new")
	f.want("/same", f.location("/same"), "http://o.test/2")
	f.want("another property", f.sling.Read(pageA, 0).Props().Text("other"), "kept")
}

func TestDeploySendsTheDifferencesAndAsksTheirURLs(t *testing.T) {
	f := newFixture(t)
	f.edit(manyEdits()...)
	plan, err := Run(t.Context(), f.store, f.client, Options{DryRun: true})
	if err != nil || len(plan.Changes) != 7 || plan.Forms != 2 || f.title("/first") != "A" {
		t.Errorf("a dry run gives %+v, %v", plan, err)
	}
	result := f.deployAll()
	f.wantManyEdits()
	for _, url := range []string{"http://a.test/first.html", "http://a.test/new", "http://a.test/same", "http://a.test/gone"} {
		if !slices.ContainsFunc(result.URLs, func(c compare.Comparison) bool { return c.URL == url && c.Agreement == compare.Agrees }) {
			t.Errorf("%s was not seen to agree: %+v", url, result.URLs)
		}
	}
	if again := f.deploy(); len(again.Changes) > 0 || again.Forms > 0 {
		t.Errorf("a second deploy gives %+v", again)
	}
}

func TestAnOutageAtAnyRequestIsFinishedByTheNextRun(t *testing.T) {
	for cutAt, finished := int64(1), false; !finished; cutAt++ {
		t.Run(fmt.Sprint(cutAt), func(t *testing.T) {
			f := newFixture(t)
			f.edit(manyEdits()...)
			f.requests.Store(0)
			f.cutAt.Store(cutAt)
			asking := false
			_, err := Run(t.Context(), f.store, f.client, Options{Progress: func(step string) { asking = strings.HasPrefix(step, "Asking") }})
			if err == nil || len(f.pending()) == 0 {
				t.Fatalf("the outage gave the error %v, and left nothing pending", err)
			}
			finished = asking
			f.cutAt.Store(0)
			if cutAt%2 == 0 { // A pull in between must not take half a deploy for the server's own change.
				if result := f.pull(); len(result.Ops) > 0 || len(result.State.Conflicts) > 0 {
					t.Errorf("the pull gives %+v and %+v", result.Ops, result.State.Conflicts)
				}
			}
			f.deployAll()
			f.wantManyEdits()
		})
		finished = finished || t.Failed() || testing.Short() || cutAt == 100
	}
}

func TestWhatChangedOnTheServerIsHeld(t *testing.T) {
	f := newFixture(t)
	f.edit(testsite.Set(pageA, resolver.PropAlias, "ours"), testsite.Set(pageB, resolver.PropAlias, "second"),
		store.Delete{Path: host + "/one"}, redirect(host+"/new", "new$", "http://o.test/new"))
	f.sling.Set(pageA, resolver.PropAlias, "theirs")
	f.sling.Delete("/content/site/b")
	f.sling.Set(host+"/one", resolver.PropRedirect, "http://o.test/theirs")
	result := f.deploy()
	for _, path := range []string{pageA, pageB, host + "/one"} {
		f.wantStatus(result, path, Held, "changed on the server")
	}
	f.wantStatus(result, host+"/new", Live, "")
	if !result.Failed() || f.sling.Read("/content/site/b", 0) != nil {
		t.Error("it did not fail, or it created a page")
	}
	f.pull()
	f.wantStatus(f.deploy(), pageA, Held, "An admin has to choose")
	f.want("/theirs", f.title("/theirs"), "A")
}

func TestWhatWouldDoHarmIsHeld(t *testing.T) {
	f := newFixture(t)
	f.edit(
		redirect("/etc/map/everything", "[^/]+/[^/]+/(.*)", "http://o.test/$1"),
		testsite.Set("/etc/map/http/(a|b)", resolver.PropRedirect, "http://o.test/"),
		testsite.Set("/etc/map/http/(a|b)/below", resolver.PropRedirect, "http://o.test/"),
		store.Move{Path: "/content/site/b", To: "/content/site/c"},
		redirect(host+"/b", `b\.html$`, "/content/site/c.html"),
	)
	result := f.deploy()
	f.wantStatus(result, "/etc/map/everything", Held, "cut Waymark off")
	f.wantStatus(result, "/etc/map/http/(a|b)/below", Held, "sling:match")
	f.wantStatus(result, host+"/b", Held, "lacks the page /content/site/c")
	f.wantStatus(result, "/content/site/b", LeftOut, "moves and deletes none")
	f.wantStatus(result, "/content/site/c", LeftOut, "creates none")
	if result.Forms > 0 {
		t.Errorf("it sent %d forms", result.Forms)
	}
}

func TestRulesKeepTheirOrderInAFolderThatHadNone(t *testing.T) {
	f := newFixture(t)
	for _, name := range []string{"r1", "r2", "blog", "home", "shop"} {
		f.edit(redirect("/etc/map/http/"+name, "a.test.80/tie$", "http://o.test/"+name))
	}
	f.deployAll()
	f.want("/tie", f.location("/tie"), "http://o.test/r1")
}

func TestMoreFieldsThanOneFormTakes(t *testing.T) {
	f := newFixture(t)
	var ops []store.Op
	for i := range 1500 {
		ops = append(ops, redirect(fmt.Sprint(host, "/r", i), fmt.Sprint("r", i, "$"), fmt.Sprint("http://o.test/", i)))
	}
	f.edit(ops...)
	result := f.deploy()
	if result.Forms != 2 || result.Failed() {
		t.Errorf("%d forms, and the first change is %+v", result.Forms, result.Changes[0])
	}
	f.sling.Await("the last rule works", func() bool { return f.location("/r1499") == "http://o.test/1499" })
}

func TestAnAliasThatWasSharedGoesToThePageThatKeepsIt(t *testing.T) {
	f := newFixture(t)
	f.sling.Set(pageB, resolver.PropAlias, "first")
	f.pull()
	f.edit(store.Set{Path: pageA, Remove: []string{resolver.PropAlias}})
	f.deployAll()
	f.want("/first", f.title("/first"), "B")
}
