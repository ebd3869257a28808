package format

import (
	"bytes"
	"encoding/json"
	"errors"
	"mime/multipart"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/store/format/internal/osgi"
)

// readOrRefuse returns the site with a source imported. Any error has to be a
// *store.Error, and the operations of an import have to apply or be refused.
func readOrRefuse(t *testing.T, site *resolver.Resolver, source Source, replace bool) (*resolver.Tree, bool) {
	t.Helper()
	imp, err := Read(source, Options{Site: site, Replace: replace})
	var tree *resolver.Tree
	if err == nil {
		tree, err = store.Apply(site.Tree(), imp.Ops)
	}
	if store.KindOf(err) == store.Internal {
		t.Fatalf("%v is an internal error", err)
	}
	return tree, err == nil
}

// FuzzPackage varies what a zip holds, which a fuzzer cannot reach past its checksums.
func FuzzPackage(f *testing.F) {
	site := newListSite(f)
	rule := docView(`sling:redirect="/x"`, `<b p="[1,2]"/><a/>`)
	f.Add("jcr_root/etc/map/.content.xml", rule, filterFile, filterOf(`<filter root="/etc/map" mode="merge"><exclude pattern=".*/b"/></filter>`), true)
	f.Add("p/jcr_root/content/_jcr_a%3f.xml", rule, "p/jcr_root/f.dir/.content.xml", rule, false)
	f.Add("etc/map.json", `{"http": {"a": {}}}`, "config.dev/"+string(osgi.Resolver)+".config", `resource.resolver.map.location="/m"`, true)
	f.Add("jcr_root/a/", "", "META-INF/vault/settings.xml", `<vault><ignore name="a"/></vault>`, true)
	f.Fuzz(func(t *testing.T, name, content, otherName, otherContent string, replace bool) {
		zipped := files{}
		for name, content := range map[string]string{name: content, otherName: otherContent} {
			if len(name) < 1<<16 && (content == "" || !strings.HasSuffix(name, "/")) {
				zipped[name] = content
			}
		}
		source := listSource("p.zip", zipped.zipped(t))
		once, ok := readOrRefuse(t, site, source, replace)
		if !ok {
			return
		}
		if !replace {
			for d := range resolver.Diff(site.Tree(), once) {
				if d.After == nil {
					t.Errorf("merging removes %s", d.Path)
				}
			}
		}
		if sent, ok := readOrRefuse(t, site, uploaded(t, source), replace); !ok || outline(sent) != outline(once) {
			t.Errorf("an upload does not give %s", outline(once))
		}
	})
}

func FuzzZip(f *testing.F) {
	f.Add(files{"jcr_root/a.xml": docView(`x="1"`, ""), "jcr_root/apps/install/b.zip": files{"jcr_root/b/": ""}.zipped(f)}.zipped(f))
	f.Fuzz(func(t *testing.T, zipped string) {
		if tree, ok := readOrRefuse(t, emptySite(), listSource("p.zip", zipped), false); ok {
			for path := range tree.Walk("/") {
				must(t, resolver.CheckPath(path))
			}
		}
	})
}

func FuzzForm(f *testing.F) {
	f.Add("d", "d/a.json", "d/e/", `{"a": 1}`)
	f.Add("p/jcr_root", "p/jcr_root/a.xml", "p/"+filterFile, docView("", ""))
	f.Add(`d`, `d\a.json`, "l.csv", "{}")
	f.Fuzz(func(t *testing.T, folder, name, otherName, content string) {
		var body bytes.Buffer
		form := multipart.NewWriter(&body)
		must(t, form.WriteField(folderField, folder))
		for _, name := range []string{name, otherName} {
			file, err := form.CreateFormFile(fileField, name)
			must(t, err)
			_, err = file.Write([]byte(content))
			must(t, err)
		}
		must(t, form.Close())
		source, err := ReadForm(multipart.NewReader(&body, form.Boundary()))
		if err != nil {
			return
		}
		for _, in := range source {
			if _, err := in.walk(t.Context()); err != nil && strings.Contains(err.Error(), "does not exist") {
				t.Errorf("the upload has lost %q", in.Path)
			}
		}
		readOrRefuse(t, emptySite(), source, false)
	})
}

// FuzzExport writes any site in every format. Those that Waymark reads have to be read again.
func FuzzExport(f *testing.F) {
	f.Add(listSite)
	f.Add(`{"etc": {"map": {"http": {"a.80": {"q": {"sling:match": "a$", "sling:plugin": "query", "é:x": [""]}, "(b|c)": {"sling:redirect": "//d"}}}}}}`)
	f.Fuzz(func(t *testing.T, content string) {
		tree, ok := readOrRefuse(t, emptySite(), listSource("site.json", content), false)
		if !ok {
			return
		}
		site, err := resolver.NewSnapshot(tree).Resolver("")
		must(t, err)
		for _, info := range ExportFormats() {
			var file bytes.Buffer
			_, err := Export(&file, site, ExportOptions{Format: info.Name})
			if _, refused := errors.AsType[*store.Error](err); refused {
				continue
			}
			must(t, err)
			switch info.Name {
			case ExportJSON, ExportOSGi, ExportOSGiVariables:
				if !json.Valid(file.Bytes()) {
					t.Errorf("%s is not strict JSON: %s", info.Name, &file)
				}
			case ExportPackage, ExportCSV:
			default:
				continue
			}
			if _, err := Read(listSource(info.FileName, file.String()), Options{Site: site}); err != nil {
				t.Errorf("%s cannot be read again: %v", info.Name, err)
			}
		}
	})
}
