package exporttest

import (
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store/format"
	"github.com/waymark/waymark/web/internal/slingtest"
)

// awkwardRules have names that a repository refuses or cuts, with and without
// targets and children, and a child with the name of a property.
const awkwardRules = `
	"$[config:unset;default=stage.test].80": {
		"sling:internalRedirect": "/content/site/a",
		"assets": {"sling:internalRedirect": "/content/site/b"}},
	"(one|two).test.80": {"old": {"sling:redirect": "http://new.test/%s", "sling:status": 301}},
	"www.test": {
		"news[0-9]+": {"sling:redirect": "/archive/%s"},
		"news": {"sling:internalRedirect": "/content/site/c"},
		"(p|q)": {"sling:match": "r$", "sling:redirect": "/matched"},
		"a:b": {"sling:redirect": "/colon"},
		"c:d:e": {"sling:redirect": "/colons"},
		"x*y": {"sling:redirect": "/star"},
		"z{1,2}": {"sling:redirect": "/braces"},
		"[k]\\$": {"below": {"sling:redirect": "/dollar"}},
		"space ": {"sling:redirect": "/space"},
		"ünï": {"sling:redirect": "/unicode"}},
	"clash.test": {"name": "x", "SLING:ordered": [{"SLING:name": "name", "sling:redirect": "/clash"}]}`

var awkwardQuestions = []string{
	"http://stage.test/x.html", "http://stage.test/assets/x.html", "http://stage.test/assetsx.html",
	"http://one.test/old/x", "http://two.test/old/x", "http://two.test/older/x",
	"http://www.test/news12/x", "http://www.test/news12", "http://www.test/news/x.html", "http://www.test/r",
	"http://www.test/a:b/x", "http://www.test/c:d:e/x", "http://www.test/xxy/z", "http://www.test/zz/x",
	"http://www.test/k$/below/x", "http://clash.test/name/x", "http://tie.test/x", "http://gone.test/x", "http://note.test/x",
	"/content/site/a/x.html", "/content/site/b/x.html", "/content/site/c/x.html",
}

// tiedRules returns rules of one pattern, of which the first wins.
func tiedRules(names ...string) string {
	var rules []string
	for _, name := range names {
		rules = append(rules, `"`+name+`": {"sling:match": "tie.test.80", "sling:redirect": "/`+name+`"}`)
	}
	return strings.Join(rules, ", ")
}

// versionsOfTheRules returns three versions of a site. The second changes targets,
// drops a note and deletes a rule. The third changes nothing but an order.
func versionsOfTheRules(t *testing.T) []*resolver.Resolver {
	first := strings.ReplaceAll(awkwardRules, "%s", "1") + `,
		"gone.test": {"jcr:primaryType": "sling:Mapping", "sling:redirect": "/gone", "sling:status": "307", "jcr:createdBy": "admin"},
		"note.test": {"sling:redirect": "/1", "jcr:description": "ticket 12"},`
	second := strings.ReplaceAll(awkwardRules, "%s", "2") + `, "note.test": {"sling:redirect": "/2"},`
	return []*resolver.Resolver{
		siteWithRules(t, first+tiedRules("r1", "r2", "blog", "home", "shop")),
		siteWithRules(t, second+tiedRules("r1", "r2", "blog", "home", "shop")),
		siteWithRules(t, second+tiedRules("home", "shop", "r2", "blog", "r1")),
	}
}

func TestPackageInstallsOverItsEarlierVersions(t *testing.T) {
	server := slingtest.Start(t)
	server.Load("/content", pages)
	c := comparison{t, server, awkwardQuestions}
	formats := []format.ExportFormat{format.ExportPackage, format.ExportVault, format.ExportPackage}
	for i, site := range versionsOfTheRules(t) {
		c.install(site, func() { server.Install(exportWhole(t, site, formats[i], "")) })
	}
}

