package impact

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/internal/treetest"
)

var randomSites = flag.Int("sites", 8, "how many random sites the brute force edits")

// The vocabulary of the random sites. The brute force makes its URLs from these
// alone, and so shares nothing with the survey.
var (
	words   = []string{"p", "q", "legal", "summer-sale-for-all"}
	origins = []string{"https://a.test", "http://a.test", "https://b.test", "https://a.t.test", "https://b.t.test"}
	endings = []string{"", ".html", ".json", "/", ".print.html", ".html/x", ".php", ".pdf"}
)

func everyURL(t *testing.T) []resolver.Request {
	paths := []string{"/"}
	for _, first := range words {
		for _, ending := range endings {
			paths = append(paths, "/"+first+ending)
			for _, second := range words {
				paths = append(paths, "/"+first+"/"+second+ending)
			}
		}
	}
	var requests []resolver.Request
	for _, origin := range origins {
		for _, path := range paths {
			req, err := resolver.ParseRequest(origin + path)
			if err != nil {
				t.Fatal(err)
			}
			requests = append(requests, req)
		}
	}
	return requests
}

// An editor makes up edits, as lines for treetest.Edit.
type editor struct{ *rand.Rand }

func (e editor) pick(options ...string) string { return options[e.IntN(len(options))] }
func (e editor) word() string                  { return e.pick(words...) }
func (e editor) site() string                  { return e.pick("/content/a", "/content/b", "/content/shared") }

func (e editor) page() string {
	return e.site() + "/" + e.word() + e.pick("", "", "", "/"+e.word(), "/"+e.word(), ".pdf")
}

func (e editor) host() string {
	return "/etc/map/" + e.pick("https/a.test.443", "https/a.test.443", "https/b.test.443", "http/a.test.80")
}

func (e editor) rule() string { return e.host() + "/" + e.pick("r1", "r2", e.word()) }

func (e editor) target() string {
	return e.pick(
		" internalRedirect="+e.page()+e.pick("", ".html", ".print.html", ".json"),
		" redirect="+e.pick("https://a.test/", "https://b.test/", "https://elsewhere.test/", "/")+e.word()+e.pick("", ".html"),
		" redirect="+e.page()+".html status=301",
	)
}

func (e editor) ruleEdit() string {
	literal := e.word() + e.pick("", "$", `\.html$`, `\.php$`, `(\.html|\.json)$`, "/"+e.word()+"$", "/?$")
	pattern := e.pick(`(.+)\.php$`, `(.*)\.json$`, e.word()+"/(.*)", `(.+)\.print\.html$`, `([^.]+)$`, e.word()+`/(\w+)$`)
	patternTarget := e.pick(
		" internalRedirect="+e.site()+"/$1"+e.pick("", ".html", ".print.html"),
		" redirect="+e.pick("https://a.test/", "https://b.test/", e.site()+"/")+"$1"+e.pick("", ".html"),
	)
	return e.pick(
		e.rule()+e.target(),
		e.rule()+" match="+literal+e.target(),
		e.rule()+" match="+literal+e.target(),
		e.rule()+" match="+pattern+patternTarget,
		"-"+e.rule(),
	)
}

func (e editor) hostEdit() string {
	return e.pick(
		e.host()+" internalRedirect="+e.site()+e.pick("", ","+e.site()),
		"/etc/map/http/a.test.80 "+e.pick("redirect", "internalRedirect")+"="+e.pick("https://a.test/", "https://b.test/"),
		`/etc/map/https/t match=([a-z]+)\.t\.test\.443 internalRedirect=/content/$1`+e.pick("", ","+e.site()),
	)
}

func (e editor) settingsEdit() string {
	return resolver.EnvironmentsPath + "/default resource.resolver." + e.pick(
		"vanity.precedence="+e.pick("true", "false"),
		"enable.vanitypath=false",
		"default.vanity.redirect.status=301",
		"vanitypath.allowlist="+e.site(),
		"mapping=/:/,"+e.site()+"/:/",
		"virtual=/"+e.word()+"/"+e.word()+"/for-everyone:"+e.page(),
	)
}

func (e editor) pageEdit() string {
	vanity := e.pick("/", "/", "https://a.test:443/", "https://b.test:443/") + e.word() + e.pick("", "", "/"+e.word())
	return e.pick(
		e.page(), e.page(), "-"+e.page(),
		e.page()+" alias="+e.word(),
		e.page()+" vanityPath="+vanity+e.pick("", "", " redirect=true", " vanityOrder=5"),
	)
}

// edit returns the site after one random edit, and a description of the edit.
func (e editor) edit(t *testing.T, site *resolver.Snapshot) (*resolver.Snapshot, string) {
	var line string
	switch n := e.IntN(20); {
	case n < 9:
		line = e.pageEdit()
	case n < 15:
		line = e.ruleEdit()
	case n < 17:
		line = e.hostEdit()
	case n < 18:
		line = e.settingsEdit()
	default:
		from, to := e.page(), e.page()
		tree := site.Tree().Edit()
		_ = tree.Move(from, to) // A move that fails changes nothing.
		return site.Next(tree.Commit()), "move " + from + " to " + to
	}
	return treetest.Edit(t, site, line), line
}

