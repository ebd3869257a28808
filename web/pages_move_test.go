package web

import (
	"net/http"
	"strings"
	"testing"

	"github.com/waymark/waymark/store"
)

func TestAdminCreatesMovesAndDeletesPages(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	admin := site.as("admin")
	admin.get(pageAt("/pages/new", hoursPage)).submitPage("title", "Summer sale!").follow().wantText("Summer sale!", "created")
	site.wantOpens("https://www.example.de/besucher/zeiten/summer-sale.html", hoursPage+"/summer-sale")

	admin.get(pageAt("/pages/move", hoursPage)).submitPage("parent", jobsPage+"/", "name", "shifts").follow().savePreview().follow().wantText("moved")
	site.wantOpens("https://www.example.de/jobs/zeiten/summer-sale.html", jobsPage+"/shifts/summer-sale")

	before := site.revision()
	question := admin.get(pageAt("/pages/delete", jobsPage+"/shifts")).wantText("the 1 page below it", "1 alias and 0 vanity paths",
		"What points at it", "https://www.example.de/besucher/zeiten")
	site.wantNothingSavedSince(before)
	question.savePreview().follow().wantText("deleted")
	site.wantOpens("https://www.example.de/jobs/shifts.html", "")
}

func TestAdminChangesATitle(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	admin := site.as("admin")
	stale := admin.get(pageAt("/pages/move", hoursPage)).wantPageField("title", "Opening hours")
	admin.get(pageAt("/pages/move", hoursPage)).submitPage("title", "When to come").follow().wantText("When to come", "The title was changed.")
	site.wantOpens("https://www.example.de/besucher/zeiten.html", hoursPage)
	stale.submitPage("title", "Times").wantStatus(http.StatusConflict).wantText(", admin changed").wantPageField("title", "Times")
	admin.get(pageAt("/pages/move", hoursPage)).submitPage("title", "Shifts", "name", "shifts").follow().savePreview().follow().wantText("Shifts", "moved")
}

func TestBadPlacesForAPage(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	before, admin := site.revision(), site.as("admin")
	for _, tc := range []struct{ view, path, field, text, want string }{
		{"/pages/new", "/content/acme/de", "name", "", "give the page a name"},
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
	t.Parallel()
	site := newSite(t)
	question := site.as("admin").get(pageAt("/pages/delete", jobsPage)).wantNoText("below it from")
	site.change(store.Set{Path: jobsPage + "/new"})
	before := site.revision()
	question = question.savePreview().wantStatus(http.StatusConflict).wantText("the 1 page below it")
	site.wantNothingSavedSince(before)
	question.savePreview().follow().wantText("deleted")
}

// savePreview ticks the boxes and presses Save on a preview, whose form posts to its own address.
func (r reply) savePreview() reply {
	r.t.Helper()
	_, address, _ := strings.Cut(r.request, " /")
	return r.client.post("/"+address, r.ticked())
}

func TestAMoveKeepsOldURLsUnlessToldNotTo(t *testing.T) {
	t.Parallel()
	const old = "https://www.example.de/besucher/zeiten.html"
	for keep, want := range map[string]string{"on": "/content/acme/en/guests/hours", "": ""} {
		site := newSite(t)
		before := site.revision()
		proposed := site.as("admin").get(pageAt("/pages/move", "/content/acme/de/visitors")).wantPageField("keep", "on").
			submitPage("parent", "/content/acme/en", "name", "guests", "keep", keep).follow()
		site.wantNothingSavedSince(before)
		proposed.savePreview().follow().wantText("moved")
		site.wantEnd(old, want)
	}
}

func TestANewPageTakesItsAddressBackAfterAPreview(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	admin := site.as("admin")
	admin.get(pageAt("/pages/move", jobsPage)).submitPage("name", "careers").follow().savePreview().follow()
	before := site.revision()
	proposed := admin.get(pageAt("/pages/new", "/content/acme/de")).submitPage("title", "Jobs").follow().wantText("No longer redirected")
	site.wantNothingSavedSince(before)
	proposed.savePreview().follow().wantText("created")
	site.wantOpens("https://www.example.de/jobs.html", jobsPage)
}
