package moves

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/check"
	"github.com/waymark/waymark/resolver/impact"
	"github.com/waymark/waymark/resolver/lint"
	"github.com/waymark/waymark/resolver/plugin"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/testsite"
)

const german = "/etc/map/https/de.example.443"

func apply(t *testing.T, site *resolver.Snapshot, ops ...store.Op) *resolver.Snapshot {
	t.Helper()
	tree, err := store.Apply(site.Tree(), ops)
	if err != nil {
		t.Fatal(err)
	}
	return site.Next(tree)
}

// newSite gives each page its first path as its title, by which it is known after moves.
func newSite(t *testing.T) *resolver.Snapshot {
	t.Helper()
	set := testsite.Set
	ops := []store.Op{
		set(german, resolver.PropInternalRedirect, "/content/de"),
		set("/etc/map/https/en.example.443", resolver.PropInternalRedirect, "/content/en"),
		set("/etc/map.stage/http/stage.example.8080", resolver.PropInternalRedirect, "/content"),
		set(resolver.EnvironmentsPath+"/stage", "resource.resolver.map.location", "/etc/map.stage"),
		set(resolver.EnvironmentsPath + "/prod"),
		set(german+"/sale", resolver.PropMatch, "sale$", resolver.PropRedirect, "https://de.example/a/b.html"),
		set(german+"/old", resolver.PropMatch, "a/old$", resolver.PropRedirect, "/a-2.html"),
		set("/content/de/a", resolver.PropAlias, "ä"),
		set("/content/de/a/b", resolver.PropAlias, "be", resolver.PropVanityPath, "/a/a-long-vanity-path"),
	}
	for _, page := range []string{"de/a", "de/a/b", "de/a/b/c", "de/a/c", "de/a-2", "de/b", "de/b/a", "en/a", "en/a/b", "en/c"} {
		ops = append(ops, set("/content/"+page, resolver.PropTitle, page))
	}
	return apply(t, resolver.NewSnapshot(new(resolver.Tree)), ops...)
}

// move fails the test if the move breaks a URL or brings a finding.
func move(t *testing.T, before *resolver.Snapshot, from, to string) (*resolver.Snapshot, Plan) {
	t.Helper()
	t.Log("move", from, to)
	plan, err := Move(before, store.Move{Path: from, To: to}, true)
	if err != nil {
		t.Fatal(err)
	}
	after := apply(t, before, plan.Ops...)
	report, err := impact.Compare(t.Context(), before, after, impact.Options{MaxRows: -1})
	if err != nil || len(plan.NotRedirected) > 0 {
		t.Fatalf("lost %v (%v)", plan.NotRedirected, err)
	}
	for _, row := range report.Rows {
		// A URL that one move's redirect hands to another's works by accident. No page ever
		// had it: the random test sees that each of those takes one redirect at most.
		if row.Kind == impact.Broken && len(follow(t, before, row.Environment, row.Subject).Hops) <= 2 {
			t.Fatalf("broken: %+v", row)
		}
	}
	if findings, err := lint.Compare(t.Context(), before, after); err != nil || len(findings.Appeared) > 0 {
		t.Fatalf("new findings: %+v (%v)", findings.Appeared, err)
	}
	return after, plan
}

func follow(t *testing.T, site *resolver.Snapshot, environment, url string) resolver.Journey {
	t.Helper()
	r, err := site.Resolver(environment)
	if err != nil {
		t.Fatal(err)
	}
	req, err := resolver.ParseRequest(url)
	if err != nil {
		t.Fatal(err)
	}
	return r.Follow(req)
}

func TestRenamingKeepsTheRestAndLeavesSiblingsAlone(t *testing.T) {
	before := apply(t, newSite(t), store.Set{Path: "/content/de/b.v2"}, store.Set{Path: "/content/de/b-2"})
	after, plan := move(t, before, "/content/de/b", "/content/de/new (1)")
	const moved = "https://de.example/new%20(1)" // Sling would escape a path twice.
	for url, want := range map[string]string{
		"/b": moved, "/b.print.html?q=1": moved + ".print.html?q=1", "/b/a.json": moved + "/a.json",
		"/b-2.html": "", "/b.v2.html": "",
	} {
		journey := follow(t, after, "", "https://de.example"+url)
		if first := journey.Hops[0]; first.Location != want || want != "" && first.Result.Status != 301 || journey.Last().Result.Kind != resolver.Found {
			t.Errorf("%s: %+v, want a redirect to %q", url, journey.Hops, want)
		}
	}
	if len(plan.Redirected) != 2 {
		t.Errorf("redirects for %v, want one in each map tree", plan.Redirected)
	}
	back, _ := move(t, after, "/content/de/new (1)", "/content/de/b")
	if hops := follow(t, back, "", "https://de.example/b.html").Hops; len(hops) != 1 {
		t.Errorf("after moving back: %+v", hops)
	}
}

