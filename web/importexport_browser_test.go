package web

import (
	"archive/zip"
	"errors"
	"os"
	"path/filepath"
	"testing"
	"testing/fstest"

	"github.com/waymark/waymark/web/internal/browsertest"
)

// shopPackage has a host that only the environment "live" knows, and a pattern that FileVault spoils.
func shopPackage() fstest.MapFS {
	const root = `<jcr:root xmlns:jcr="http://www.jcp.org/jcr/1.0" xmlns:sling="http://sling.apache.org/jcr/sling/1.0" `
	files := fstest.MapFS{}
	for name, content := range map[string]string{
		"META-INF/vault/filter.xml": `<workspaceFilter version="1.0">
			<filter root="/etc/map.live"/><filter root="/content/shop"/><filter root="/apps/shop"/></workspaceFilter>`,
		"jcr_root/etc/map.live/https/.content.xml": root + `jcr:primaryType="sling:OrderedFolder">
			<shop.example.com.443 jcr:primaryType="sling:Mapping" sling:internalRedirect="/content/shop"/>
			<old jcr:primaryType="sling:Mapping" sling:match="old\.example\.com.443" sling:redirect="https://shop.example.com"/></jcr:root>`,
		"jcr_root/content/shop/.content.xml": root + `jcr:primaryType="nt:unstructured">
			<bicycles jcr:primaryType="nt:unstructured" sling:alias="bikes"/></jcr:root>`,
		"jcr_root/apps/shop/config.live/org.apache.sling.jcr.resource.internal.JcrResourceResolverFactoryImpl.cfg.json": `{
			"resource.resolver.map.location": "/etc/map.live"}`,
	} {
		files[name] = &fstest.MapFile{Data: []byte(content)}
	}
	return files
}

func writeZip(t *testing.T, name string, files fstest.MapFS) string {
	t.Helper()
	file, err := os.Create(filepath.Join(t.TempDir(), name))
	if err != nil {
		t.Fatal(err)
	}
	archive := zip.NewWriter(file)
	if err := errors.Join(archive.AddFS(files), archive.Close(), file.Close()); err != nil {
		t.Fatal(err)
	}
	return file.Name()
}

// openTransfer shows an admin the page "Import and export".
func openTransfer(t *testing.T) (*browsertest.Browser, *site) {
	t.Helper()
	b, site := browsertest.Start(t), newSite(t)
	b.Open(site.listen(anyLoopbackPort).URL + "/transfer")
	signIn(t, b, "admin")
	return b, site
}

func TestBrowserImportsAPackageAndTracesItsURL(t *testing.T) {
	t.Parallel()
	b, site := openTransfer(t)
	b.Click("Preview the import")
	b.See("the upload holds no file")
	b.Choose("file", writeZip(t, "shop.zip", shopPackage()))
	b.Screenshot("upload")

	before := site.revision()
	b.Follow("Preview the import")
	b.See("Import shop.zip", "/etc/map.live/https/shop.example.com.443", "https/.content.xml:2", "backslash")
	b.Screenshot("preview")
	site.wantRevision(before)

	b.Follow("Apply")
	b.See("Saved as revision", "in live")
	b.Screenshot("imported")
	site.wantRevision(before + 1)

	b.Follow("https://shop.example.com/bikes.html")
	b.See("Environment live", "Found", "/content/shop/bicycles")
}

func TestBrowserPicksTheColumnsOfAList(t *testing.T) {
	t.Parallel()
	b, site := openTransfer(t)
	list := filepath.Join(t.TempDir(), "old.csv")
	if err := os.WriteFile(list, []byte("Source,Target,Better\n/old,/a.html,/jobs.html\n/q?x=1&y=2,/b.html,/b.html\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	b.Choose("file", list)
	b.Follow("Preview the import")
	b.See("old.csv:3", "query")
	b.Await(`document.getElementsByName("column")[1].value = "skip", document.getElementsByName("column")[2].value = "target"`)
	b.Fill("Host for bare paths", "https://www.example.de")
	before := site.revision()
	b.Submit()
	b.See("Find the columns by their names")
	b.Screenshot("columns")
	site.wantRevision(before)
	b.Follow("Apply")
	b.See("https://www.example.de/old")
	site.wantEnd("https://www.example.de/old", "/content/acme/de/jobs")
}

func TestBrowserImportsAFolderWithoutItsBuildOutput(t *testing.T) {
	t.Parallel()
	b, _ := openTransfer(t)
	files, folder := shopPackage(), filepath.Join(t.TempDir(), "shop")
	files["target/huge.zip"] = &fstest.MapFile{}
	if err := errors.Join(os.CopyFS(folder, files), os.Truncate(filepath.Join(folder, "target/huge.zip"), 1<<30)); err != nil {
		t.Fatal(err)
	}
	b.Choose("tree", folder)
	b.Await(`document.getElementById("tree").files.length`)
	b.Follow("Preview the import")
	b.See("Import shop", "/content/shop/bicycles")
	b.Resize(400)
	b.Await("document.documentElement.scrollWidth <= innerWidth")
	b.Screenshot("preview on a phone")
}
