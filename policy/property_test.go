package policy

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/waymark/waymark/policy/internal/guard"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

var (
	randomSites = flag.Int("sites", 20, "how many random sites authors try to take URLs on")
	firstSeed   = flag.Uint64("seed", 0, "the seed of the first random site")
)

// A generator makes sites and changes from so few words that collisions are common.
type generator struct{ *rand.Rand }

func (g generator) pick(options ...string) string { return options[g.IntN(len(options))] }

func (g generator) name() string { return g.pick("x", "y", "z", "mine", "x", "y", "x.pdf", "y.html") }

// target returns a folder for a rule to lead to, now and then one that holds no pages.
func (g generator) target() string {
	if g.IntN(5) == 0 {
		return g.pick("/bin/x", "/servlets", "/content/dam")
	}
	return g.folder()
}

func (g generator) folder() string {
	return g.pick("/content/a", "/content/a", "/content/b", mine, "/content/b/mine", "/content/b/x", "/content/a/y", "/content")
}

func (g generator) vanity() string {
	word := func() string { return g.pick("/x", "/y", "/z", "/mine", "/a") }
	host := g.pick("", "", "https://a.example:443", "https://b.example:443")
	if g.IntN(5) == 0 {
		return host + g.pick("/libs"+word(), "/dam"+word(), "/robots", word()+"/jcr:content")
	}
	return host + word() + g.pick("", "", "/", word())
}

func (g generator) rule(path string) []store.Op {
	pattern := g.pick("x", "y$", `z\.pdf`, "x/y", `(.+)\.pdf$`, "mine/z", `[xy]\.html`)
	if g.IntN(2) == 0 {
		return ops(set(path, match, pattern), set(path, redirect, "/elsewhere"))
	}
	target := func() string {
		if strings.Contains(pattern, "(") {
			return g.target() + "/$1" + g.pick("", ".pdf")
		}
		return g.target() + g.pick("", "/"+g.name(), "/"+g.name()+"/"+g.name())
	}
	return ops(set(path, match, pattern), set(path, internal, []string{target(), target()}[:1+g.IntN(2)]...))
}

// site returns a random site, and the author's pages in it.
func (g generator) site() (list []store.Op, own []string) {
	list, own = twoSites(), []string{mine, mine, mine + "/jcr:content", mine + "/child"}
	for range 2 + g.IntN(8) {
		path := g.folder() + "/" + g.name() + g.pick("", "", "/"+g.name())
		list = append(list, []store.Op{page(path), page(path), set(path, alias, g.name()), set(path, vanity, g.vanity())}[g.IntN(4)])
		if resolver.Within(path, mine) {
			own = append(own, path)
		}
	}
	for i := range g.IntN(4) {
		list = append(list, g.rule(fmt.Sprint(g.pick(hostA, hostB), "/rule", i))...)
	}
	for _, op := range ops(
		vanityFirst(), set(hostA, internal, "/content/a", g.target()), set(hostB, internal, g.folder(), g.folder()),
		set("/content/a", alias, g.name()), set("/etc/map/http/hop.example", internal, "https://a.example/"+g.pick("", "mine", "x")),
		set(stageEnv, "resource.resolver.mapping", g.folder()+"/:/", g.folder()+"/:/"),
	) {
		if g.IntN(3) == 0 {
			list = append(list, op)
		}
	}
	if g.IntN(3) == 0 {
		target := g.folder() + g.pick("", "", "/"+g.name(), "/"+g.name()+"/"+g.name())
		list = append(list, chooser(g.pick(hostA, hostB)+"/chooser", g.pick("", "x/", "y$", `z\.pdf$`), target)...)
	}
	return list, own
}

func (g generator) change(own []string) (list []store.Op) {
	for range 1 + g.IntN(2) {
		path := g.pick(own...)
		list = append(list, []store.Op{
			set(path, alias, g.name()), set(path, alias, g.name(), g.name()+g.pick("", ".html")), unset(path, alias),
			set(path, alias, g.pick("robots", "libs", "jcr:content")),
			set(path, vanity, g.vanity()), set(path, vanity, g.vanity()), unset(path, vanity),
			put(path, redirect, resolver.Bool(g.IntN(2) == 0)),
		}[g.IntN(8)])
	}
	return list
}

