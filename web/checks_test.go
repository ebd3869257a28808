package web

import (
	"bytes"
	"html"
	"io"
	"mime/multipart"
	"net/http"
	"net/http/httptest"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/check"
	"github.com/waymark/waymark/store"
)

// The limits and sizes that the sections promise.
const (
	checksPerPage     = 50
	maxUploadedChecks = 10_000
	maxCheckFileBytes = 8 << 20
	maxTried          = 1000
)

// pressCheckButton posts what the first button with this label holds.
func (c *client) pressCheckButton(page reply, label string) reply {
	c.site.t.Helper()
	found := regexp.MustCompile(`name="checks" value="([^"]*)"[^>]*>` + label + `<`).FindStringSubmatch(page.body)
	if found == nil {
		c.site.t.Fatalf("no button %q in %s", label, page.text())
	}
	return c.post("/checks/save", url.Values{"checks": {html.UnescapeString(found[1])}}).wantStatus(http.StatusSeeOther).follow()
}

func (c *client) uploadChecks(content string) reply {
	c.site.t.Helper()
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	part, err := form.CreateFormFile("file", "mine.csv")
	if err == nil {
		_, err = io.WriteString(part, content)
	}
	if err != nil || form.Close() != nil {
		c.site.t.Fatal("the form cannot be written", err)
	}
	r := httptest.NewRequest(http.MethodPost, consoleOrigin+"/checks/upload", &body)
	r.Header.Set("Content-Type", form.FormDataContentType())
	return c.send(r)
}

func TestEachResultCanBeSavedAsACheck(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	admin := site.as("admin")
	for _, c := range []struct{ query, button, want string }{
		{"url=WWW.example.de/besucher.html", "Save as a check", "https://www.example.de/besucher.html in default reaches /content/acme/de/visitors"},
		{"url=www.example.de/besucher.html", "Save the link as a check", "has the link https://www.example.de/besucher.html"},
		{"url=example.com/about.html&env=prod.publish", "Save as a check", "in prod.publish redirects (302) to https://www.example.com/about.html"},
		{"url=" + url.QueryEscape("www.example.de/a%25 ü?q=<b>"), "Save as a check", "is not found"},
		{"url=/content/acme/de/jobs&from=https://www.example.de", "Save as a check", "has the link /jobs on https://www.example.de"},
	} {
		site.as("author").get("/?" + c.query).wantNoText(c.button)
		admin.pressCheckButton(admin.get("/?"+c.query), c.button).wantText("Saved the check that", c.want, ": 0 failing")
		admin.get("/?" + c.query).wantText("Saved as a check").wantNoText(c.button)
	}
	site.as("viewer").get("/checks").wantText("5 checks").wantNoText("Delete", "Add a check")
}

func TestFailingCheckIsAcceptedOrDeleted(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	admin := site.as("admin")
	admin.get("/checks").wantText("No checks yet")
	const address = "https://www.example.de/besucher.html"
	admin.post("/checks/add", url.Values{"address": {address}}).follow().wantText("Passes")
	read := strconv.FormatUint(site.revision(), 10)
	site.change(store.Delete{Path: "/content/acme/de/visitors"})
	page := admin.get("/checks").wantText("1 failing", "Instead, it is not found")
	admin.pressCheckButton(page, "Accept the new result").wantText("1 check: 0 failing")

	node := check.Check{URL: address}.Path()
	admin.post("/checks/delete", url.Values{"node": {node}, "base": {read}}).wantStatus(http.StatusConflict)
	admin.post("/checks/delete", url.Values{"node": {"/content/acme"}}).wantStatus(http.StatusNotFound)
	admin.post("/checks/delete", url.Values{"node": {node}}).follow().wantText("No checks yet")
}

func TestInvalidChecksAreRefused(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	admin, before := site.as("admin"), site.revision()
	for want, form := range map[string]url.Values{
		"give a URL":            {},
		"no page has this path": {"address": {"/besucher.html"}},
		"is a number":           {"address": {"www.example.de"}, "status": {"moved"}},
		"neither 200":           {"address": {"www.example.de"}, "status": {"500"}},
		"a link has no status":  {"address": {"/content/acme/de"}, "status": {"200"}},
	} {
		admin.post("/checks/add", form).wantStatus(http.StatusUnprocessableEntity).wantText(want)
	}
	admin.uploadChecks("/a,missing\n/b\n").wantStatus(http.StatusUnprocessableEntity).wantText("mine.csv: line 2", "Nothing was saved")
	admin.uploadChecks("url,expect,env\n/a,missing,qa\n").wantStatus(http.StatusUnprocessableEntity).wantText(`"qa"`)
	admin.uploadChecks(strings.Repeat("/a,missing\n", maxUploadedChecks+1)).wantStatus(http.StatusRequestEntityTooLarge)
	admin.uploadChecks(strings.Repeat("x", maxCheckFileBytes)).wantStatus(http.StatusRequestEntityTooLarge)
	if site.revision() != before {
		t.Error("a refusal saved something")
	}
}

func TestChecksArePagedFailingFirstAndSurviveADownload(t *testing.T) {
	t.Parallel()
	admin := newSite(t).as("admin")
	file := "Launch\nurl;expect;page;env\n;https://www.example.de/jobs;/content/acme/de/jobs;publish.prod\n"
	for i := range checksPerPage {
		file += "/gone" + strconv.Itoa(i) + ";missing\n"
	}
	admin.uploadChecks(file+"/last;=1+1\n").follow().wantText("Saved 52 checks. Line 1: Skipped", "1 failing, 51 passing", "/last").wantNoText("/gone49")
	admin.get("/checks?page=2").wantText("/gone49").wantNoText("/last")

	download, other := admin.get("/checks/download").body, newSite(t).as("admin")
	other.uploadChecks(download).wantStatus(http.StatusSeeOther)
	if again := other.get("/checks/download").body; again != download || !strings.Contains(download, "/last,'=1+1,,,default") {
		t.Errorf("got\n%s\nand then\n%s", download, again)
	}
}

func TestManyURLsGiveATable(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	site.change(store.Set{Path: "/etc/map/https/loop.test.443", Props: resolver.Props{}.With(resolver.PropRedirect, resolver.Text("https://loop.test"))})
	admin := site.as("admin")
	entries := []string{"www.example.de/besucher.html", "https://example.com/about.html", "https://loop.test/", "https://a:b/", "/content/acme/de/jobs", "https://www.example.de/besucher.html"}
	for _, separator := range []string{"\r\n", " "} {
		page := admin.post("/", url.Values{"url": {strings.Join(entries, separator)}}).follow()
		page.wantText("6 addresses", "Found /content/acme/de/visitors", "and then to /content/acme/en/about", "in a loop", "is not a number", "Path https://www.example.de/jobs")
		admin.pressCheckButton(page, "Save as 3 checks").wantText("3 checks: 0 failing")
	}

	var full string
	for i := range maxTried {
		full += "https://www.example.de/products/" + strconv.Itoa(i) + ".html\n"
	}
	before := site.revision()
	admin.pressCheckButton(admin.post("/", url.Values{"url": {full}}), "Save as 1000 checks").wantText("1003 passing")
	if got := site.revision() - before; got != 1 {
		t.Errorf("saving took %d revisions", got)
	}
	admin.post("/", url.Values{"url": {full + "/more"}}).wantStatus(http.StatusRequestEntityTooLarge).wantText("the limit is 1000", "/more")
}
