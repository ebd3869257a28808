package deploy

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/sling/client"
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

// A fixture is a store that has pulled a small site from the real server, through a proxy.
type fixture struct {
	*testing.T
	sling  *slingtest.Server
	proxy  *slingtest.Proxy
	dir    string
	store  *store.Store
	client *client.Client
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

	f.proxy = f.sling.Proxy()
	f.signIn(slingtest.Admin, slingtest.Admin)

	f.dir = t.TempDir()
	f.openStore()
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

func (f *fixture) openStore() {
	var err error
	f.store, err = store.Open(f.dir, store.Options{})
	f.must(err)
}

func (f *fixture) signIn(user, password string) {
	var err error
	f.client, err = client.New(f.proxy.URL, client.Credentials{User: user, Password: password})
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

// deployUntilCut deploys with an outage that begins at the nth form.
func (f *fixture) deployUntilCut(n int, fate slingtest.Fate) {
	f.Helper()
	f.proxy.CutAt(n, http.MethodPost, fate)
	defer f.proxy.Restore()
	if _, err := Run(f.Context(), f.store, f.client, Options{}); err == nil {
		f.Fatal("the outage gave no error")
	}
}

// order returns the names of the host's rules on the real server.
func (f *fixture) order() string {
	var names []string
	for rule := range f.sling.Read(host, 1).Children() {
		names = append(names, rule.Name())
	}
	return strings.Join(names, " ")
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