func TestPackageInstallsOverTheNodesThatItCameFrom(t *testing.T) {
	const rules = `{"map": {"jcr:primaryType": "sling:Folder", "http": {"jcr:primaryType": "sling:Folder",
		"loose.test": {"jcr:primaryType": "nt:unstructured", "sling:redirect": "/loose", "note": "x"},
		"old.test": {"jcr:primaryType": "sling:Folder", "sling:redirect": "https://www.test", "sling:status": "301",
			"a": {"jcr:primaryType": "sling:Mapping", "sling:redirect": "/a"},
			"b": {"jcr:primaryType": "sling:Mapping", "sling:redirect": "/before"}}}}}`
	server := slingtest.Start(t)
	server.Load("/etc", rules)
	site := readSite(t, `{"etc": `+strings.Replace(rules, "/before", "/after", 1)+`}`)
	c := comparison{t, server, []string{"http://old.test/x", "http://old.test/a/x", "http://old.test/b/x", "http://loose.test/x"}}
	c.install(site, func() { server.Install(exportWhole(t, site, format.ExportPackage, "")) })
	if got := server.Read("/etc/map/http/old.test/a", 0).Props().Text("jcr:primaryType"); got != "sling:Mapping" {
		t.Errorf("a sling:Mapping has become a %s", got)
	}
}

func TestPackageForASharedFolderWarnsAndKeepsTheRest(t *testing.T) {
	server := slingtest.Start(t)
	server.Set("/conf/acme/settings", "kept", "yes")
	server.Configure(url.Values{"resource.resolver.map.location": {"/conf/acme"}})
	c := comparison{t, server, []string{"http://tie.test/x", "https://a.test/x"}}
	for _, rules := range []string{tiedRules("r1", "r2"), tiedRules("r2", "r1")} {
		site := readSite(t, `{"conf": {
			"waymark": {"environments": {"default": {"resource.resolver.map.location": "/conf/acme"}}},
			"acme": {"http": {`+rules+`}, "(https|ftp)": {"a.test.443": {"sling:redirect": "/b"}}}}}`)
		file, warnings := export(t, site, format.ExportPackage, "")
		if !strings.Contains(warnings, "the order and the deletions of its direct children do not reach the server") {
			t.Errorf("the warnings are %q", warnings)
		}
		c.install(site, func() { server.Install(file) })
	}
	if server.Read("/conf/acme/settings", 0) == nil {
		t.Error("the package has deleted what is not a rule")
	}
}

// load gives a file to the content loader, in place of the node at path.
func load(server *slingtest.Server, path, contentType string, file []byte) {
	parent, name := resolver.Split(path)
	server.Post(parent, url.Values{
		":operation": {"import"}, ":contentType": {contentType}, ":content": {string(file)}, ":name": {name}, ":replace": {"true"},
	})
}

func childNames(node *resolver.Node) (names []string) {
	for child := range node.Children() {
		names = append(names, child.Name())
	}
	return names
}

func TestJSONOfRulesLoadsOverItsEarlierVersions(t *testing.T) {
	server := slingtest.Start(t)
	server.Load("/content", pages)
	c := comparison{t, server, awkwardQuestions}
	for _, site := range versionsOfTheRules(t) {
		c.install(site, func() { load(server, "/etc/map", "json", exportWhole(t, site, format.ExportJSON, "/etc/map")) })
	}
	names := childNames(server.Read("/etc/map/http", 1))
	if want := []string{"home", "shop", "r2", "blog", "r1"}; !slices.Equal(names[len(names)-len(want):], want) {
		t.Errorf("the rules are %q, want them to end in %q", names, want)
	}
}

func TestJSONOfPagesLoads(t *testing.T) {
	server := slingtest.Start(t)
	site := readSite(t, `{"content": {"site": {
		"r1": {"jcr:primaryType": "cq:Page", "jcr:createdBy": "admin", "jcr:content": {"sling:alias": "eins"}, "untyped": {}},
		"r2": {"sling:vanityPath": ["/two"], "sling:redirect": true, "sling:redirectStatus": 301},
		"blog": {"name": "x", "SLING:ordered": [{"SLING:name": "name", "sling:vanityPath": "/clash"}]},
		"home": {}, "shop": {}}}}`)
	file, warnings := export(t, site, format.ExportJSON, "/content/site")
	if !strings.Contains(warnings, "*.ordered-json") {
		t.Errorf("the warnings are %q", warnings)
	}
	c := comparison{t, server, []string{"http://a.test/site/eins/untyped.html", "http://a.test/two", "/content/site/r1.html"}}
	c.install(site, func() { load(server, "/content/site", "ordered-json", file) })
	if got, want := childNames(server.Read("/content/site", 1)), childNames(site.Tree().Node("/content/site")); !slices.Equal(got, want) {
		t.Errorf("the pages are %q, want %q", got, want)
	}
}
