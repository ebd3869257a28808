package web

import (
	"bufio"
	"context"
	"encoding/csv"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/check"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/console"
	"github.com/waymark/waymark/web/internal/console/preview"
	"github.com/waymark/waymark/web/internal/testsite"
)

const (
	hoursURL     = "https://www.example.de/besucher/zeiten.html"
	visitorsTree = "/content/acme/de/visitors"
)

// expect saves a check that a URL reaches a page.
func (s *site) expect(url, page string) {
	s.t.Helper()
	c := check.Check{URL: url, Expect: page}
	s.change(store.Set{Path: c.Path(), Props: c.Props()})
}

var confirmBox = regexp.MustCompile(`name="confirm" value="(\w+)"`)

// tick returns what the confirmation's box sends.
func (r reply) tick() string {
	r.t.Helper()
	box := confirmBox.FindStringSubmatch(r.body)
	if box == nil {
		r.t.Fatalf("%s asks for no confirmation:\n%s", r.request, r.text())
	}
	return box[1]
}

func (s *site) wantForced() {
	s.t.Helper()
	if revision, err := s.store.Revision(s.revision()); err != nil || !revision.Forced {
		s.t.Errorf("the history has %+v, %v; want a confirmed revision", revision, err)
	}
}

func TestARuleShowsItsImpactAsItIsTyped(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	site.expect(hoursURL, hoursPage)
	admin := site.as("admin")
	admin.live(http.MethodPost, "/hosts/preview", admin.get(editGerman).typed("tree", visitorsTree, "try", "/zeiten.html")).wantText(
		"every page compared", "1 check fails", "Environments affected: default",
		"After www.example.de/besucher/zeiten.html Opening hours Not found Check fails www.example.de/besucher.html",
		"Found Opening hours", "Without this change: Not found", "How it gets there with this change",
	)
}

func TestAConfirmationHoldsOnlyForWhatWasShown(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	site.expect(hoursURL, hoursPage)
	admin := site.as("admin")
	stopped := admin.post("/hosts/edit", admin.get(editGerman).typed("tree", visitorsTree, "why", "Mine")).
		wantStatus(http.StatusConflict).wantText("needs your confirmation", "This change fails 1 check.")
	if form := stopped.typed(); form.Get("tree") != visitorsTree || form.Get("why") != "Mine" || form.Has("confirm") {
		t.Errorf("the form came back as %v", form)
	}

	site.expect("https://www.example.de/jobs.html", jobsPage)
	again := admin.post("/hosts/edit", stopped.ticked()).wantStatus(http.StatusConflict).wantText("fails 2 checks")
	site.wantEnd(hoursURL, hoursPage)

	admin.post("/hosts/edit", again.ticked()).follow()
	site.wantEnd(hoursURL, "")
	site.wantForced()
}

func TestOnlyAnAdminConfirmsAPageEdit(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	site.expect(hoursURL, hoursPage)
	before := site.revision()
	rename := func(user string, ticks ...string) reply {
		c := site.as(user)
		action, fields := c.get(pageAt("/pages", hoursPage)).pageFields(append(ticks, "alias-0", "offen")...)
		fields.Del("alias-0-keep")
		return c.post(action, fields)
	}
	asked := rename("admin").wantStatus(http.StatusConflict).wantNoText("Somebody else")
	ticks := []string{"confirm", asked.tick(), "confirm-broken", asked.breakageTick()}
	refusal := rename("author", ticks...).wantStatus(http.StatusConflict).wantText("Only an admin can save it",
		"Check fails moves to www.example.de/besucher/offen.html").wantNoText("Save it anyway")
	if _, fields := refusal.pageFields(); fields.Get("alias-0") != "offen" {
		t.Errorf("the typing is lost: %v", fields)
	}
	site.wantRevision(before)
	rename("admin", ticks...).follow()
	site.wantForced()
}

func TestEnterDoesNotSaveAPageWhileAURLIsTried(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	before := site.revision()
	site.as("author").get(pageAt("/pages", jobsPage)).submitPage("alias-0", "stellen", "try", "/stellen.html", "enter", "").
		wantStatus(http.StatusOK).wantText("1 link changes", "Without this change: Not found")
	site.wantRevision(before)
}

func TestANewErrorNeedsConfirming(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	admin := site.as("admin")
	form := admin.get("/hosts/edit?path=/etc/map/https/example.com.443").typed("redirect", "https://example.com/")
	admin.post("/hosts/edit", form).wantStatus(http.StatusConflict).wantText("Problems that appear", "redirect-loop", "adds 1 error")
}

