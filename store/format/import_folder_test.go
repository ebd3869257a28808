package format

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/store/format/internal/archive"
	"github.com/waymark/waymark/store/format/internal/osgi"
)

const filterFile = "META-INF/vault/filter.xml"

// docView returns a document whose attributes begin on line 2.
func docView(attributes, children string) string {
	return `<jcr:root xmlns:jcr="http://www.jcp.org/jcr/1.0" xmlns:sling="http://sling.apache.org/jcr/sling/1.0"` + "\n" + attributes + ">" + children + "</jcr:root>"
}

func filterOf(filters string) string { return "<workspaceFilter>\n" + filters + "</workspaceFilter>" }

func (f files) zipped(t testing.TB) string {
	var data bytes.Buffer
	w := zip.NewWriter(&data)
	for _, name := range slices.Sorted(maps.Keys(f)) {
		file, err := w.Create(name)
		must(t, err)
		_, err = file.Write([]byte(f[name]))
		must(t, err)
	}
	must(t, w.Close())
	return data.String()
}

func (f files) within(folder string) files {
	moved := files{}
	for name, content := range f {
		moved[folder+name] = content
	}
	return moved
}

func TestProjectsReadAlikeAsFolderZipAndUpload(t *testing.T) {
	rule := docView(`sling:redirect="/x"`, "")
	for name, c := range map[string]struct {
		files files
		want  string
		notes []string
	}{
		"names": {
			files: files{"jcr_root/a/_jcr_content/.content.xml": docView(`x="{Long}1"`, `<_x0034_04 y="[a,b]"/>`), "jcr_root/a/b.c%3f.xml": docView(`z=""`, ""), "jcr_root/a/.well-known/": ""},
			want:  "/a/.well-known; /a/jcr:content x=1; /a/jcr:content/404 y=[a, b]; /a/b.c? z=",
		},
		"order and placeholders": {
			files: files{"jcr_root/a/.content.xml": docView("", `<d/><ghost><in x="1"/></ghost><c x="1"/><b/>`), "jcr_root/a/b/": "", "jcr_root/a/d/": "", "jcr_root/a/e/": ""},
			want:  "/a/e; /a/d; /a/c x=1; /a/b",
		},
		"a folder has no order": {
			files: files{"jcr_root/a/.content.xml": docView(`jcr:primaryType="sling:Folder"`, `<c/><b/>`), "jcr_root/a/b/": "", "jcr_root/a/c/": ""},
			want:  "/a jcr:primaryType=sling:Folder; /a/b; /a/c",
		},
		"plain files": {
			files: files{"jcr_root/f.png": "x", "jcr_root/f.png.dir/.content.xml": docView(`x="1"`, ""), "jcr_root/g.xml": "<a", "jcr_root/h.json": `{"x": 1}`, "jcr_root/p.binary": "", "jcr_root/.vlt": ""},
			want:  "/f.png x=1; /g.xml; /h.json", notes: []string{"plain files (3)"},
		},
		"packages merge, and the rest is skipped": {
			files: files{"a/jcr_root/m/a.xml": docView("", ""), "b/jcr_root/m/b.xml": docView("", ""), "b/target/jcr_root/c/": "", "b/src/test/jcr_root/d.xml": "!", "pom.xml": "!"},
			want:  "/m/a; /m/b", notes: []string{"outside jcr_root or in src/test (2)"},
		},
		"nested package, known by its content": {
			files: files{"jcr_root/apps/install/inner": files{"jcr_root/etc/map/http/a.xml": rule}.zipped(t)},
			want:  "/apps/install/inner; /etc/map/http/a sling:redirect=/x",
		},
		"broken and unrelated": {
			files: files{"jcr_root/apps/clientlibs/.content.xml": "<jcr:root", "jcr_root/apps/clientlibs/a.json": "{"},
			want:  "/apps/clientlibs/a.json", notes: []string{".content.xml: warning: Skipped", "a.json: info: This is not valid JSON", "plain files (1)"},
		},
		"a name as macOS may write it": {
			files: files{"jcr_root/u\u0308ber/": ""},
			want:  "/u\u0308ber", notes: []string{"warning: A letter and its accent are separate"},
		},
		"late marks": {
			files: files{"jcr_root/a.xml": "<!--" + strings.Repeat("x", 1024) + "-->\n" + rule},
			want:  "/a.xml", notes: []string{"a.xml:2: warning: FileVault installs this as a plain file", "plain files"},
		},
		"file beside folder": {
			files: files{"jcr_root/a.xml": docView(`x="1"`, ""), "jcr_root/a/.content.xml": docView(`y="1"`, "")},
			want:  "/a x=1 y=1", notes: []string{"a.xml: warning: A folder of the same name"},
		},
		"filter": {
			files: files{filterFile: filterOf(`<filter root="/etc/map/http/" mode="merge"><exclude pattern=".*/b"/></filter>`), "jcr_root/etc/.content.xml": docView("", ""), "jcr_root/etc/map/http/a.xml": rule, "jcr_root/etc/map/http/b.xml": docView("", `<c x="1"/>`)},
			want:  "/etc/map/http/a sling:redirect=/x; /etc/map/http/b/c x=1", notes: []string{`filter.xml:2: warning: With mode="merge"`, "b.xml:1: warning: /etc/map/http/b is outside"},
		},
		"unused map tree": {
			files: files{"jcr_root/etc/map.publish/http/a.xml": rule},
			want:  "/etc/map.publish/http/a sling:redirect=/x", notes: []string{"--set resource.resolver.map.location=/etc/map.publish"},
		},
		"configuration node": {
			files: files{"jcr_root/config.b.a/" + string(osgi.Resolver) + ".xml": docView(`jcr:primaryType="sling:OsgiConfig" x="[302]"`, "")},
			want:  "/config.b.a/" + string(osgi.Resolver) + " jcr:primaryType=sling:OsgiConfig x=[302]; env:a.b x=[302]",
		},
		"dumps, and an entity": {
			files: files{"jcr_root/a.tidy.infinity.json": "{\":jcr:data\": 3,\n\"sling:match\": \"&lt;\"}"},
			want:  "/a sling:match=&lt;", notes: []string{".json:2: warning: sling:match holds &lt;"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			folder := c.files.within("p/").onDisk(t, "p")
			zipped := files{"download": c.files.zipped(t)}.onDisk(t, "download")
			for _, source := range []Source{folder, uploaded(t, folder), zipped, uploaded(t, zipped)} {
				tree, imp := apply(t, new(resolver.Tree), source, Options{})
				if got := outline(tree); got != c.want {
					t.Errorf("got  %s\nwant %s", got, c.want)
				}
				if !slices.EqualFunc(imp.Notes, c.notes, func(n Note, want string) bool { return strings.Contains(n.String(), want) }) {
					t.Errorf("notes are %v", imp.Notes)
				}
			}
		})
	}
}

