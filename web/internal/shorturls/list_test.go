package shorturls

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/testsite"
)

const (
	de     = "/content/acme/de"
	deRule = "/etc/map/https/www.example.de.443"
	alias  = resolver.PropAlias
	vanity = resolver.PropVanityPath
	target = resolver.PropRedirect
)

var set = testsite.Set

type fixture struct {
	t     *testing.T
	store *store.Store
	cache *Cache
}

func newFixture(t *testing.T, ops ...store.Op) fixture {
	t.Helper()
	st := testsite.Open(t, testsite.Folder(t))
	f := fixture{t, st, NewCache(st)}
	t.Cleanup(f.cache.Close)
	f.commit("admin", ops...)
	return f
}

func (f fixture) commit(author string, ops ...store.Op) {
	f.t.Helper()
	if len(ops) > 0 {
		_, err := f.store.Commit(f.t.Context(), store.Change{Author: author, Ops: ops}, nil)
		must(f.t, err)
	}
}

func (f fixture) rights(user string) policy.Rights { return policy.New(f.store).Rights(user) }

func (f fixture) list() *List {
	f.t.Helper()
	list, err := f.cache.Await(f.t.Context(), "")
	must(f.t, err)
	return list
}

func (f fixture) find(user string, q Query) []*Entry {
	f.t.Helper()
	entries, err := f.list().Select(q, f.rights(user))
	must(f.t, err)
	return entries
}

