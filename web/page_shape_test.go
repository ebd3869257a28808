package web

import (
	"net/http"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/testsite"
)

func TestAdminCreatesMovesAndDeletesPages(t *testing.T) {
	site := newSite(t)
	admin := site.as("admin")
	admin.get(pageAt("/pages/new", hoursPage)).submitPage("title", "Summer sale!").follow().wantText("Summer sale!", "created")
	site.wantOpens("https://www.example.de/besucher/zeiten/summer-sale.html", hoursPage+"/summer-sale")

	admin.get(pageAt("/pages/move", hoursPage)).submitPage("parent", jobsPage+"/", "name", "shifts").follow().saveReview().follow().wantText("moved")
	site.wantOpens("https://www.example.de/jobs/zeiten/summer-sale.html", jobsPage+"/shifts/summer-sale")

	before := site.revision()
	question := admin.get(pageAt("/pages/delete", jobsPage+"/shifts")).wantText("the 1 page below it", "1 alias and 0 vanity paths",
		"What points at it", "https://www.example.de/besucher/zeiten")
	site.wantNothingSavedSince(before)
	question.saveReview().follow().wantText("deleted")
	site.wantOpens("https://www.example.de/jobs/shifts.html", "")
}

func TestAdminChangesATitle(t *testing.T) {
	site := newSite(t)
	admin := site.as("admin")
	stale := admin.get(pageAt("/pages/move", hoursPage)).wantPageField("title", "Opening hours")
	admin.get(pageAt("/pages/move", hoursPage)).submitPage("title", "When to come").follow().wantText("When to come", "The title was changed.")
	site.wantOpens("https://www.example.de/besucher/zeiten.html", hoursPage)
	stale.submitPage("title", "Times").wantStatus(http.StatusConflict).wantText(", admin changed").wantPageField("title", "Times")
	admin.get(pageAt("/pages/move", hoursPage)).submitPage("title", "Shifts", "name", "shifts").follow().saveReview().follow().wantText("Shifts", "moved")
}

func TestBadPlacesForAPage(t *testing.T) {
	site := newSite(t)
	before, admin := site.revision(), site.as("admin")
	for _, tc := range []struct{ view, path, field, text, want string }{
		{"/pages/new", "/content/acme/de", "name", "", "Give the page a name"},
		{"/pages/new", "/content/acme/de", "name", "jobs", "already"},
		{"/pages/new", "/content/acme/de", "name", "besucher", "as an alias"},
		{"/pages/new", "/content/acme/de", "name", "a/b", `cannot hold "/"`},
		{"/pages/new", "/content/acme/de", "name", "..", "as a name"},
		{"/pages/new", "/content/acme/de", "name", "jcr:content", "own content"},
		{"/pages/move", jobsPage, "parent", "/nowhere", "no page at this path"},
		{"/pages/move", jobsPage, "parent", jobsPage, "below itself"},
		{"/pages/move", jobsPage, "parent", "/etc/map/https", "rules and settings"},
		{"/pages/move", jobsPage, "name", "visitors", "already"},
	} {
		admin.get(pageAt(tc.view, tc.path)).submitPage(tc.field, tc.text).
			wantStatus(http.StatusUnprocessableEntity).wantText(tc.want).wantPageField(tc.field, tc.text)
	}
	for _, path := range []string{"/", "/etc", "/etc/map/https", "/conf"} {
		admin.post(pageAt("/pages/delete", path), nil).wantStatus(http.StatusUnprocessableEntity)
	}
	site.wantNothingSavedSince(before)
}

func TestDeleteAsksAgainIfMoreWouldGo(t *testing.T) {
	site := newSite(t)
	question := site.as("admin").get(pageAt("/pages/delete", jobsPage)).wantNoText("below it from")
	site.change(store.Set{Path: jobsPage + "/new"})
	before := site.revision()
	question = question.saveReview().wantStatus(http.StatusConflict).wantText("the 1 page below it")
	site.wantNothingSavedSince(before)
	question.saveReview().follow().wantText("deleted")
}

// saveReview presses Save on a review, whose form posts to its own address.
func (r reply) saveReview() reply {
	r.t.Helper()
	_, address, _ := strings.Cut(r.request, " /")
	return r.client.post("/"+address, r.typed())
}

func TestAMoveKeepsOldURLsUnlessToldNotTo(t *testing.T) {
	const old = "https://www.example.de/besucher/zeiten.html"
	for keep, want := range map[string]string{"on": "/content/acme/en/guests/hours", "": ""} {
		site := newSite(t)
		before := site.revision()
		review := site.as("admin").get(pageAt("/pages/move", "/content/acme/de/visitors")).wantPageField("keep", "on").
			submitPage("parent", "/content/acme/en", "name", "guests", "keep", keep).follow()
		site.wantNothingSavedSince(before)
		review.saveReview().follow().wantText("moved")
		site.wantEnd(old, want)
	}
}

func TestANewPageTakesItsAddressBackAfterAReview(t *testing.T) {
	site := newSite(t)
	admin := site.as("admin")
	admin.get(pageAt("/pages/move", jobsPage)).submitPage("name", "careers").follow().saveReview().follow()
	before := site.revision()
	review := admin.get(pageAt("/pages/new", "/content/acme/de")).submitPage("title", "Jobs").follow().wantText("No longer redirected")
	site.wantNothingSavedSince(before)
	review.saveReview().follow().wantText("created")
	site.wantOpens("https://www.example.de/jobs.html", jobsPage)
}

func TestDeletingAHostSaysWhatGoesAndWhatPointsAtIt(t *testing.T) {
	site := newSite(t)
	const plain = "/etc/map/http/www.example.de.80"
	site.change(testsite.Set(plain, resolver.PropRedirect, "https://www.example.de/"))
	admin := site.as("admin")
	admin.get("/hosts/delete?http=keep&path=" + germanHost).wantText("Its http redirect stays")
	review := admin.get("/hosts/delete?path="+germanHost).wantText("Serves pages from /content/acme/de", "Its http redirect goes too")
	site.change(testsite.Set(germanHost+"/sale", resolver.PropMatch, "sale$", resolver.PropRedirect, "/jobs.html"))

	again := review.saveReview().wantStatus(http.StatusConflict).wantText("With 1 rule below it", "https://www.example.de/sale")
	site.wantEnd("https://www.example.de/jobs.html", jobsPage)
	again.saveReview().follow().wantText("is deleted").wantNoText("www.example.de/ Redirects", "/content/acme/de")
	site.wantEnd("https://www.example.de/jobs.html", "")
	admin.get(editGerman).wantStatus(http.StatusNotFound)
	admin.get("/hosts/edit?path=" + plain).wantStatus(http.StatusNotFound)
}