func TestReplacingKeepsToTheFilter(t *testing.T) {
	before, _ := apply(t, new(resolver.Tree), files{"t.json": `{"content": {"jcr:content": {"old": 1}, "other": {},
		"en": {"old": 1, "held": {"old": 1}, "gone": {}, "own": {"old": 1}, "sub": {"gone": {}}}}, "etc": {"old": 1}}`}.onDisk(t, "t.json"), Options{})
	site, err := resolver.NewSnapshot(before).Resolver("")
	must(t, err)
	project := files{
		filterFile:                             filterOf(`<filter root="/content/en"><exclude pattern=".*/own"/></filter><filter root="/etc"/>`),
		"jcr_root/content/.content.xml":        docView("", `<jcr:content new="1"/>`),
		"jcr_root/content/en/.content.xml":     docView(`new="1"`, `<held/>`),
		"jcr_root/content/en/sub/.content.xml": docView("", ""),
	}.within("p/")
	const whole = "/content/jcr:content new=1 old=1; /content/other; /content/en new=1; /content/en/sub; /content/en/held old=1; /content/en/own old=1; /etc old=1"
	for from, want := range map[string]string{
		"p":                         whole,
		"p/jcr_root":                whole,
		"p/jcr_root/content/en/sub": "/content/jcr:content old=1; /content/other; /content/en old=1; /content/en/held old=1; /content/en/gone; /content/en/own old=1; /content/en/sub; /etc old=1",
	} {
		disk := project.onDisk(t, from)
		for _, source := range []Source{disk, uploaded(t, disk)} {
			if after, _ := apply(t, before, source, Options{Replace: true, Site: site}); outline(after) != want {
				t.Errorf("%s:\ngot  %s\nwant %s", from, outline(after), want)
			}
		}
	}
}