func TestARuleBelowTheOldAddressKeepsWorkingWithAnEscapedSlash(t *testing.T) {
	rule := testsite.Set(german+"/x", resolver.PropMatch, `http\/a/x$`, resolver.PropRedirect, "https://t.example/")
	before := apply(t, newSite(t), store.Set{Path: "/content/de/http/a"}, rule)
	after, _ := move(t, before, "/content/de/http/a", "/content/de/new")
	if got := follow(t, after, "", "https://de.example/http/a/x").Hops[0].Location; got != "https://t.example/" {
		t.Errorf("the rule's URL is redirected to %q", got)
	}
}

func TestAHostFollowsItsTree(t *testing.T) {
	after, _ := move(t, newSite(t), "/content/de", "/content/german")
	if hops := follow(t, after, "", "https://de.example/a.html").Hops; len(hops) != 1 || hops[0].Result.Path != "/content/german/a" {
		t.Errorf("%+v", hops)
	}
}

func TestAPluginsTargetsFollowThePage(t *testing.T) {
	const rule, to = german + "/by-id", "/content/de/new$"
	for _, patterns := range []string{"false", "true"} {
		set := testsite.Set(rule, resolver.PropMatch, "go$", resolver.PropPlugin, "query", plugin.PropName, "id",
			plugin.PropPatterns, patterns, plugin.PropFallback, "/content/de/b")
		set.Props = set.Props.With(plugin.PropValues, resolver.Texts("0", "1", "2")).
			With(plugin.PropTargets, resolver.Texts("/content/de/b/a", "https://de.example/b.html", "/content/de/b-2"))
		after, _ := move(t, apply(t, newSite(t), set, store.Set{Path: "/content/de/b-2"}), "/content/de/b", to)
		for query, want := range map[string]string{"?id=0": to + "/a", "?id=1": to, "?id=2": "/content/de/b-2", "": to} {
			if journey := follow(t, after, "", "https://de.example/go"+query); journey.Last().Result.Path != want || len(journey.Hops) > 2 {
				t.Errorf("%q does not reach %s directly: %+v", query, want, journey.Hops)
			}
		}
	}
}

func TestChecksFollowThePageIfTheyThenPass(t *testing.T) {
	reaches := check.Check{Environment: "default", URL: "https://de.example/b/a.html", Expect: "/content/de/b/a"}
	links := check.Check{Environment: "default", Page: "/content/de/b/a.html", Expect: "https://de.example/b/a.html"}
	before := apply(t, newSite(t), store.Set{Path: reaches.Path(), Props: reaches.Props()}, store.Set{Path: links.Path(), Props: links.Props()})
	for _, c := range []struct {
		from, to string
		keep     bool
		broken   []check.Check
	}{
		{"/content/de", "/content/german", false, nil},
		{"/content/de/b", "/content/de/new", true, nil},
		{"/content/de/b", "/content/de/new", false, []check.Check{reaches}},
	} {
		plan, err := Move(before, store.Move{Path: c.from, To: c.to}, c.keep)
		if err != nil {
			t.Fatal(err)
		}
		after := apply(t, before, plan.Ops...)
		var failing []check.Check
		for path, saved := range check.Saved(after.Tree()) {
			if !saved.Run(after).Passed || path != saved.Path() || resolver.Within(saved.Page, c.from) {
				failing = append(failing, saved)
			}
		}
		if shown := check.Broken(before, after); !slices.Equal(failing, c.broken) || len(shown) != len(failing) || after.Tree().Node(check.Root).Len() != 2 {
			t.Errorf("%+v: %v fail, and the preview shows %v", c, failing, shown)
		}
	}
}

func TestEveryAddressEverServedSurvivesRandomMoves(t *testing.T) {
	type address struct{ environment, url string }
	seeds := uint64(12)
	if testing.Short() {
		seeds = 2
	}
	for seed := range seeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			random, site, owners := rand.New(rand.NewPCG(seed, 0)), newSite(t), map[address]string{}
			for range 10 {
				var pages []string
				for path, node := range site.Tree().Walk("/content") {
					if node.Title() != "" {
						pages = append(pages, path)
					}
				}
				for _, name := range site.Environments() {
					r, _ := site.Resolver(name)
					for _, page := range pages {
						for _, req := range addressesOf(r, page) {
							owners[address{name, req.URL() + ".s.html"}] = r.Tree().Node(page).Title()
						}
					}
				}
				for old, title := range owners {
					journey := follow(t, site, old.environment, old.url)
					if end := journey.Last().Result; len(journey.Hops) > 2 || site.Tree().Node(end.Path).Title() != title || end.PathInfo != ".s.html" {
						t.Fatalf("%v does not reach %s in one redirect: %+v", old, title, journey.Hops)
					}
				}
				parents := append([]string{"/content/de", "/content/de", "/content/en"}, pages...)
				from := pages[random.IntN(len(pages))]
				to := resolver.Join(parents[random.IntN(len(parents))], strings.Fields("a b c a-2")[random.IntN(4)])
				if site.Tree().Node(to) == nil && !resolver.Within(to, from) {
					site, _ = move(t, site, from, to)
				}
			}
		})
	}
}
