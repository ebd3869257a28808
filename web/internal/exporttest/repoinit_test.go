package exporttest

import (
	"strings"
	"testing"

	"github.com/waymark/waymark/store/format"
	"github.com/waymark/waymark/web/internal/slingtest"
)

// aemPages returns pages named a, b, c and so on, each with these members in its jcr:content.
func aemPages(contents ...string) string {
	var members []string
	for i, content := range contents {
		members = append(members, `"`+string(rune('a'+i))+`": {"jcr:primaryType": "cq:Page",
			"jcr:content": {`+content+`, "jcr:primaryType": "cq:PageContent"}}`)
	}
	return "{" + strings.Join(members, ", ") + "}"
}

func TestRepoinitRunsOverItsEarlierVersion(t *testing.T) {
	const title = `"jcr:title": "A page"`
	server := slingtest.Start(t)
	server.Load("/content", aemPages(`"sling:vanityPath": ["/old"]`, title, title, title, title, title))
	c := comparison{t, server, []string{
		"http://a.test/old", "http://a.test/new", "http://a.test/newer", "http://a.test/moved", "http://a.test/shared",
		"http://a.test/status", "http://a.test/emptied", "http://a.test/eins.html", "http://a.test/zwei.html",
		"/content/a", "/content/e.html", "/content/f.html",
	}}
	for _, version := range []string{
		aemPages(
			`"sling:vanityPath": ["/new"]`,
			`"sling:vanityPath": ["/moved", "/shared"], "sling:redirect": true, "sling:redirectStatus": 301, "sling:vanityOrder": 5`,
			`"sling:vanityPath": "/shared", "sling:vanityOrder": 2`,
			`"sling:vanityPath": "/status", "sling:redirect": true, "sling:redirectStatus": 308`,
			`"sling:vanityPath": ["/emptied"], "sling:alias": ["eins"]`,
			`"sling:alias": "über"`),
		aemPages(
			`"sling:vanityPath": ["/newer"]`,
			`"sling:vanityPath": ["/moved", "/shared"]`,
			`"sling:vanityPath": "/shared", "sling:vanityOrder": 2`,
			`"sling:vanityPath": "/status", "sling:redirect": true`,
			`"sling:vanityPath": [], "sling:alias": ["zwei", "drei"]`,
			`"sling:alias": "say \"x\" ÿ"`),
	} {
		site := readSite(t, `{"content": `+version+`}`)
		c.install(site, func() { server.RepoInit(string(exportWhole(t, site, format.ExportRepoinit, ""))) })
	}
}

func TestRepoinitRunsWithoutThePagesThatItCannotExpress(t *testing.T) {
	const title = `"jcr:title": "A page"`
	server := slingtest.Start(t)
	server.Load("/content", aemPages(title, title, title, title))
	site := readSite(t, `{"content": `+aemPages(
		`"sling:alias": "usługi"`, `"sling:vanityPath": "/日本"`, `"sling:alias": ["back\\slash\\", "x"]`, `"sling:alias": "last"`)+`}`)
	script, warnings := export(t, site, format.ExportRepoinit, "")
	if strings.Count(warnings, "beyond Latin-1") != 2 {
		t.Errorf("the warnings are %q", warnings)
	}
	c := comparison{t, server, []string{"http://a.test/last.html", "http://a.test/x.html", "/content/c.html"}}
	c.install(site, func() { server.RepoInit(string(script)) })
}