func TestReplacingKeepsThePropertiesThatTheFilterExcludes(t *testing.T) {
	site, _ := importInto(t, emptySite(), "t.json", `{"content": {"a": {"old": 1, "sling:alias": "b", "gone": {"sling:alias": "c"}}}}`, Options{})
	zipped := files{
		filterFile:                        filterOf(`<filter root="/content/a"><exclude pattern=".*/sling:alias" matchProperties="TRUE"/></filter>`),
		"jcr_root/content/a/.content.xml": docView(`new="1"`, ""),
	}.zipped(t)
	site, _ = importInto(t, site, "p.zip", zipped, Options{Replace: true})
	if got := outline(site.Tree()); got != "/content/a new=1 sling:alias=b" {
		t.Errorf("got %s", got)
	}
}

func TestMergingAppliesTheOrderAndReportsLines(t *testing.T) {
	before, _ := apply(t, new(resolver.Tree), files{"t.json": `{"a": {"x": {}, "y": {}}}`}.onDisk(t, "t.json"), Options{})
	site, err := resolver.NewSnapshot(before).Resolver("")
	must(t, err)
	after, imp := apply(t, before, files{"jcr_root/a.xml": docView("", "<y p='1'/>\n<x p='1'/>")}.onDisk(t, "jcr_root/a.xml"), Options{Site: site})
	if got := outline(after); got != "/a/y p=1; /a/x p=1" {
		t.Errorf("got %s", got)
	}
	if file, line := imp.positionOf("/a/x"); file != "jcr_root/a.xml" || line != 3 {
		t.Errorf("/a/x is at %s:%d", file, line)
	}
}

// declaring returns a zip whose one entry claims a size.
func declaring(t *testing.T, size uint64) string {
	var data bytes.Buffer
	w := zip.NewWriter(&data)
	file, err := w.CreateRaw(&zip.FileHeader{Name: "jcr_root/.content.xml", UncompressedSize64: size, CompressedSize64: 4})
	must(t, err)
	_, err = file.Write([]byte("<a/>"))
	must(t, err)
	must(t, w.Close())
	return data.String()
}

