package format

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

func exportedList(t testing.TB, site *resolver.Resolver, format ExportFormat) string {
	t.Helper()
	var file bytes.Buffer
	if _, err := exportList(&file, site, format); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

// oddWord has no space at its ends, and none of "/?#".
func oddWord(random *rand.Rand) string {
	pieces := strings.Fields(`= + - @ ' " , ; | $1 $[env:A] \ \d ( ) [ { ^ * . % %41 & < é 😀 _x0041_ _x000D_ 007 1e5 a http`)
	var word string
	for range 1 + random.IntN(4) {
		word += pieces[random.IntN(len(pieces))] + []string{"", "", "", " ", "\u00A0"}[random.IntN(5)]
	}
	return word + "z"
}

// oddSite returns bare pages, the same with redirects and addresses, and the
// requests that tell one from the other.
func oddSite(t *testing.T, random *rand.Rand) (bare, full *resolver.Resolver, urls []string) {
	var pages, addresses []store.Op
	set := func(path string, props map[string]resolver.Value) {
		addresses = append(addresses, store.Set{Path: path, Props: resolver.NewProps(props)})
	}
	ask := func(path string) {
		urls = append(urls, resolver.Request{Scheme: "https", Host: "n.example", Path: path}.URL())
	}
	set("/etc/map/any", map[string]resolver.Value{resolver.PropMatch: resolver.Text("[^/]+/[^/]+")})
	for i := range 8 {
		page, alias, vanity := fmt.Sprint("/content/", oddWord(random), i), oddWord(random), fmt.Sprint("/v", i)
		pages = append(pages, store.Set{Path: page + "/jcr:content"})
		for _, carrier := range [][]string{{""}, {"/jcr:content"}, {"", "/jcr:content"}}[random.IntN(3)] {
			alias, vanity = alias+"x", vanity+"x"
			set(page+carrier, map[string]resolver.Value{
				resolver.PropAlias: resolver.Texts(alias, alias+"2"), resolver.PropVanityPath: resolver.Texts(vanity, "-shared"),
				resolver.PropRedirect: resolver.Bool(random.IntN(2) == 0), resolver.PropRedirectStatus: resolver.Long(301 * random.Int64N(2)),
				resolver.PropVanityOrder: resolver.Long(random.Int64N(5) - 2),
			})
			ask("/content/" + alias)
			ask(vanity)
		}
		source := fmt.Sprint("a-long-way-from-home/", oddWord(random), "?#/"[i%3:][:1], i)
		target := []string{"/", "https://t.example/"}[random.IntN(2)] + oddWord(random) + "?q=" + oddWord(random)
		set(fmt.Sprint([]string{"/etc/map/any/", "/etc/map/https/n.example/"}[random.IntN(2)], i), map[string]resolver.Value{
			resolver.PropMatch: resolver.Text(resolver.Quote(source) + "$"), resolver.PropRedirect: resolver.Text(resolver.QuoteReplacement(target)),
		})
		ask("/" + source)
	}
	ask("/-shared")
	build := func(ops []store.Op) *resolver.Resolver {
		tree, err := store.Apply(new(resolver.Tree), ops)
		must(t, err)
		return resolver.New(tree, emptySite().Settings())
	}
	return build(pages), build(slices.Concat(pages, addresses)), urls
}

// servedAnswer is answerTo with the whole, decoded URL to which the gateway redirects,
// so that it makes no difference whether a rule has that as a URL or as a path.
func servedAnswer(t *testing.T, site *resolver.Resolver, address string) string {
	t.Helper()
	req, err := resolver.ParseRequest(address)
	must(t, err)
	result, location, err := site.Answer(req)
	if err != nil || result.Kind != resolver.Redirect {
		return answerTo(t, site, address)
	}
	if strings.HasPrefix(location, "/") {
		location = req.Origin() + location
	}
	location, err = url.PathUnescape(location)
	must(t, err)
	return fmt.Sprint(result.Status, " ", location)
}

func TestListExportChangesNoAnswer(t *testing.T) {
	seeds := uint64(40)
	if testing.Short() {
		seeds = 4
	}
	for seed := range seeds {
		bare, full, urls := oddSite(t, rand.New(rand.NewPCG(seed, 0)))
		for _, format := range []ExportFormat{ExportCSV, ExportXLSX} {
			name, file := "l."+string(format), exportedList(t, full, format)
			if file != exportedList(t, full, format) {
				t.Fatalf("seed %d: two exports as %s differ", seed, format)
			}
			if _, imp := importInto(t, full, name, file, Options{Replace: true}); len(imp.Ops) > 0 {
				t.Fatalf("seed %d: a site's own %s has the operations %v", seed, format, imp.Ops)
			}
			filled, imp := importInto(t, bare, name, file, Options{})
			for _, url := range urls {
				if got, want := servedAnswer(t, filled, url), servedAnswer(t, full, url); got != want {
					t.Fatalf("seed %d, %s: %s gives %q, want %q; notes: %v", seed, format, url, got, want, imp.Notes)
				}
			}
		}
	}
}

func TestListExportHoldsNoFormula(t *testing.T) {
	site, _ := importInto(t, newListSite(t), "l.csv", "page,alias\n/content/site/a,=1+1\n/content/site/a,''@x", Options{})
	if file := exportedList(t, site, ExportCSV); !strings.Contains(file, ",'=1+1,") || !strings.Contains(file, ",''@x,") {
		t.Errorf("the file is %s", file)
	}
	book, err := excelize.OpenReader(strings.NewReader(exportedList(t, site, ExportXLSX)))
	must(t, err)
	defer book.Close()
	value, _ := book.GetCellValue("Pages", "B2")
	formula, _ := book.GetCellFormula("Pages", "B2")
	if value != "=1+1" || formula != "" {
		t.Errorf("the cell has the value %q and the formula %q", value, formula)
	}
}

func TestListExportNamesWhatItLeavesOut(t *testing.T) {
	site, _ := importInto(t, newListSite(t), "more.json", `{"content": {"d": {"sling:alias": " d"}}, "etc": {"map": {"https": {"shop.example.443": {
		"pattern": {"sling:match": "p/(.*)$", "sling:redirect": "/$1"},
		"hidden": {"sling:match": "h$", "sling:redirect": "/n"}
	}}}}}`, Options{})
	var file bytes.Buffer
	notes, err := exportList(&file, site, ExportCSV)
	must(t, err)
	wantWarnings(t, &Import{Notes: notes}, "0: one URL to a fixed target", "0: tries the rule /etc/map/https/shop.example.443/all first", "0: stray spaces")
	if strings.Contains(file.String(), "shop") || !strings.Contains(file.String(), longHost+"/own,/theirs,302") {
		t.Errorf("the file is %s", &file)
	}
}