func lines(entries []*Entry) (lines []string) {
	for _, e := range entries {
		lines = append(lines, fmt.Sprint(withoutScheme(e.URL), " ", e.Kind, " ", e.State, " ", e.Status, " ", e.Target))
	}
	return lines
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func equal[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmp.AllowUnexported(Entry{})); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

func withConflicts(t *testing.T) fixture {
	return newFixture(t,
		set(de+"/jobs/jcr:content", alias, "besucher", vanity, "https://www.example.de:443/stellen"),
		set(de+"/jobs", alias, "a/b", vanity, "/j"),
		set(de+"/news", vanity, "https://www.example.de:443/stellen"),
		set("/content/other/page", vanity, "/elsewhere"),
		set(deRule+"/old", target, "https://www.example.de/jobs.html", resolver.PropMatch, "old$"),
		set(deRule+"/old-too", target, "https://www.example.de/news.html", resolver.PropMatch, "old$"),
		set(deRule+"/round", target, "https://www.example.de/round", resolver.PropMatch, "round$"),
	)
}

func TestStates(t *testing.T) {
	equal(t, "list", lines(withConflicts(t).find("viewer", Query{})), []string{
		"/elsewhere vanity works 0 /content/other/page",
		"example.com/ redirect works 302 https://www.example.com/",
		"www.example.de/a/b.html alias hidden 0 /content/acme/de/jobs",
		"www.example.de/besucher.html alias conflict 0 /content/acme/de/jobs",
		"www.example.de/besucher.html alias works 0 /content/acme/de/visitors",
		"www.example.de/besucher/zeiten.html alias works 0 /content/acme/de/visitors/hours",
		"www.example.de/j vanity hidden 0 /content/acme/de/jobs",
		"www.example.de/old redirect works 302 https://www.example.de/jobs.html",
		"www.example.de/old redirect hidden 302 https://www.example.de/news.html",
		"www.example.de/round redirect conflict 302 https://www.example.de/round",
		"www.example.de/stellen vanity works 0 /content/acme/de/jobs",
		"www.example.de/stellen vanity conflict 0 /content/acme/de/news",
	})
}

func TestARedirectIntoAnInternalLoopIsAConflict(t *testing.T) {
	f := newFixture(t,
		set("/etc/map/https/a.test.443", resolver.PropInternalRedirect, "https://b.test"),
		set("/etc/map/https/b.test.443", resolver.PropInternalRedirect, "https://a.test"),
		set("/etc/map/https/start.test.443", target, "https://a.test"))
	equal(t, "state", f.find("viewer", Query{Host: "start.test"})[0].State, Conflict)
}

func TestSelect(t *testing.T) {
	f := withConflicts(t)
	for q, want := range map[Query]int{
		{Text: "OPENING hours"}:                   1,
		{Text: "https://www.example.de/%6Fld"}:    2,
		{Host: "example.com"}:                     1,
		{Kind: Vanity, State: Conflict}:           1,
		{Mine: true}:                              7,
		{Mine: true, Kind: Redirect, Sort: "url"}: 0,
	} {
		equal(t, fmt.Sprintf("%+v", q), len(f.find("author", q)), want)
	}
	equal(t, "last by URL", f.find("viewer", Query{Sort: "-url"})[0].Target, de+"/news")
	equal(t, "problems first", f.find("viewer", Query{Sort: "state"})[0].State, Conflict)
	for _, q := range []Query{{Sort: "age"}, {Kind: "page"}, {State: "bad"}} {
		_, err := f.list().Select(q, policy.Rights{})
		equal(t, fmt.Sprintf("%+v", q), store.KindOf(err), store.Invalid)
	}
}

func TestLastChangeIsOfTheEntryItself(t *testing.T) {
	f := newFixture(t)
	f.commit("author", set(de+"/jobs", vanity, "/stellen"))
	f.commit("editor-de", set(de+"/jobs", alias, "arbeit"))
	f.commit("admin", set(de+"/jobs/below", alias, "unten"), set(de+"/jobs", resolver.PropTitle, "Jobs"))
	for text, want := range map[string]string{"de/stellen": "author", "arbeit.html": "editor-de", "zeiten": "admin"} {
		revision, err := LastChange(f.store, f.find("viewer", Query{Text: text})[0])
		must(t, err)
		equal(t, text, revision.Author, want)
	}
}

func TestAwaitGivesTheLastListWhenTheBuildIsStopped(t *testing.T) {
	f := newFixture(t)
	before := f.list()
	f.commit("admin", set(de+"/jobs", alias, "arbeit"))
	last := f.list()
	equal(t, "entries", last.Len(), before.Len()+1)

	f.commit("admin", set(de+"/jobs", alias, "stellen"))
	f.cache.Close()
	list, err := f.cache.Await(t.Context(), "")
	equal(t, "the last list, and why", list == last && errors.Is(err, context.Canceled), true)
}

func TestUpdatingAListEqualsBuildingItAnew(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pick := func(items ...string) string { return items[random.IntN(len(items))] }
	name := func() string { return pick("a", "b", "c", "d", "e.f") }
	page := func() string {
		return pick(de, "/content/shared", "/content/other") + "/" + name() + pick("", "/"+name())
	}
	tree, err := store.Apply(newFixture(t).store.State().Snapshot.Tree(), []store.Op{
		store.Set{Path: deRule, Props: resolver.Props{}.With(resolver.PropInternalRedirect, resolver.Texts(de, "/content/shared"))},
		set(deRule+"/d", target, "https://www.example.de/c", resolver.PropMatch, "d$"),
	})
	must(t, err)
	snapshot := resolver.NewSnapshot(tree)
	var last *List
	steps := 1500
	if testing.Short() {
		steps = 500
	}
	for step := range steps {
		node, rule := page()+pick("", "/jcr:content"), pick(deRule, "/etc/map/http/localhost.80")+"/"+name()
		op := []store.Op{
			set(node, alias, name()),
			set(node, vanity, pick("", "https://www.example.de:443")+"/"+name()+pick("", "/"+name()), target, pick("true", "false")),
			set(node, resolver.PropTitle, name()),
			store.Set{Path: node, Remove: []string{pick(alias, vanity)}},
			store.Delete{Path: node},
			store.Move{Path: page(), To: page()},
			set(rule, target, "https://www.example.de/"+name(), resolver.PropMatch, name()+pick("$", ".*", `\.html$`)),
			store.Delete{Path: rule},
			set("/etc/map/https/hop.example.443", resolver.PropInternalRedirect, pick("https://www.example.de", "/content/other")),
		}[random.IntN(9)]
		if tree, err = store.Apply(snapshot.Tree(), []store.Op{op}); err != nil {
			continue
		}
		snapshot = snapshot.Next(tree)
		env, err := snapshot.Resolver("")
		must(t, err)
		updated, err := buildEntries(t.Context(), env, last)
		must(t, err)
		fresh, err := buildEntries(t.Context(), env, nil)
		must(t, err)
		if !reflect.DeepEqual(updated, fresh) {
			equal(t, fmt.Sprintf("step %d, %+v", step, op), updated, fresh)
			return
		}
		last = newList(0, env, updated)
	}
}
