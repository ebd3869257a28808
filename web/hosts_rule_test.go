package web

import (
	"html"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/testsite"
)

const (
	germanHost = "/etc/map/https/www.example.de.443"
	editGerman = "/hosts/edit?path=" + germanHost
)

var (
	ruleInput    = regexp.MustCompile(`<input [^>]*>`)
	ruleTextArea = regexp.MustCompile(`(?s)<textarea [^>]*name="([^"]*)"[^>]*>(.*?)</textarea>`)
	ruleSelect   = regexp.MustCompile(`(?s)<select [^>]*name="([^"]*)".*?value="([^"]*)" selected`)
	ruleAttr     = regexp.MustCompile(` (name|value|type)="([^"]*)"`)
)

// typed returns what a browser would post from the page, once the given fields are filled in.
func (r reply) typed(pairs ...string) url.Values {
	form := url.Values{}
	for _, input := range ruleInput.FindAllString(r.body, -1) {
		attrs := map[string]string{}
		for _, attr := range ruleAttr.FindAllStringSubmatch(input, -1) {
			attrs[attr[1]] = html.UnescapeString(attr[2])
		}
		if attrs["type"] != "checkbox" {
			form.Set(attrs["name"], attrs["value"])
		} else if strings.Contains(input, " checked") {
			form.Set(attrs["name"], "on")
		}
	}
	for _, control := range slices.Concat(ruleTextArea.FindAllStringSubmatch(r.body, -1), ruleSelect.FindAllStringSubmatch(r.body, -1)) {
		form.Set(control[1], strings.ReplaceAll(html.UnescapeString(control[2]), "\n", "\r\n"))
	}
	for pair := range slices.Chunk(pairs, 2) {
		form.Set(pair[0], pair[1])
	}
	return form
}

// wantEnd checks the page at which a browser ends up from a URL.
func (s *site) wantEnd(url, page string) {
	s.t.Helper()
	r, err := s.store.State().Snapshot.Resolver("")
	req, parseErr := resolver.ParseRequest(url)
	if err != nil || parseErr != nil {
		s.t.Fatal(err, parseErr)
	}
	if end := r.Follow(req).Last().Result; end.Kind != resolver.Found && page != "" || end.Kind == resolver.Found && end.Path != page {
		s.t.Errorf("%s ends at %+v, want %q", url, end, page)
	}
}

func TestAddingAHostAndARuleBelowIt(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	admin := site.as("admin")
	admin.post("/hosts/edit", admin.get("/hosts/new").typed("url", "www.example.at", "tree", "/content/acme/de", "why", "Austria opens")).
		follow().wantText("is saved", "https://www.example.at", "Serves pages from /content/acme/de")
	site.wantEnd("http://www.example.at/besucher.html", "/content/acme/de/visitors")
	if revision, err := site.store.Revision(site.revision()); err != nil || revision.Message != "Austria opens" || revision.Author != "admin" {
		t.Errorf("the history has %+v, %v", revision, err)
	}

	form := admin.get("/hosts/new?host=" + germanHost).typed()
	form.Set("url", form.Get("url")+"karriere")
	form.Set("target", "/jobs.html")
	admin.post("/hosts/edit", form).follow().wantText("/karriere Redirects to /jobs.html 301")
	site.wantEnd("https://www.example.de/karriere", "/content/acme/de/jobs")
}

func TestSavingAnUneditedRuleChangesNothing(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	site.change(
		testsite.Set(germanHost+"/odd", resolver.PropMatch, ` "<b>(\d+)`, resolver.PropRedirect, "/a\n&b"),
		store.Set{Path: germanHost + "/docs", Props: resolver.Props{}.With(resolver.PropInternalRedirect, resolver.Texts("/a/", "/b", "/c"))},
	)
	admin, revision := site.as("admin"), site.revision()
	for path := range site.store.State().Snapshot.Tree().Walk("/etc/map/https") {
		admin.post("/hosts/edit", admin.get("/hosts/edit?path="+path).typed()).follow().wantText("Nothing was changed")
	}
	if site.revision() != revision {
		t.Error("a revision was made")
	}
}

func TestARefusedRuleKeepsItsTypingAndSaysWhy(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	admin, revision := site.as("admin"), site.revision()
	refusal := admin.post("/hosts/edit", admin.get("/hosts/new").typed("url", "www.example.de", "tree", "/content/acme/en", "why", "Mine")).
		wantStatus(http.StatusUnprocessableEntity).wantText("there is a rule for https://www.example.de/ already Open that rule")
	if form := refusal.typed(); form.Get("tree") != "/content/acme/en" || form.Get("why") != "Mine" || !strings.Contains(refusal.body, url.QueryEscape(germanHost)) {
		t.Errorf("the typing or the link is lost: %v", form)
	}
	admin.post("/hosts/edit", admin.get("/hosts/new").typed()).wantStatus(http.StatusUnprocessableEntity).wantText("enter a URL", "enter a repository path")
	if site.revision() != revision {
		t.Error("a revision was made")
	}
}

