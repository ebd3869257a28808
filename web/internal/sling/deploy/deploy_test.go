package deploy

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/sling/compare"
	"github.com/waymark/waymark/web/internal/slingtest"
	"github.com/waymark/waymark/web/internal/testsite"
)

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
	for cutAt, finished := 1, false; !finished; cutAt++ {
		t.Run(fmt.Sprint(cutAt), func(t *testing.T) {
			f := newFixture(t)
			f.edit(manyEdits()...)
			f.proxy.CutAt(cutAt, "", slingtest.LoseAnswer)
			asking := false
			_, err := Run(t.Context(), f.store, f.client, Options{Progress: func(step string) { asking = strings.HasPrefix(step, "Asking") }})
			if err == nil || len(f.pending()) == 0 {
				t.Fatalf("the outage gave the error %v, and left nothing pending", err)
			}
			finished = asking
			f.proxy.Restore()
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
		testsite.Set("/content/site/a", resolver.PropAlias, "own"),
		testsite.Set(pageA, resolver.PropTitle, "Another"),
		testsite.Set(host+"/one", resolver.PropPlugin, "cookie"),
		redirect(host+"/b", `b\.html$`, "/content/site/c.html"),
	)
	result := f.deploy()
	f.wantStatus(result, "/etc/map/everything", Held, "cut Waymark off")
	f.wantStatus(result, "/etc/map/http/(a|b)/below", Held, "sling:match")
	f.wantStatus(result, host+"/b", Held, "lacks the page /content/site/c")
	f.wantStatus(result, "/content/site/b", LeftOut, "moves and deletes none")
	f.wantStatus(result, "/content/site/c", LeftOut, "creates none")
	f.wantStatus(result, "/content/site/a", Held, "takes no such property")
	f.wantStatus(result, pageA, LeftOut, "only the URL properties")
	f.wantStatus(result, host+"/one", LeftOut, "plugin")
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
	if result.Forms != 2 || result.Failed() || len(result.URLs) < 1500 {
		t.Errorf("%d forms, %d URLs, and the first change is %+v", result.Forms, len(result.URLs), result.Changes[0])
	}
	f.want("/r1499", f.location("/r1499"), "http://o.test/1499")

	// To put one before them writes them all again. The order between the forms is nobody's choice.
	f.edit(redirect(host+"/new", "same$", "http://o.test/new"))
	names := []string{"new", "one", "two"}
	for i := range 1500 {
		names = append(names, fmt.Sprint("r", i))
	}
	f.edit(store.Order{Path: host, Names: names})
	f.deployUntilCut(1, slingtest.LoseAnswer)
	if ops := f.pull().Ops; len(ops) > 0 {
		t.Errorf("a pull between the forms has %d ops", len(ops))
	}
	f.deployAll()
	f.want("/same", f.location("/same"), "http://o.test/new")
}

func TestAnAliasThatWasSharedGoesToThePageThatKeepsIt(t *testing.T) {
	f := newFixture(t)
	f.sling.Set(pageB, resolver.PropAlias, "first")
	f.pull()
	f.edit(store.Set{Path: pageA, Remove: []string{resolver.PropAlias}})
	f.deployAll()
	f.want("/first", f.title("/first"), "B")
}

func TestAnAliasThatIsWrittenAgainIsAsked(t *testing.T) {
	f := newFixture(t)
	f.sling.Set(pageB, resolver.PropAlias, "first")
	f.pull()
	f.edit(store.Set{Path: pageB, Remove: []string{resolver.PropAlias}})
	isAlias := func(c compare.Comparison) bool { return c.URL == "http://a.test/first.html" }
	if result := f.deployAll(); !slices.ContainsFunc(result.URLs, isAlias) {
		t.Errorf("it asked %+v", result.URLs)
	}
	f.want("/first", f.title("/first"), "A")
}

func TestANewOrderKeepsWhatIsNotPulledYet(t *testing.T) {
	f := newFixture(t)
	f.edit(redirect(host+"/new", "new$", "http://o.test/new"), store.Order{Path: host, Names: []string{"new", "one", "two"}})
	f.sling.Set(host+"/one", resolver.PropRedirect, "http://o.test/theirs")
	f.sling.Load(host, `{"three": {"jcr:primaryType": "sling:Mapping", "sling:match": "same$", "sling:redirect": "http://o.test/3"}}`)
	f.wantStatus(f.deploy(), host+"/new", Live, "")
	if again := f.deploy(); len(again.Changes) > 0 {
		t.Errorf("a second deploy gives %+v", again.Changes)
	}
	f.pull()
	f.deployAll()
	f.want("the order", f.order(), "new one two three")
	f.want("/same", f.location("/same"), "http://o.test/theirs")
}

func TestTheServersOrderIsNotTakenForOurOwn(t *testing.T) {
	f := newFixture(t)
	f.edit(redirect(host+"/new", "new$", "http://o.test/new"))
	f.sling.Delete(host + "/one")
	f.sling.Load(host, `{"one": {"jcr:primaryType": "sling:Mapping", "sling:match": "same$", "sling:redirect": "http://o.test/1"}}`)
	f.deploy()
	f.deploy()
	f.want("the order", f.order(), "two one new")
}

func TestRulesInAWideFolderMayHaveNamesThatCannotBeAskedFor(t *testing.T) {
	f := newFixture(t)
	ops := []store.Op{testsite.Set(host+`/old\.html`, resolver.PropRedirect, "http://o.test/old")}
	for i := range 201 {
		ops = append(ops, testsite.Set(fmt.Sprint(host, "/empty", i)))
	}
	f.edit(ops...)
	f.deployAll()
	f.edit(testsite.Set(pageB, resolver.PropAlias, "second"), redirect(host+`/old\.html/below`, "x$", "http://o.test/x"))
	result := f.deploy()
	f.wantStatus(result, pageB, Live, "")
	f.wantStatus(result, host+`/old\.html/below`, Held, "Rename the node")
}

func TestUncoveringARuleThatIsNotPulledYetIsHeld(t *testing.T) {
	f := newFixture(t)
	const exemption = "/etc/map/http/exemption"
	f.edit(testsite.Set(exemption, resolver.PropMatch, `127\.0\.0\.1\.[0-9]+/(.*)`, resolver.PropInternalRedirect, "/$1"))
	f.deployAll()
	f.sling.Load("/etc/map/http", `{"all": {"jcr:primaryType": "sling:Mapping", "sling:match": "127[.0-9]+/(.*)", "sling:redirect": "http://o.test/"}}`)
	// The server could not be reset while that rule takes every request.
	defer f.sling.Delete("/etc/map/http/all")
	f.edit(store.Delete{Path: exemption})
	plan, err := Run(t.Context(), f.store, f.client, Options{DryRun: true})
	f.must(err)
	f.wantStatus(plan, exemption, Held, "cut Waymark off")
}

func TestDeletingAFolderSettlesNoConflictInIt(t *testing.T) {
	f := newFixture(t)
	f.edit(testsite.Set(host+"/one", resolver.PropRedirect, "http://o.test/ours"))
	f.sling.Set(host+"/one", resolver.PropRedirect, "http://o.test/theirs")
	f.pull()
	f.edit(store.Delete{Path: host})
	f.wantStatus(f.deploy(), host, Held, "An admin has to choose")
	f.edit(store.Delete{Path: "/etc/map"})
	if result := f.deploy(); result.Forms > 0 {
		t.Errorf("without a map tree it gives %+v", result)
	}
}