// A seenAnswer is what a visitor sees of a request.
type seenAnswer struct {
	works bool
	text  string

	page      string // the page that it opens, if any
	notLoaded bool   // it ends where the pages are not loaded, so it may work or not
}

func answersTo(t *testing.T, site *resolver.Snapshot, requests []resolver.Request) []seenAnswer {
	r := treetest.Default(t, site)
	answers := make([]seenAnswer, len(requests))
	for i, req := range requests {
		journey := r.Visit(req)
		first, last := journey.Hops[0], journey.Last().Result
		end := journey.End()
		answers[i].works = end == resolver.EndFound || end == resolver.EndLeaves
		answers[i].notLoaded = journey.Last().Unknown == resolver.UnknownPages
		if end == resolver.EndFound {
			answers[i].page = last.Path
		}
		answers[i].text = fmt.Sprint(first.Result.Status, " ", first.Location, " ", end, " ", last.Path, " ", last.PathInfo)
	}
	return answers
}

// unseen returns what the preview of an edit, or of its revert, fails to say.
func unseen(t *testing.T, before, after *resolver.Snapshot, old, next []seenAnswer, urls []resolver.Request) (
	changed bool, gaps []string,
) {
	report := compare(t, before, after, -1)
	revert, err := Compare(t.Context(), after, before, Options{MaxRows: -1, Revert: true})
	if err != nil {
		t.Fatal(err)
	}
	note := func(what string, i int) {
		if !slices.ContainsFunc(gaps, func(f string) bool { return strings.HasPrefix(f, what) }) {
			gaps = append(gaps, fmt.Sprintf("%s: %s goes from %q to %q", what, urls[i].URL(), old[i].text, next[i].text))
		}
	}
	survey := treetest.Default(t, before).Survey(treetest.Default(t, after))
	for i := range urls {
		if old[i] != next[i] && !survey.AffectsVisit(urls[i]) {
			note("skipped if observed", i)
		}
		if !old[i].works || old[i] == next[i] {
			continue
		}
		changed = true
		// Unknown is not broken, unless the edit itself takes the page away.
		keepsPage := old[i].page != "" && after.Tree().Node(old[i].page) != nil
		becomesUnknown := next[i].notLoaded && keepsPage
		switch {
		case report.Total() == 0:
			note("no impact", i)
		case becomesUnknown && report.Unknown == 0 && report.Broken == 0:
			note("nothing unknown", i)
		case !next[i].works && !becomesUnknown && report.Broken == 0:
			note("nothing broken", i)
		case !next[i].works && revert.Restored == 0:
			note("nothing restored", i)
		}
	}
	for _, row := range revert.Rows {
		if row.Kind != LinkChanged && !row.Before.works() && row.Before.End != Unknown {
			gaps = append(gaps, "the revert counts what was broken: "+describe(row))
		}
	}
	if len(report.Rows) != report.Total() || len(revert.RestoredRows) != revert.Restored {
		gaps = append(gaps, "the counts are not those of the rows")
	}
	return changed, gaps
}

func TestNoChangeOfAWorkingURLGoesUnseen(t *testing.T) {
	const editsPerSite = 25
	urls := everyURL(t)
	changes := 0
	sites := *randomSites
	if testing.Short() {
		sites = 2
	}
	for seed := range sites {
		e := editor{rand.New(rand.NewPCG(uint64(seed), 15))}
		site := treetest.Edit(t, resolver.NewSnapshot(new(resolver.Tree)),
			"/content/a/p/q", "/content/b/p", "/content/b/q/legal", "/content/shared/legal",
			"/etc/map/https/a.test.443 internalRedirect=/content/a",
			"/etc/map/https/b.test.443 internalRedirect=/content/b,/content/shared",
			"/etc/map/http/a.test.80 redirect=https://a.test/",
			`/etc/map/https/t match=([a-z]+)\.t\.test\.443 internalRedirect=/content/$1,/content/shared`,
		)
		answers := answersTo(t, site, urls)
		for step := range editsPerSite {
			next, edit := e.edit(t, site)
			nextAnswers := answersTo(t, next, urls)
			changed, gaps := unseen(t, site, next, answers, nextAnswers, urls)
			for _, gap := range gaps {
				t.Errorf("seed %d, step %d, %s: %s", seed, step, edit, gap)
			}
			if changed {
				changes++
			}
			site, answers = next, nextAnswers
		}
	}
	edits := sites * editsPerSite
	t.Logf("%d of %d edits changed a working URL", changes, edits)
	if changes < edits/4 {
		t.Error("too few edits changed a working URL")
	}
}
