package web

import (
	"net/http"
	"testing"

	"github.com/waymark/waymark/store"
)

func TestAdminCreatesMovesAndDeletesPages(t *testing.T) {
	site := newSite(t)
	admin := site.as("admin")
	admin.get(pageAt("/pages/new", hoursPage)).submitPage("title", "Summer sale!").follow().wantText("Summer sale!", "created")
	site.wantOpens("https://www.example.de/besucher/zeiten/summer-sale.html", hoursPage+"/summer-sale")

	admin.get(pageAt("/pages/move", hoursPage)).submitPage("parent", jobsPage+"/", "name", "shifts").follow().wantText("moved")
	site.wantOpens("https://www.example.de/jobs/zeiten/summer-sale.html", jobsPage+"/shifts/summer-sale")

	before := site.revision()
	question := admin.get(pageAt("/pages/delete", jobsPage+"/shifts")).wantText("the 1 page below it", "1 alias and 0 vanity paths", "Delete 2 pages")
	site.wantNothingSavedSince(before)
	question.submitPage().follow().wantText("deleted")
	site.wantOpens("https://www.example.de/jobs/shifts.html", "")
}

func TestAdminChangesATitle(t *testing.T) {
	site := newSite(t)
	admin := site.as("admin")
	stale := admin.get(pageAt("/pages/move", hoursPage)).wantPageField("title", "Opening hours")
	admin.get(pageAt("/pages/move", hoursPage)).submitPage("title", "When to come").follow().wantText("When to come", "The title was changed.")
	site.wantOpens("https://www.example.de/besucher/zeiten.html", hoursPage)
	stale.submitPage("title", "Times").wantStatus(http.StatusConflict).wantText(", admin changed").wantPageField("title", "Times")
	admin.get(pageAt("/pages/move", hoursPage)).submitPage("title", "Shifts", "name", "shifts").follow().wantText("Shifts", "moved")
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
	question := site.as("admin").get(pageAt("/pages/delete", jobsPage)).wantText("Delete 1 page")
	site.change(store.Set{Path: jobsPage + "/new"})
	before := site.revision()
	question = question.submitPage().wantStatus(http.StatusConflict).wantText("Delete 2 pages")
	site.wantNothingSavedSince(before)
	question.submitPage().follow().wantText("deleted")
}
