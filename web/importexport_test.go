package web

import (
	"bytes"
	"io"
	"mime/multipart"
	"net/http"
	"net/http/httptest"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/check"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/store/format"
	"github.com/waymark/waymark/web/internal/testsite"
)

// A chosen file is one part of the upload form.
type chosen struct{ field, name, content string }

// upload posts files as a browser does, with a part for each empty chooser too.
func (c *client) upload(query string, files ...chosen) reply {
	c.site.t.Helper()
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	for _, file := range append(files, chosen{field: "tree"}) {
		part, err := form.CreateFormFile(file.field, file.name)
		if err == nil {
			_, err = io.WriteString(part, file.content)
		}
		if err != nil {
			c.site.t.Fatal(err)
		}
	}
	if err := form.Close(); err != nil {
		c.site.t.Fatal(err)
	}
	r := httptest.NewRequest(http.MethodPost, consoleOrigin+"/transfer/upload"+query, &body)
	r.Header.Set("Content-Type", form.FormDataContentType())
	return c.send(r)
}

// settled follows a redirect, and reloads for as long as the page shows progress.
func (r reply) settled() reply {
	r.t.Helper()
	for {
		if next := r.follow(); next.status != http.StatusAccepted {
			return next
		}
	}
}

var applyButton = regexp.MustCompile(`name="preview" value="(\w+)"`)

// apply presses a preview's Apply button, with the options in query.
func (r reply) apply(query string) reply {
	r.t.Helper()
	button := applyButton.FindStringSubmatch(r.body)
	if button == nil {
		r.t.Fatalf("%s offers no Apply:\n%s", r.request, r.text())
	}
	return r.client.post("/transfer/apply"+query, url.Values{"preview": {button[1]}})
}

func (s *site) wantRevision(want uint64) {
	s.t.Helper()
	if got := s.revision(); got != want {
		s.t.Fatalf("the store is at revision %d, want %d", got, want)
	}
}

func setAlias(path, alias string) store.Set {
	return store.Set{Path: path, Props: resolver.Props{}.With(resolver.PropAlias, resolver.Texts(alias))}
}

func newsPage() chosen {
	return chosen{"file", "news.json", `{"content": {"acme": {"de": {"news": {"sling:alias": "neues"}}}}}`}
}

func TestImportIsPreviewedAndThenSavedOnce(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	admin, before := site.as("admin"), site.revision()
	preview := admin.upload("", newsPage()).settled().wantText("Import news.json", "1 to add", "/content/acme/de/news")
	admin.get("/transfer").wantText("not applied yet")
	site.wantRevision(before)

	preview.apply("").settled().wantText("Saved as revision", "1 added", "https://www.example.de/neues.html in default Found")
	preview.apply("").settled().wantText("Saved as revision")
	site.wantRevision(before + 1)
	admin.get("/transfer").wantNoText("not applied yet")
}

func TestImportOfAFolderLargerThanAnyOtherForm(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	site.as("admin").upload("",
		chosen{"tree", "site/package.json", `{"scripts": {}}`},
		chosen{"tree", "site/jcr_root/content/acme/de/news.json", `{"sling:alias": "neues"}` + strings.Repeat(" ", maxFormBytes)},
	).settled().wantText("Import site", "1 to add", "/content/acme/de/news").apply("").settled()
	site.wantEnd("https://www.example.de/neues.html", "/content/acme/de/news")
}

func TestImportIsShownAgainUnlessItDoesWhatWasShown(t *testing.T) {
	t.Parallel()
	const again, replacing = "Nothing is saved yet: the site", "?at=/content/acme/de&mode=replace"
	site := newSite(t)
	admin := site.as("admin")
	preview := admin.upload("?at=/content/acme/de", chosen{"file", "de.json", `{"news": {}}`}).settled().wantText("0 to remove")

	before := site.revision()
	preview = preview.apply(replacing).settled().wantText(again, "To be removed", "/content/acme/de/jobs")
	site.wantRevision(before)

	site.change(setAlias("/content/acme/de/fresh", "frisch"))
	outdated := preview
	preview = preview.apply(replacing+"&confirm-broken="+preview.breakageTick()).settled().wantText(again, "/content/acme/de/fresh")
	outdated.apply(replacing).settled().wantText(again)
	site.wantRevision(before + 1)

	site.change(setAlias("/content/acme/en/elsewhere", "other"))
	preview.apply(replacing + "&confirm-broken=" + preview.breakageTick()).settled().wantText("Saved as revision")
	site.wantEnd("https://www.example.de/frisch.html", "")
}

