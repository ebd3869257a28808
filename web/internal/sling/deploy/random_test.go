package deploy_test

import (
	"flag"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"net/http"
	"path"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/sling"
	"github.com/waymark/waymark/web/internal/sling/client"
	"github.com/waymark/waymark/web/internal/sling/deploy"
	"github.com/waymark/waymark/web/internal/sling/mirror"
	"github.com/waymark/waymark/web/internal/slingtest"
)

var seeds = flag.Uint64("seeds", 10, "how many seeds the test of random edits tries")

const (
	sitePath = "/content/site"
	hostPath = "/etc/map/http/a.test.80"
	steps    = 100
)

var sections = []string{"s0", "s1"}

func TestRandomEditsOnBothSidesLoseNothing(t *testing.T) {
	for seed := range *seeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			w := newWorld(t, seed)
			for range steps {
				w.step()
			}
			w.finish()
			w.compareAnswers()
		})
	}
}

// A world is Waymark and the real server, each with somebody who edits it.
type world struct {
	*testing.T
	random *rand.Rand
	sling  *slingtest.Server
	proxy  *slingtest.Proxy
	model  model

	dir        string
	store      *store.Store
	connection *sling.Connection

	lastChoice editChoice
	serial     int      // makes each new name and value unlike all others
	revisions  []uint64 // of the edits in Waymark
	paths      []string // every one that may ever have been served
}

func newWorld(t *testing.T, seed uint64) *world {
	w := &world{T: t, random: rand.New(rand.NewPCG(seed, 0)), sling: slingtest.Start(t), dir: t.TempDir()}
	w.model = model{shared: map[string][]string{}, sent: map[string][]string{}, written: side{}, seen: side{}}
	w.proxy = w.sling.Proxy()
	const folder = `"jcr:primaryType": "sling:OrderedFolder"`
	w.sling.Load("/content", fmt.Sprintf(`{"site": {%s, "s0": {%[1]s}, "s1": {%[1]s}}}`, folder))
	w.sling.Load("/etc/map/http", `{"a.test.80": {"jcr:primaryType": "sling:Mapping", "sling:internalRedirect": ["/content/site"]}}`)
	for range 5 {
		w.addPage()
		w.addRule(serverEditor{w})
	}
	w.open()
	t.Cleanup(w.close)
	w.pull(false)
	return w
}

func (w *world) must(err error) {
	w.Helper()
	if err != nil {
		w.Fatal(err)
	}
}

func (w *world) open() {
	c, err := client.New(w.proxy.URL, client.Credentials{User: slingtest.Admin, Password: slingtest.Admin})
	w.must(err)
	w.store, err = store.Open(w.dir, store.Options{})
	w.must(err)
	log := slog.New(slog.DiscardHandler)
	w.connection = sling.New(sling.Config{Store: w.store, Policy: policy.New(w.store), Client: c, Log: log})
}

func (w *world) close() {
	w.connection.Close()
	w.must(w.store.Close())
}

func (w *world) here() side {
	tree := w.store.State().Snapshot.Tree()
	return newSide(tree.Node(sitePath), tree.Node(hostPath))
}

func (w *world) there() side { return newSide(w.sling.Read(sitePath, 3), w.sling.Read(hostPath, 1)) }

func (w *world) sides() sides { return sides{w.here(), w.there()} }

func (w *world) step() {
	switch n := w.random.IntN(100); {
	case n < 35:
		w.edit(waymarkEditor{w})
	case n < 42:
		w.revert()
	case n < 57:
		w.edit(serverEditor{w})
	case n < 64:
		w.changePages()
	case n < 67:
		w.pull(true)
	case n < 78:
		w.pull(false)
		if w.random.IntN(3) > 0 {
			w.choose()
		}
	case n < 92:
		w.edit(waymarkEditor{w})
		w.deploy(true)
		for range w.random.IntN(4) { // Waymark does not know yet what has arrived.
			w.edit(pick(w, []editor{waymarkEditor{w}, serverEditor{w}, serverEditor{w}}))
		}
	default:
		w.deploy(false)
	}
}

// run pulls or deploys, and reports whether that was finished. A kill cuts the
// connection at a random request, and leaves Waymark nothing but its file.
func (w *world) run(kill bool, do func() error) bool {
	if !kill {
		w.must(do())
		return true
	}
	fate := pick(w, []slingtest.Fate{slingtest.Lose, slingtest.LoseAnswer})
	if w.random.IntN(2) == 0 {
		w.proxy.CutAt(1+w.random.IntN(16), "", fate)
	} else {
		w.proxy.CutAt(pick(w, []int{1, 1, 2}), http.MethodPost, fate)
	}
	err := do()
	w.Log("  killed:", err)
	w.close()
	w.proxy.Restore()
	w.open()
	return err == nil
}