func TestAnImportShowsItsImpactAndNeedsConfirming(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	site.expect("https://www.example.de/jobs.html", jobsPage)
	admin, before := site.as("admin"), site.revision()
	file := chosen{"file", "map.json", `{"etc": {"map": {"https": {"www.example.de.443": {"sling:internalRedirect": "` + visitorsTree + `"}}}}}`}
	shown := admin.upload("", file).settled().wantText("If you save this", "Not found Check fails")
	id := applyButton.FindStringSubmatch(shown.body)[1]
	admin.post("/transfer/impact?job="+id, url.Values{"rows": {"1"}}).wantText("Everything that would change", "Link to Opening hours")
	admin.live(http.MethodPost, "/transfer/impact?job="+id, url.Values{"try": {"www.example.de/zeiten.html"}}).wantText("Found Opening hours")
	site.as("author").post("/transfer/impact?job="+id, url.Values{"rows": {"csv"}}).wantStatus(http.StatusNotFound)

	stopped := shown.apply("").settled().wantText("Nothing was saved")
	site.wantRevision(before)
	stopped.apply("?confirm=" + stopped.tick() + "&confirm-broken=" + stopped.breakageTick()).settled().wantText("Saved as revision")
	site.wantForced()
}

// reordering returns the address of a preview: that of a swap which changes every German link.
func (s *site) reordering() string {
	s.t.Helper()
	s.change(testsite.Set("/etc/map/https/www.example.at.443", resolver.PropInternalRedirect, "/content/acme/de"))
	return s.as("admin").post("/hosts/order", url.Values{"path": {germanHost}, "after": {"www.example.at.443"}}).wantStatus(http.StatusSeeOther).location()
}

func TestAPreviewPageSavesOnlyWhenSaveIsPressed(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	admin, href := site.as("admin"), site.reordering()
	before := site.revision()
	proposed := admin.get(href).wantText("links change", "www.example.de/jobs.html www.example.at/jobs.html")
	admin.live(http.MethodPost, href, proposed.typed("try", "www.example.at/jobs.html")).wantText("Found")
	for _, button := range [][]string{{"preview", ""}, {"rows", "1"}, {"rows", "csv"}} {
		admin.post(href, proposed.typed(button...)).wantStatus(http.StatusOK).wantText("www.example.at/jobs.html")
	}
	site.wantRevision(before)

	admin.post(href, proposed.typed("why", "Austria first")).follow().wantText("Moved")
	if revision, err := site.store.Revision(before + 1); err != nil || revision.Message != "Austria first" || revision.Forced {
		t.Errorf("the history has %+v, %v", revision, err)
	}
}

func TestAHarmlessReorderingIsSavedAtOnce(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	before := site.revision()
	site.as("admin").post("/hosts/order", url.Values{"path": {germanHost}, "after": {"www.example.com.443"}}).follow().wantText("Moved")
	site.wantRevision(before + 1)
}

func TestTheFullPreviewIsPagedAndDownloaded(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	var pages []store.Op
	for i := range 200 {
		pages = append(pages, testsite.Set(fmt.Sprintf("/content/acme/de/p%03d", i), "jcr:title", "=1+1"))
	}
	site.change(pages...)
	admin := site.as("admin")
	first := admin.post("/hosts/preview", admin.get(editGerman).typed("tree", visitorsTree, "rows", "1")).wantText("1–200 of", "p000.html")
	if !strings.Contains(first.body, `max="100" value="100"`) {
		t.Error("the page shows no progress")
	}
	admin.post("/hosts/preview", first.typed("rows", "2")).wantText("201–400 of", "p199.html").wantNoText("www.example.de/p000.html =1+1 Not found")
	admin.post("/hosts/preview", first.typed("rows", "999")).wantText("401–")

	file := admin.post("/hosts/preview", first.typed("rows", "csv"))
	rows, err := csv.NewReader(strings.NewReader(file.body)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	first.wantText(fmt.Sprintf("1–200 of %d", len(rows)-1))
	want := []string{"broken", "default", "https://www.example.de/p000.html", "'=1+1"}
	if !slices.ContainsFunc(rows, func(row []string) bool { return slices.Equal(row[:len(want)], want) }) {
		t.Errorf("no row begins %q: %q", want, rows[:10])
	}
}

func TestAPreviewOutOfTimeSaysSoAndStillGuardsTheSave(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	site.expect(hoursURL, hoursPage)
	site.previewer().Timeout = 0
	admin := site.as("admin")
	form := admin.get(editGerman).typed("tree", visitorsTree)
	admin.live(http.MethodPost, "/hosts/preview", form).wantStatus(http.StatusOK).
		wantText("This preview is partial", "Compare everything", "1 check fails").wantNoText("every page compared", "keeps leading")
	stopped := admin.post("/hosts/edit", form).wantStatus(http.StatusConflict).wantText("Save it anyway")
	admin.post("/hosts/preview", stopped.typed("rows", "1")).wantText("every page compared", "Check fails").wantNoText("partial")
}

func TestTheFullPreviewBeginsAtOnceAndEndsWithItsRequest(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	ended := make(chan struct{})
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		defer close(ended)
		_ = site.previewer().ShowFullOf(site.consoleRequest(w, r), func() (preview.DryRun, error) {
			<-r.Context().Done()
			return preview.DryRun{}, context.Cause(r.Context())
		})
	}))
	defer server.Close()
	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, server.URL, nil)
	if err != nil {
		t.Fatal(err)
	}
	response, err := server.Client().Do(request)
	if err != nil {
		t.Fatal(err)
	}
	for page, tag := bufio.NewReader(response.Body), ""; !strings.Contains(tag, "<progress"); {
		if tag, err = page.ReadString('>'); err != nil {
			t.Fatalf("no progress bar came: %v", err)
		}
	}
	_ = response.Body.Close() // That abandons the request.
	<-ended
}