func TestUploadsBelongToTheirUsers(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	admin, author, before := site.as("admin"), site.as("author"), site.revision()
	preview := admin.upload("", newsPage()).settled()
	author.get("/transfer/preview").wantStatus(http.StatusNotFound).wantText("no upload of yours")
	borrowed := preview
	borrowed.client = author
	borrowed.apply("").wantStatus(http.StatusNotFound)

	admin.post("/transfer/discard", nil).follow().wantText("discarded")
	preview.apply("").wantStatus(http.StatusNotFound).wantText("upload it again")
	site.wantRevision(before)
}

func TestImportSaysWhatIsWrong(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	admin := site.as("admin")
	admin.upload("").wantStatus(http.StatusUnprocessableEntity).wantText("holds no file", "Preview the import")
	admin.upload("", chosen{"file", "<b>.json", `{"a": }`}).settled().
		wantStatus(http.StatusUnprocessableEntity).wantText("<b>.json: line 1").wantNoText("Apply")
	site.as("author").upload("", newsPage()).settled().wantStatus(http.StatusForbidden).wantText("only an admin").wantNoText("Apply")
}

func TestTransferPageOffersWhatTheUserMayUse(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	site.as("admin").get("/transfer").wantText("Or a folder", "Up to 256 MiB")
	site.as("author").get("/transfer").wantText("your pages", "Up to 16 MiB").wantNoText("Or a folder")
	site.as("viewer").get("/transfer").wantText("Export").wantNoText("Preview the import")
}

func TestExportsAreOfTheChosenEnvironment(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	site.change(store.Set{Path: resolver.EnvironmentsPath + "/stage", Props: resolver.Props{}.With("resource.resolver.map.location", resolver.Text("/etc/map.stage"))})
	viewer := site.as("viewer")
	page := viewer.get("/transfer?env=stage")
	for _, info := range format.ExportFormats() {
		if href := "/transfer/download?env=stage&amp;format=" + string(info.Name); !strings.Contains(page.wantText(info.Description).body, href) {
			t.Errorf("the page has no link to %s", href)
		}
		var want strings.Builder
		r, err := site.store.State().Snapshot.Resolver("")
		if err != nil {
			t.Fatal(err)
		}
		notes, err := format.Export(&want, r, format.ExportOptions{Format: info.Name})
		if err != nil {
			t.Fatal(err)
		}
		file := viewer.get("/transfer/download?format=" + string(info.Name)).wantStatus(http.StatusOK)
		if file.body != want.String() || !strings.HasSuffix(file.header.Get("Content-Disposition"), info.FileName) {
			t.Errorf("%s is not the export, or has the headers %v", info.Name, file.header)
		}
		for _, note := range notes {
			viewer.get("/transfer/export?format=" + string(info.Name)).wantText(note.Message)
		}
	}
	viewer.get("/transfer/download?format=osgi&env=stage").wantText("/etc/map.stage")
	viewer.get("/transfer/download?format=pdf").wantStatus(http.StatusUnprocessableEntity).wantText("not an export format")
}

func TestAnEmptySiteLeadsToTheImport(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	site.change(store.Delete{Path: "/content"}, store.Delete{Path: "/etc"})
	if home := site.as("admin").get("/"); !strings.Contains(home.body, `href="/transfer">Import your site`) {
		t.Errorf("the home page says: %s", home.text())
	}
}

func TestImportFailsOnlyTheChecksThatWereConfirmed(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	expectMissing := func(url string) {
		c := check.Check{URL: url, Expect: check.Missing}
		site.change(store.Set{Path: c.Path(), Props: c.Props()})
	}
	const first, second = "https://www.example.de/neues.html", "https://www.example.de/news.html"
	expectMissing(first)
	preview := site.as("admin").upload("", newsPage()).settled().wantText(first, "Save it anyway")
	preview = preview.apply("").settled().wantText("needs an admin’s confirmation", first)

	expectMissing(second)
	before := site.revision()
	preview = preview.apply("?confirm="+preview.tick()).settled().wantText("Nothing is saved yet: the site", first, second)
	site.wantRevision(before)

	preview.apply("?confirm=" + preview.tick()).settled().wantText("Saved as revision")
	site.wantRevision(before + 1)
}

func TestAnEmptyStoreLeadsToAHostOrAnImport(t *testing.T) {
	t.Parallel()
	site := newEmptySite(t)
	if err := site.policy.SetUp("admin", testsite.Password); err != nil {
		t.Fatal(err)
	}
	admin := site.as("admin")
	for _, href := range []string{"/", "/hosts", "/pages"} {
		page := admin.get(href)
		admin.get(page.href("Add a host")).wantText("Requests to")
		admin.get(page.href("Import your site")).wantStatus(http.StatusOK)
	}
}
