package redirect

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/mapkey"
	"github.com/waymark/waymark/store"
)

func importRows(t testing.TB, env *resolver.Resolver, rows []Row) (*resolver.Resolver, Result) {
	t.Helper()
	result, err := Import(t.Context(), env, rows, Options{})
	if err != nil {
		t.Fatal(err)
	}
	tree, err := store.Apply(env.Tree(), result.Ops)
	if err != nil {
		t.Fatal(err)
	}
	return resolver.New(tree, env.Settings()), result
}

// hostEnv has a host whose own rule is longer than most redirects.
func hostEnv(t testing.TB) (*resolver.Resolver, mapkey.Origin) {
	editor := new(resolver.Tree).Edit()
	props := resolver.Props{}.With(resolver.PropInternalRedirect, resolver.Text("/content/site"))
	if err := editor.Put("/etc/map/https/www.a-rather-long-name.example", props); err != nil {
		t.Fatal(err)
	}
	origin := mapkey.Origin{Scheme: "https", Host: "www.a-rather-long-name.example", Port: 443}
	return resolver.New(editor.Commit(), resolver.ReadSettings(resolver.Props{})), origin
}

// meaningOf returns where a row sends a path, by the words of [Row] and Go's regexp.
func meaningOf(row Row, path string) (target string, ok bool) {
	flags := ""
	if row.IgnoreCase {
		flags = "(?i)"
	}
	pattern := row.Source
	target = row.Target
	if row.Match != Pattern {
		rest := map[Match]string{Exact: "()", Subtree: "(|/.*)", Prefix: "(.*)", Page: `(|\.\w+)`}[row.Match]
		pattern = "^" + regexp.QuoteMeta(row.Source) + rest + "$"
		if row.KeepRest {
			target += "$1"
		}
	}
	groups := regexp.MustCompile(flags + pattern).FindStringSubmatch(path)
	for i, text := range groups {
		target = strings.ReplaceAll(target, fmt.Sprint("$", i), text)
	}
	return target, groups != nil
}

func firstTarget(rows []Row, origin mapkey.Origin, path string) string {
	for _, row := range rows {
		if len(row.Origins) > 0 && row.Origins[0] != origin {
			continue
		}
		if target, ok := meaningOf(row, path); ok {
			return target
		}
	}
	return ""
}

func randomRow(random *rand.Rand, line int) Row {
	pick := func(texts ...string) string { return texts[random.IntN(len(texts))] }
	row := Row{
		Line: line, FirstWins: true, Match: Match(random.IntN(5)), IgnoreCase: random.IntN(5) == 0, KeepRest: random.IntN(2) == 0,
		Source: pick("/a", "/b", "/a/b", "/ab", "/a/a/b", "/b/a"), Target: fmt.Sprint("https://t.example/", line, "/"),
	}
	if row.Match == Pattern || random.IntN(3) == 0 {
		row.Match = Pattern
		row.Source = pick("^/a/(.*)", "^/?(b.*)$", "/b/(.+)", `(.*)\.pdf$`, `^(/a)/b`, `\.(pdf)`, "^/(a)$|^/b/a", "b(/?)$", "^/(a|b)/?$",
			"^(.*)/a/?$", "^/([^/]+)/([^/]+)$", "(ab|ba)", `^\/a(b?)\/`, "^/+(b)")
		row.Target += pick("$1", "$0-$1", "$10", "")
	}
	return row
}