func (w *world) pull(kill bool) {
	w.Log("pull")
	before := w.sides()
	isFinished := w.run(kill, func() error {
		_, err := w.connection.Pull(w.Context(), store.Operator, sling.PullOptions{})
		return err
	})
	after := w.sides()
	w.wantNone("lost by the pull", w.model.pulled(before, after, isFinished), before, after)
}

func (w *world) deploy(kill bool) {
	w.Log("deploy")
	before := w.sides()
	isFinished := w.run(kill, func() error {
		result, err := w.connection.Deploy(w.Context(), store.Operator, deploy.Options{Patience: 200 * time.Millisecond})
		for _, change := range result.Changes {
			w.Logf("  %v", change)
		}
		return err
	})
	after := w.sides()
	w.wantNone("lost by the deploy", w.model.deployed(before, after, isFinished), before, after)
}

func (w *world) wantNone(what string, cells []string, before, after sides) {
	w.Helper()
	for _, cell := range cells {
		w.Errorf("%s is %s: here %q became %q, and there %q became %q",
			cell, what, before.here[cell], after.here[cell], before.there[cell], after.there[cell])
	}
	if w.Failed() {
		w.FailNow()
	}
}

func (w *world) status() sling.Status {
	status, err := w.connection.Status()
	w.must(err)
	return status
}

// choose settles each conflict. It follows a pull, so the admin sees what the server has now.
func (w *world) choose() {
	for _, conflict := range w.status().Conflicts {
		choice := pick(w, []sling.Side{sling.Ours, sling.Servers})
		name := path.Base(strings.TrimSuffix(conflict.Path, "/jcr:content"))
		isChosen := func(cell string) bool {
			kind, of, _ := strings.Cut(cell, " ")
			return of == name && (conflict.Prop == "" || pageProps[kind] == conflict.Prop)
		}
		switch conflict.Kind {
		case mirror.RuleOrder:
			isChosen = isOrder
		case mirror.Page:
			choice = sling.Servers // No deploy could bring the page back.
		default:
		}
		w.Log("choose", choice, conflict)
		before := w.sides()
		_, err := w.connection.Choose(w.Context(), store.Operator, conflict.Item, choice)
		w.must(err)
		after := w.sides()
		w.wantNone("lost by the choice", slices.DeleteFunc(overwritten(before.here, after.here, after.there), isChosen), before, after)
		w.model.chose(after, isChosen)
	}
}

// finish does what an admin would until nothing is pending. Both sides then have to be the same.
func (w *world) finish() {
	w.pull(false)
	w.choose()
	w.removeTies()
	w.sling.Await("nothing is pending", func() bool {
		w.deploy(false)
		return len(w.status().Pending) == 0
	})
	now := w.sides()
	w.wantNone("different at the end", now.here.differences(now.there), now, now)
}

// compareAnswers asks the real server, as a visitor, for every path that was ever in use.
func (w *world) compareAnswers() {
	engine, err := w.store.State().Snapshot.Resolver("")
	w.must(err)
	for _, visited := range w.paths {
		url := "http://a.test" + visited + ".1.json"
		request, err := resolver.ParseRequest(url)
		w.must(err)
		result, err := engine.Resolve(request)
		w.must(err)
		want := "404 "
		switch result.Kind {
		case resolver.Found:
			want = "200 " + path.Base(result.Path)
		case resolver.Redirect:
			location, err := engine.Location(result, request)
			w.must(err)
			want = fmt.Sprint(result.Status, " ", location)
		default:
		}
		// The resolver may not have followed the server's own last edit yet.
		got := w.visit(url)
		for deadline := time.Now().Add(10 * time.Second); got != want && time.Now().Before(deadline); got = w.visit(url) {
			time.Sleep(50 * time.Millisecond)
		}
		if got != want {
			w.Fatalf("for %s the server gives %q, and Waymark %q", url, got, want)
		}
	}
}

// visit returns the status, and the Location or else the page's title, which is its name.
func (w *world) visit(url string) string {
	answer := w.sling.Visit(url)
	if page, err := resolver.ParseTree([]byte(answer.Body)); err == nil && answer.Status == http.StatusOK {
		return "200 " + page.Node("/jcr:content").Props().Text("jcr:title")
	}
	return fmt.Sprint(answer.Status, " ", answer.Location)
}
