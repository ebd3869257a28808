package policy

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"reflect"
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

// dice make sites and changes from so few words that collisions are common.
type dice struct{ *rand.Rand }

func (d dice) pick(options ...string) string { return options[d.IntN(len(options))] }

func (d dice) name() string { return d.pick("x", "y", "z", "mine", "x", "y", "x.pdf", "y.html") }

func (d dice) folder() string {
	return d.pick("/content/a", "/content/a", "/content/b", mine, "/content/b/mine", "/content/b/x", "/content/a/y", "/content")
}

func (d dice) vanity() string {
	word := func() string { return d.pick("/x", "/y", "/z", "/mine", "/a") }
	return d.pick("", "", "https://a.example:443", "https://b.example:443") + word() + d.pick("", "", "/", word())
}

func (d dice) rule(path string) []store.Op {
	pattern := d.pick("x", "y$", `z\.pdf`, "x/y", `(.+)\.pdf$`, "mine/z", `[xy]\.html`)
	if d.IntN(2) == 0 {
		return ops(set(path, match, pattern), set(path, redirect, "/elsewhere"))
	}
	target := func() string {
		if strings.Contains(pattern, "(") {
			return d.folder() + "/$1" + d.pick("", ".pdf")
		}
		return d.folder() + d.pick("", "/"+d.name(), "/"+d.name()+"/"+d.name())
	}
	return ops(set(path, match, pattern), set(path, internal, []string{target(), target()}[:1+d.IntN(2)]...))
}

// site returns a random site, and the author's pages in it.
func (d dice) site() (list []store.Op, own []string) {
	list, own = twoSites(), []string{mine, mine, mine + "/jcr:content", mine + "/child"}
	for range 2 + d.IntN(8) {
		path := d.folder() + "/" + d.name() + d.pick("", "", "/"+d.name())
		list = append(list, []store.Op{page(path), page(path), set(path, alias, d.name()), set(path, vanity, d.vanity())}[d.IntN(4)])
		if resolver.Within(path, mine) {
			own = append(own, path)
		}
	}
	for i := range d.IntN(4) {
		list = append(list, d.rule(fmt.Sprint(d.pick(hostA, hostB), "/rule", i))...)
	}
	for _, op := range ops(
		vanityFirst(), set(hostA, internal, "/content/a", d.folder()), set(hostB, internal, d.folder(), d.folder()),
		set("/content/a", alias, d.name()), set("/etc/map/http/hop.example", internal, "https://a.example/"+d.pick("", "mine", "x")),
		set(stageEnv, "resource.resolver.mapping", d.folder()+"/:/", d.folder()+"/:/"),
	) {
		if d.IntN(3) == 0 {
			list = append(list, op)
		}
	}
	if d.IntN(3) == 0 {
		target := d.folder() + d.pick("", "", "/"+d.name(), "/"+d.name()+"/"+d.name())
		list = append(list, chooser(d.pick(hostA, hostB)+"/chooser", d.pick("", "x/", "y$", `z\.pdf$`), target)...)
	}
	return list, own
}

func (d dice) change(own []string) (list []store.Op) {
	for range 1 + d.IntN(2) {
		path := d.pick(own...)
		list = append(list, []store.Op{
			set(path, alias, d.name()), set(path, alias, d.name(), d.name()+d.pick("", ".html")), unset(path, alias),
			set(path, vanity, d.vanity()), set(path, vanity, d.vanity()), unset(path, vanity),
			put(path, redirect, resolver.Bool(d.IntN(2) == 0)),
		}[d.IntN(7)])
	}
	return list
}

// everyRequest lists all that the dice's words can spell, three levels deep.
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
	for _, origin := range []string{"https://a.example", "https://b.example", "http://hop.example", "http://other.example", "https://a.example?id=0", "https://b.example?id=0"} {
		for _, path := range paths {
			for _, suffix := range []string{"", "/", ".html", ".pdf", ".pdf.html"} {
				requests = append(requests, guard.Request(origin, "/"+strings.TrimPrefix(path+suffix, "/")))
			}
		}
	}
	return requests
}

// stolen says which URL of somebody else's leads elsewhere after a change, or returns "".
func stolen(requests []resolver.Request, before, after *resolver.Snapshot) string {
	for r := range guard.Resolvers(before) {
		next, _ := after.Resolver(r.Name())
		for _, req := range requests {
			was, _ := r.Resolve(req)
			foreign := was.Kind == resolver.Found && !resolver.Within(was.Path, mine) ||
				was.Kind == resolver.Redirect && !strings.HasPrefix(was.Target, mine)
			if !foreign {
				continue
			}
			if now, _ := next.Resolve(req); !reflect.DeepEqual(was, now) {
				return fmt.Sprintf("%s in %s led to %+v, and now to %+v", req.URL(), r.Name(), was, now)
			}
		}
	}
	return ""
}

func TestNoAuthorMovesAnothersURL(t *testing.T) {
	f, requests := open(t, theAuthor()), everyRequest()
	var saved, refused int
	for i := range uint64(*randomSites) {
		seed := *firstSeed + i
		d := dice{rand.New(rand.NewPCG(seed, 0))}
		site, own := d.site()
		f.reset(site...)
		for range 10 {
			change := d.change(own)
			outcome, err := f.Apply(t.Context(), "author", Change{Ops: change})
			if outcome.NeedsForce { // The guard has let it through, so it must be no theft either.
				outcome, err = f.Operate(t.Context(), Change{Ops: change, Force: true})
			}
			switch {
			case store.KindOf(err) == store.Forbidden:
				refused++
			case err != nil:
				t.Fatalf("seed %d: %v", seed, err)
			case outcome.Changed:
				saved++
				if theft := stolen(requests, outcome.Before, outcome.After); theft != "" {
					t.Fatalf("seed %d: %s\nchange: %s\nsite: %s", seed, theft, describeOps(change), describeOps(site))
				}
			}
		}
	}
	t.Logf("%d changes saved, %d refused", saved, refused)
	if saved < *randomSites || refused < *randomSites {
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