func TestThePreviewIsADryRun(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	admin, revision := site.as("admin"), site.revision()
	editor := admin.get(editGerman).wantText("no changes yet")
	form := editor.typed("tree", "/content/acme/en", "try", "/about.html")
	for _, preview := range []reply{admin.live(http.MethodPost, "/hosts/preview", form), admin.post("/hosts/preview", form)} {
		preview.wantStatus(http.StatusOK).wantText("nothing is live yet", "Found About us /content/acme/en/about",
			"Without this change: Not found", "^https/www.example.de.443/ /content/acme/en/")
	}
	admin.live(http.MethodPost, "/hosts/preview", editor.typed("match", "(www")).wantStatus(http.StatusOK).wantText("the pattern does not compile")
	admin.live(http.MethodPost, "/hosts/preview", admin.get("/hosts/new").typed("url", "a.example")).wantNoText("enter a repository path")
	if site.revision() != revision {
		t.Error("a revision was made")
	}
}

func TestAStaleRuleShowsBothVersions(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	admin := site.as("admin")
	form := admin.get(editGerman).typed("tree", "/content/acme/en")
	admin.postBreaking("/hosts/edit", admin.get(editGerman).typed("tree", "/content/acme/de/visitors")).follow()

	previewed := admin.post("/hosts/preview", form).typed()
	conflict := admin.post("/hosts/edit", previewed).wantStatus(http.StatusConflict).
		wantText("changed by admin", "sling:internalRedirect /content/acme/de/visitors /content/acme/en")
	site.wantEnd("https://www.example.de/zeiten.html", "/content/acme/de/visitors/hours")

	admin.post("/hosts/edit", conflict.ticked()).follow()
	site.wantEnd("https://www.example.de/about.html", "/content/acme/en/about")
}

func TestARuleDeletedMeanwhileCanBeSavedAgain(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	admin := site.as("admin")
	form := admin.get(editGerman).typed("tree", "/content/acme/en")
	site.change(store.Delete{Path: germanHost})
	conflict := admin.post("/hosts/edit", form).wantStatus(http.StatusConflict).wantText("moved or deleted")
	admin.post("/hosts/edit", conflict.typed()).follow()
	site.wantEnd("https://www.example.de/about.html", "/content/acme/en/about")
}

func TestRulePagesReachOnlyTheMapTree(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	admin, revision := site.as("admin"), site.revision()
	for _, path := range []string{"/content/acme/de", "/etc/map", "/etc/map/../../content", "/etc/map/", ""} {
		admin.post("/hosts/delete", url.Values{"path": {path}}).wantStatus(http.StatusNotFound)
		admin.post("/hosts/order", url.Values{"path": {path}, "after": {"en"}}).wantStatus(http.StatusNotFound)
		if saved := admin.post("/hosts/edit", admin.get(editGerman).typed("path", path, "redirect", "/x")); saved.status < http.StatusBadRequest {
			t.Errorf("saving to %q gives %d", path, saved.status)
		}
	}
	if site.revision() != revision {
		t.Error("a revision was made")
	}
}

func TestDeletingAHostSaysWhatGoesAndWhatPointsAtIt(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	const plain = "/etc/map/http/www.example.de.80"
	site.change(testsite.Set(plain, resolver.PropRedirect, "https://www.example.de/"))
	admin := site.as("admin")
	admin.get("/hosts/delete?http=keep&path=" + germanHost).wantText("Its http redirect stays")
	proposed := admin.get("/hosts/delete?path="+germanHost).wantText("Serves pages from /content/acme/de", "Its http redirect goes too")
	site.change(testsite.Set(germanHost+"/sale", resolver.PropMatch, "sale$", resolver.PropRedirect, "/jobs.html"))

	again := proposed.savePreview().wantStatus(http.StatusConflict).wantText("With 1 rule below it", "https://www.example.de/sale")
	site.wantEnd("https://www.example.de/jobs.html", jobsPage)
	again.savePreview().follow().wantText("is deleted").wantNoText("www.example.de/ Redirects", "/content/acme/de")
	site.wantEnd("https://www.example.de/jobs.html", "")
	admin.get(editGerman).wantStatus(http.StatusNotFound)
	admin.get("/hosts/edit?path=" + plain).wantStatus(http.StatusNotFound)
}