func TestPackagesRefused(t *testing.T) {
	nested := files{"jcr_root/a/": ""}.zipped(t)
	for range archive.MaxNesting {
		nested = files{"inner.zip": nested}.zipped(t)
	}
	entity := `<!DOCTYPE r [<!ENTITY e SYSTEM "t.txt">]>` + docView(`x="&e;"`, "")
	for _, c := range []struct {
		zip, want string
		kind      store.ErrorKind
	}{
		{nested, "nested more than", store.TooLarge},
		{declaring(t, archive.MaxUnpacked+1), "unpacks to at most", store.TooLarge},
		{"PK\x03\x04" + strings.Repeat("PK\x01\x02", archive.MaxEntries+1), "entries", store.TooLarge},
		{files{strings.Repeat("a/", 300): ""}.zipped(t), "levels deep", store.TooLarge},
		{declaring(t, maxXMLSize+1), "larger than 50 MB", store.TooLarge},
		{files{"jcr_root/.content.xml": docView("", strings.Repeat("<a/>", 2_000_000))}.zipped(t), "at most 2000000 nodes", store.TooLarge},
		{files{"jcr_root/a/": "", filterFile: filterOf(`<filter root="/a">` + strings.Repeat(`<exclude pattern="a"/>`, 10_001) + "</filter>")}.zipped(t), "at most 10000 patterns", store.TooLarge},
		{files{"a.zip": declaring(t, archive.MaxUnpacked-10)}.zipped(t), "unpacks to at most", store.TooLarge},
		{declaring(t, 1), ".content.xml: ", store.Invalid},
		{nested[:40], "cut short", store.Invalid},
		{files{`jcr_root\..\..\a`: ""}.zipped(t), "leads out", store.Invalid},
		{files{"/jcr_root/a": ""}.zipped(t), "leads out", store.Invalid},
		{files{"jcr_root/a/%2e%2e/.content.xml": ""}.zipped(t), `".." as a name`, store.Invalid},
		{files{"jcr_root/etc/map/.content.xml": entity}.zipped(t), "line 2, column 7: invalid character entity &e;", store.Invalid},
		{files{"jcr_root/conf/.content.xml": docView(`sling:match="a"`, "<a>")}.zipped(t), "does not match", store.Invalid},
	} {
		_, err := Read(files{"p.zip": c.zip}.onDisk(t, "p.zip"), Options{})
		if store.KindOf(err) != c.kind || !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

func TestAFilterIsNotReadThroughALink(t *testing.T) {
	source := files{"p/jcr_root/a.xml": docView("", ""), "outside/vault/filter.xml": filterOf(`<filter root="/b"/>`)}.onDisk(t, "p/jcr_root")
	must(t, os.Symlink("../outside", "p/META-INF"))
	if _, err := fs.Stat(source[0].FS, filterFile); err != nil {
		t.Fatal(err)
	}
	if _, imp := apply(t, new(resolver.Tree), source, Options{}); len(imp.Notes) > 0 {
		t.Errorf("notes are %v", imp.Notes)
	}
}

func TestLoneFilesFindTheirPlace(t *testing.T) {
	asFolders := "config.dev/" + strings.ReplaceAll(string(osgi.Resolver), ".", "/") + ".config"
	for name, c := range map[string]struct{ content, want string }{
		asFolders:               {`a=I"1"`, "env:dev a=1"},
		"map.xml":               {docView("", `<http x="1"/>`), "/etc/map/http x=1"},
		"content.infinity.json": {`{"a": {}}`, "/content/a"},
		"renamed.zip":           {files{"my site/etc/a.json": "{}", "my site/b.json": "{}"}.zipped(t), "/b; /etc/a"},
		"rules.zip":             {files{"map.dev/https.json": "{}"}.zipped(t), "/etc/map/https"},
		"nodes.zip":             {files{"var/a.json": "{}"}.zipped(t), "/var/a"},
		"site.zip":              {files{"site/etc/a.json": "{}"}.zipped(t), "/etc/a"},
	} {
		disk := files{name: c.content}.onDisk(t, name)
		for _, source := range []Source{disk, uploaded(t, disk)} {
			if tree, _ := apply(t, new(resolver.Tree), source, Options{}); outline(tree) != c.want {
				t.Errorf("%s: got %s", name, outline(tree))
			}
		}
	}
}

func TestReplacingWarnsWhereAServerWouldMerge(t *testing.T) {
	site, _ := importInto(t, emptySite(), "t.json", `{"content": {"a": {"gone": {}}, "b": {"gone": {}}, "c": {}, "d": {"stays": {}}}}`, Options{})
	source := files{
		filterFile: filterOf(`<filter root="/content/a" mode="merge"/><filter root="/content/b"/>
			<filter root="/content/c" mode="merge"/><filter root="/content/d" mode="merge"/>`),
		"jcr_root/content/a/.content.xml": docView("", ""),
		"jcr_root/content/b/.content.xml": docView("", ""),
		"jcr_root/content/c/.content.xml": docView("", ""),
	}.within("p/").onDisk(t, "p")
	tree, imp := apply(t, site.Tree(), source, Options{Replace: true, Site: site})
	if got := outline(tree); got != "/content/a; /content/b; /content/c; /content/d/stays" {
		t.Errorf("got %s", got)
	}
	if len(imp.Notes) != 1 || !strings.Contains(imp.Notes[0].String(), "filter.xml:2: warning: Replacing removes what the package lacks below /content/a, such as /content/a/gone") {
		t.Errorf("notes are %v", imp.Notes)
	}
}
