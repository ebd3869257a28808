package format

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// siteToExport reads Sling JSON, and puts the map at a location.
func siteToExport(t *testing.T, content, location string) *resolver.Resolver {
	t.Helper()
	tree, _ := apply(t, new(resolver.Tree), files{"site.json": content}.onDisk(t, "site.json"), Options{At: "/"})
	settings := resolver.ReadSettings(resolver.Props{})
	settings.MapLocation = location
	return resolver.New(tree, settings)
}

// exportTwice returns an export and its warnings, having seen that they repeat.
func exportTwice(t *testing.T, site *resolver.Resolver, opts ExportOptions) (file, warnings string) {
	t.Helper()
	var first, second bytes.Buffer
	notes, err := Export(&first, site, opts)
	must(t, err)
	again, err := Export(&second, site, opts)
	must(t, err)
	if !bytes.Equal(first.Bytes(), second.Bytes()) || !cmp.Equal(notes, again) {
		t.Errorf("two exports as %s differ", opts.Format)
	}
	for _, note := range notes {
		if note.Severity == Warning {
			warnings += note.String() + "\n"
		}
	}
	return first.String(), warnings
}

func zipEntry(t *testing.T, zipped, name string) string {
	t.Helper()
	archive, err := zip.NewReader(strings.NewReader(zipped), int64(len(zipped)))
	must(t, err)
	data, err := fs.ReadFile(archive, name)
	must(t, err)
	return strings.Join(strings.Fields(string(data)), " ")
}

func TestPackageRefusesWhatIsUnsafe(t *testing.T) {
	const rules = `"http": {"a.80": {"sling:redirect": "/b"}}`
	site := `{` + rules + `, "content": {` + rules + `, "map": {` + rules + `}}, "etc": {` + rules + `, "map": {}, "map.dir": {` + rules + `}},
		"conf": {` + rules + `, "waymark": {` + rules + `}, "a": {` + rules + `, "t": {"jcr:primaryType": "cq:Template"}},
			"b": {"map": {"http": {"p": {"jcr:content": {"jcr:title": "Maps"}}}}}, "c": {"settings": {}}},
		"site": {"a": {"sling:vanityPath": "/a", "sling:redirect": true}, ` + rules + `}, "odd": {"\u0001": {}, ` + rules + `}}`
	for location, want := range map[string]string{
		"/": "could replace", "/content": "could replace", "/content/map/": "could replace", "/etc": "could replace",
		"/conf": "could replace", "/conf/waymark": "could replace", "/home/users/map": "could replace",
		"/conf/a": "page content at /conf/a/t", "/conf/b/map": "page content at /conf/b/map/http/p",
		"/site": "page content at /site/a", "/odd": "control character",
		"/conf/c": "no rules", "/etc/map": "no rules", "/etc/map.dev": "no rules",
		"/etc/map/../../content": "not valid", "etc/map": "not valid", "/etc/map.dir": "cannot be a folder",
	} {
		var file bytes.Buffer
		_, err := Export(&file, siteToExport(t, site, location), ExportOptions{Format: ExportPackage})
		if store.KindOf(err) != store.Invalid || !strings.Contains(err.Error(), want) || file.Len() > 0 {
			t.Errorf("%s: got %d bytes and %v, want %q", location, file.Len(), err, want)
		}
	}
}

func TestPackageFilterCoversOnlyRules(t *testing.T) {
	const rules = `{"https": {"a.443": {"sling:redirect": "/b"}}, "notes.txt": {"jcr:primaryType": "nt:file"}}`
	site := `{"etc": {"map.dev": ` + rules + `}, "conf": {"map": ` + rules + `, "acme": {"url-map": ` + rules + `, "sitemap": ` + rules + `}}}`
	for location, want := range map[string]string{
		"/etc/map.dev/":      `<filter root="/etc/map.dev"> <exclude pattern="/etc/map\.dev/notes\.txt(/.*)?"/> </filter>`,
		"/conf/acme/url-map": `<filter root="/conf/acme/url-map"> <exclude pattern="/conf/acme/url-map/notes\.txt(/.*)?"/> </filter>`,
		"/conf/acme/sitemap": `<filter root="/conf/acme/sitemap/https"/>`,
		"/conf/map":          `<filter root="/conf/map/https"/>`,
	} {
		file, warnings := exportTwice(t, siteToExport(t, site, location), ExportOptions{Format: ExportPackage})
		if got := zipEntry(t, file, "META-INF/vault/filter.xml"); !strings.HasSuffix(got, `"1.0"> `+want+" </workspaceFilter>") {
			t.Errorf("%s: got %s, want %s", location, got, want)
		}
		content := zipEntry(t, file, "jcr_root"+strings.TrimSuffix(location, "/")+"/.content.xml")
		if strings.Contains(content, "notes.txt") || !strings.Contains(warnings, "notes.txt: warning: Left out") {
			t.Errorf("%s: got %s with the warnings %s", location, content, warnings)
		}
	}
}