func TestAPreviewPageDoesNotWaitForALongDryRunButItsSaveDoes(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	site.expect(hoursURL, hoursPage)
	site.previewer().Timeout = 0
	admin, href := site.as("admin"), pageAt("/pages/delete", hoursPage)
	proposed := admin.get(href).wantStatus(http.StatusOK).wantText("This preview is partial", "Compare everything", "1 check fails").wantNoText("Save it anyway")
	stopped := admin.post(href, proposed.typed()).wantStatus(http.StatusConflict)
	admin.post(href, stopped.ticked()).follow()
	site.wantForced()
}

func TestAPanicInTheFullPreviewDoesNotEndTheProcess(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	site.handle("/panics", func(r *console.Request) error {
		return site.previewer().ShowFullOf(r, func() (preview.DryRun, error) { panic("private detail") })
	})
	site.as("viewer").get("/panics").wantText("could not finish the comparison").wantNoText("private detail")
}

func TestAURLIsTriedWithItsHeaders(t *testing.T) {
	t.Parallel()
	admin := newSite(t).as("admin")
	try := func(headers string) reply {
		return admin.live(http.MethodPost, "/hosts/preview", admin.get("/hosts/new").typed(
			"url", "www.example.at", "do", "language", "value-0", "de", "to-0", "/content/acme/de", "otherwise", "/content/acme/en",
			"try", "www.example.at/besucher.html", "try-headers", headers))
	}
	try("").wantNoText("Found Besucher")
	try("Accept-Language: de").wantText("Found Besucher")
	try("no colon").wantText("no colon").wantNoText("How it gets there")
}

// A writeMeter notes the largest piece in which a response is written.
type writeMeter struct {
	*httptest.ResponseRecorder
	largest int
}

func (m *writeMeter) Write(p []byte) (int, error) {
	m.largest = max(m.largest, len(p))
	return m.ResponseRecorder.Write(p)
}

func TestTheImpactCSVIsSentInPieces(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	var pages []store.Op
	for i := range 500 {
		pages = append(pages, testsite.Set(fmt.Sprintf("%s/p%03d", jobsPage, i)))
	}
	site.change(pages...)
	r := newRequest(http.MethodPost, pageAt("/pages/delete", jobsPage), url.Values{"rows": {"csv"}})
	r.AddCookie(site.as("admin").jar.Cookies(r.URL)[0])
	w := &writeMeter{ResponseRecorder: httptest.NewRecorder()}
	site.server.ServeHTTP(w, r)

	size := w.Body.Len()
	if !strings.Contains(w.Body.String(), "/jobs/p499.html") || w.Header().Get("Content-Length") != strconv.Itoa(size) {
		t.Fatalf("got status %d, the headers %v and %d bytes, want the whole file", w.Code, w.Header(), size)
	}
	if w.largest > size/4 {
		t.Errorf("%d of the file's %d bytes were written at once", w.largest, size)
	}
}

func TestARowShowsAChangedSelector(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	const rule = germanHost + "/sitemap"
	site.change(testsite.Set(rule, resolver.PropMatch, `sitemap\.xml`, resolver.PropInternalRedirect, jobsPage+".sitemap.xml"))
	site.as("admin").get(pageAt("/pages/properties/review", rule)+
		"&was=sling:internalRedirect&name=sling:internalRedirect&type=String&value="+jobsPage+".sitemp.xml").
		wantText(jobsPage+" + .sitemap.xml", jobsPage+" + .sitemp.xml")
}