// everyRequest lists all that the generator's words can spell, three levels deep.
func everyRequest() (requests []resolver.Request) {
	paths := []string{""}
	for depth, from := 0, 0; depth < 3; depth++ {
		level := paths[from:]
		from = len(paths)
		for _, parent := range level {
			for _, name := range []string{"x", "y", "z", "mine", "a", "x.pdf", "y.html"} {
				paths = append(paths, parent+"/"+name)
			}
		}
	}
	paths = append(paths, "/robots", "/libs", "/jcr:content", "/_jcr_content")
	for _, name := range []string{"x", "y", "z", "mine", "a"} {
		paths = append(paths, "/libs/"+name, "/dam/"+name, "/"+name+"/jcr:content", "/"+name+"/_jcr_content")
	}
	for _, origin := range []string{"https://a.example", "https://b.example", "http://hop.example", "http://other.example", "https://a.example?id=0", "https://b.example?id=0"} {
		for _, path := range paths {
			for _, suffix := range []string{"", "/", ".html", ".pdf", ".pdf.html"} {
				requests = append(requests, guard.Request(origin, "/"+strings.TrimPrefix(path+suffix, "/")))
			}
		}
	}
	return requests
}

var (
	// serversOwn matches the generator's paths at which a real server has something of its own.
	serversOwn = regexp.MustCompile(`^/(bin|servlets|libs|content/dam|robots)([./]|$)`)
	// pageContent matches a path in a page's content.
	pageContent = regexp.MustCompile(`/jcr:content([./]|$)`)
)

// losesUnheld reports whether a request that found nothing asks for something of the
// server's own or for a part of another's page, or is no longer looked up at such a path.
func losesUnheld(req resolver.Request, before, after *resolver.Resolver) bool {
	if serversOwn.MatchString(req.Path) {
		return true
	}
	stillTried := pathsTried(after, req)
	for path, failedAt := range pathsTried(before, req) {
		_, kept := stillTried[path]
		inOthersContent := pageContent.MatchString(failedAt) && !resolver.Within(failedAt, mine)
		if !kept && (serversOwn.MatchString(path) || inOthersContent) {
			return true
		}
	}
	return false
}

// pathsTried returns the paths at which a request finds nothing, each with the
// first node on its way that is missing.
func pathsTried(r *resolver.Resolver, req resolver.Request) map[string]string {
	tried := map[string]string{}
	_, trace, _ := r.TraceResolve(req)
	for _, step := range trace {
		if step.Kind == resolver.StepNotFound {
			reached, _, _ := strings.Cut(strings.TrimPrefix(step.Text, "Nothing below "), " has ")
			tried[step.Before] = resolver.Join(reached, step.Before[step.Matched.Start:step.Matched.End])
		}
	}
	return tried
}

// findTakeover says which URL of somebody else's leads elsewhere after a change, or returns "".
func findTakeover(requests []resolver.Request, before, after *resolver.Snapshot) string {
	for r := range guard.Resolvers(before) {
		next, _ := after.Resolver(r.Name())
		for _, req := range requests {
			was, _ := r.Resolve(req)
			foreign := was.Kind == resolver.Found && !resolver.Within(was.Path, mine) ||
				was.Kind == resolver.Redirect && !strings.HasPrefix(was.Target, mine)
			if !foreign && was.Kind != resolver.Missing {
				continue
			}
			now, _ := next.Resolve(req)
			if !reflect.DeepEqual(was, now) && (foreign || losesUnheld(req, r, next)) {
				return fmt.Sprintf("%s in %s led to %+v, and now to %+v", req.URL(), r.Name(), was, now)
			}
		}
	}
	return ""
}

func TestNoAuthorMovesAnothersURL(t *testing.T) {
	f, requests := open(t, theAuthor()), everyRequest()
	var saved, refused int
	sites := *randomSites
	if testing.Short() {
		sites = min(sites, 2)
	}
	for i := range uint64(sites) {
		seed := *firstSeed + i
		g := generator{rand.New(rand.NewPCG(seed, 0))}
		site, own := g.site()
		f.reset(site...)
		for range 10 {
			change := g.change(own)
			outcome, err := f.Apply(t.Context(), "author", Change{Ops: change})
			if outcome.NeedsForce { // The guard has let it through, so it must be no takeover either.
				outcome, err = f.Operate(t.Context(), Change{Ops: change, Force: true})
			}
			switch {
			case store.KindOf(err) == store.Forbidden:
				refused++
			case err != nil:
				t.Fatalf("seed %d: %v", seed, err)
			case outcome.Changed:
				saved++
				if takeover := findTakeover(requests, outcome.Before, outcome.After); takeover != "" {
					t.Fatalf("seed %d: %s\nchange: %s\nsite: %s", seed, takeover, describeOps(change), describeOps(site))
				}
			}
		}
	}
	t.Logf("%d changes saved, %d refused", saved, refused)
	if saved < sites || refused < sites {
		t.Error("too few changes are saved or refused for the test to mean much")
	}
}

func describeOps(list []store.Op) string {
	var text strings.Builder
	for _, op := range list {
		if op, ok := op.(store.Set); ok {
			props, _ := op.Props.MarshalJSON()
			fmt.Fprintf(&text, "\n  %s %s less %v", op.Path, props, op.Remove)
		}
	}
	return text.String()
}