func TestTheFirstMatchingRowAnswers(t *testing.T) {
	paths := []string{""}
	for i := 0; len(paths) < 85; i++ {
		for _, segment := range []string{"/a", "/b", "/ab", "/A"} {
			paths = append(paths, paths[i]+segment)
		}
	}
	seeds := uint64(40)
	if testing.Short() {
		seeds = 10
	}
	for seed := range seeds {
		random := rand.New(rand.NewPCG(seed, 0))
		env, origin := hostEnv(t)
		newHost := mapkey.Origin{Scheme: "http", Host: "n.example", Port: 80}
		rows := make([]Row, 8)
		for i := range rows {
			rows[i] = randomRow(random, i+1)
			rows[i].Origins = [][]mapkey.Origin{nil, {origin}, {newHost}}[random.IntN(3)]
		}
		env, result := importRows(t, env, rows)
		if _, again := importRows(t, env, rows); len(again.Ops) > 0 {
			t.Errorf("seed %d: a second import has the operations %v", seed, again.Ops)
		}
		for _, path := range paths[1:] {
			at := []mapkey.Origin{origin, newHost}[random.IntN(2)]
			for _, path := range []string{path, path + "/", path + ".pdf"} {
				want := firstTarget(rows, at, path)
				if got, _ := env.Resolve(at.Request(path)); got.Target != want {
					t.Fatalf("seed %d: %s%s goes to %q, want %q\nrows: %v\nnotes: %v", seed, at, path, got.Target, want, rows, result.Notes)
				}
			}
		}
	}
}

func TestARowIsToldIfItsExampleGetsAnotherAnswer(t *testing.T) {
	env, _ := hostEnv(t)
	_, result := importRows(t, env, []Row{
		{Match: Pattern, Source: "^/a/(.+)", Target: "https://t.example/$1", Example: Example{"/a/x", "https://t.example/y"}},
	})
	const want = "The rule is imported, but /a/x goes to https://t.example/x, not to https://t.example/y."
	if len(result.Notes) != 1 || result.Notes[0].Message != want {
		t.Errorf("the notes are %v", result.Notes)
	}
}

func TestARowThatAppliesOnOneOfItsHostsNeedsNoNote(t *testing.T) {
	env, origin := hostEnv(t)
	both := []mapkey.Origin{origin, {Scheme: "http", Host: "n.example", Port: 80}}
	_, result := importRows(t, env, []Row{
		{Line: 1, FirstWins: true, Origins: both[:1], Match: Prefix, Source: "/", Target: "https://t.example/"},
		{Line: 2, FirstWins: true, Origins: both, Source: "/a", Target: "https://t.example/a"},
		{Line: 3, FirstWins: true, Origins: both, Match: Subtree, Source: "/b", Target: "https://t.example/b"},
		{Line: 4, FirstWins: true, Origins: both[:1], Source: "/c", Target: "https://t.example/c"},
	})
	if len(result.Notes) != 1 || result.Notes[0].Row.Line != 4 {
		t.Errorf("the notes are %v", result.Notes)
	}
}

func TestRowsAreToldIfTheirOrderCannotBeKept(t *testing.T) {
	env, _ := hostEnv(t)
	rows := make([]Row, 2*maxOrderPads)
	for i := range rows {
		rows[i] = Row{Line: i, FirstWins: true, Match: Pattern, Source: fmt.Sprintf("x%03d", i), Target: "https://t.example/"}
	}
	_, result := importRows(t, env, rows)
	if len(result.Notes) == 0 || !strings.Contains(result.Notes[0].Message, "keep their order") {
		t.Errorf("the notes are %v", result.Notes)
	}
}

// BenchmarkPatterns imports as many rows of each kind as a list may sensibly have.
func BenchmarkPatterns(b *testing.B) {
	env, origin := hostEnv(b)
	for name, c := range map[string]struct {
		row   Row
		count int
	}{
		"subtrees":    {Row{Match: Subtree, Source: "/old/%d", KeepRest: true}, 50_000},
		"regexes":     {Row{Match: Pattern, Source: `^/old/(\d+)/page-%d/?$`}, maxPatternRows},
		"ignore-case": {Row{Source: "/old/%d", IgnoreCase: true}, maxIgnoreCaseRows},
	} {
		rows := make([]Row, c.count)
		for i := range rows {
			rows[i] = c.row
			rows[i].Origins = []mapkey.Origin{origin}
			rows[i].Line = i
			rows[i].Source = fmt.Sprintf(c.row.Source, i)
			rows[i].Target = fmt.Sprint("/new/", i)
		}
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				_, result := importRows(b, env, rows)
				b.ReportMetric(float64(len(result.Notes)), "notes")
			}
		})
	}
}