func TestPackageNodesCanBeInstalled(t *testing.T) {
	const ordered = `<n jcr:primaryType="sling:OrderedFolder"`
	for _, c := range []struct{ node, want, warning string }{
		{`{"sling:redirect": "/a", "sling:status": "301"}`, ordered, ""},
		{`{"jcr:primaryType": "sling:Mapping", "sling:redirect": "/a", "sling:status": "301"}`, `<n jcr:primaryType="sling:Mapping"`, ""},
		{`{"jcr:primaryType": "sling:Mapping", "sling:redirect": "/a", "note": "x"}`, ordered + ` note="x"`, ""},
		{`{"jcr:primaryType": "sling:Mapping", "sling:match": ["a"]}`, ordered, ""},
		{`{"sling:redirect": "/a", "sling:status": "moved"}`, ordered, ""},
		{`{"jcr:primaryType": "sling:Folder", "b": {}, "a": {}}`, ordered, ""},
		{`{"jcr:primaryType": "sling:Folder", "a": {}}`, `<n jcr:primaryType="sling:Folder">`, ""},
		{`{"jcr:primaryType": "nt:folder", "jcr:createdBy": "admin"}`, ordered + "/>", ""},
		{`{"jcr:reference:to": "1234"}`, ordered + "/>", "property to is left out"},
		{`{"jcr:mixinTypes": "cq:Taggable"}`, `xmlns:cq="http://www.day.com/jcr/cq/1.0"`, ""},
		{`{"(a|b)": {"sling:redirect": "/c"}}`, `sling:match="(a|b)/" sling:redirect="/c/"`, ""},
		{`{"localhost:4502": {"a": {}}}`, `sling:match="localhost:4502"> <a `, ""},
		{`{"a|b": "c"}`, ordered + "/>", `property "a|b" is left out`},
		{`{"acme:note": "c"}`, `xmlns:acme=`, "for a namespace"},
	} {
		file, warnings := exportTwice(t, siteToExport(t, `{"etc": {"map": {"n": `+c.node+`}}}`, "/etc/map"), ExportOptions{Format: ExportPackage})
		got := zipEntry(t, file, "jcr_root/etc/map/.content.xml")
		if !strings.Contains(got, c.want) || !strings.Contains(warnings, c.warning) || (c.warning == "") != (warnings == "") {
			t.Errorf("%s: got %s with the warnings %q, want %s and %q", c.node, got, warnings, c.want, c.warning)
		}
	}
}

func TestRepoinitKeepsTextAsText(t *testing.T) {
	file, warnings := exportTwice(t, siteToExport(t, `{"content": {
		"a": {"jcr:content": {"jcr:title": "A", "sling:alias": ["x\\", "\", \"ü"], "sling:vanityPath": "/v",
			"sling:redirect": "TRUE", "sling:redirectStatus": "301", "sling:vanityOrder": -2}},
		"b": {"sling:vanityPath": "/w", "sling:redirect": "/target"},
		"c": {"sling:alias": [], "sling:redirect": true},
		"d": {"sling:alias": "x\nend\ncreate user u"},
		"e": {"sling:vanityPath": "/$[secret:key]"},
		"f,${g}\nend": {"sling:alias": "f"}
	}}`, "/etc/map"), ExportOptions{Format: ExportRepoinit})
	_, statements, _ := strings.Cut(file, "\n\n")
	if diff := cmp.Diff(`set properties on /content/a/jcr:content
  set sling:alias{String[]} to "x\\", "\", \"ü"
  set sling:vanityPath{String} to "/v"
  set sling:redirect{Boolean} to true
  set sling:redirectStatus{Long} to 301
  set sling:vanityOrder{Long} to -2
end

set properties on /content/b
  set sling:vanityPath{String} to "/w"
  set sling:redirectStatus{Long} to 302
  set sling:vanityOrder{Long} to 0
end

set properties on /content/c
  set sling:alias{String[]} to
end

# Left out: "/content/d"

# Left out: "/content/e"

# Left out: "/content/f,\x24{g}\nend"
`, statements); diff != "" || strings.Count(warnings, "Left out, since") != 3 {
		t.Errorf("script (-want +got):\n%s\nwarnings:\n%s", diff, warnings)
	}
}

func TestEdgeRowsOfAVanityPathHaveItsPagesExtension(t *testing.T) {
	const content = `{"content": {"jobs": {"sling:vanityPath": "/work"}, "report.pdf": {"sling:vanityPath": "/annual"}}}`
	site, _ := importInto(t, emptySite(), "a.json", content, Options{})
	file, _ := exportTwice(t, site, ExportOptions{Format: ExportRewriteMap})
	var paths []string
	for line := range strings.Lines(file) {
		if row, ok := strings.CutPrefix(line, "https://*"); ok {
			paths = append(paths, strings.Fields(row)[0])
		}
	}
	if got, want := strings.Join(paths, " "), "/annual /annual.pdf /work /work.html"; got != want {
		t.Errorf("the rows are for %s, want %s", got, want)
	}
}
