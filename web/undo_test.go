package web

import (
	"net/http"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/testsite"
)

func TestAHarmlessUndoRevertsItsOwnRevisionAtOnce(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	saved := site.as("admin").postBreaking(pageAt("/pages/delete", jobsPage), nil).follow()
	site.change(setAlias("/content/acme/en/about/jcr:content", "company"))

	undone := saved.undo()
	if want := pageAt("/pages", "/content/acme/de"); undone.location() != want {
		t.Errorf("Undo leads to %s, want back to %s", undone.location(), want)
	}
	undone.follow().wantText("is reverted", "Undo")
	site.wantOpens(germanJobsURL, jobsPage)
	site.wantOpens("https://www.example.com/company.html", "/content/acme/en/about")

	before := site.revision()
	saved.undo()
	site.wantRevision(before)
}

func TestAnUndoThatIsNotHarmlessIsPreviewedOrRefused(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	saved := site.as("author").get(pageAt("/pages", jobsPage)).submitPage("alias-0", "stellen").follow()
	before := site.revision()
	saved.undo().follow().wantText("Revert revision", "www.example.de/stellen.html", "breaks URLs that work now")

	site.change(testsite.Set(jobsPage+"/jcr:content", resolver.PropAlias, "arbeit"))
	saved.undo().follow().wantText("collides with 1 later revision")

	site.editAuthor(func(u *store.User) { u.Grants = nil })
	saved.undo().wantStatus(http.StatusForbidden).wantText("cannot be undone")
	site.wantRevision(before + 1)
}

func TestOnlyANewRevisionOffersUndo(t *testing.T) {
	t.Parallel()
	admin := newSite(t).as("admin")
	add := "/checks/add?address=" + germanJobsURL
	admin.post(add, nil).follow().wantText("Undo")
	admin.get("/checks").wantNoText("Undo")
	admin.post(add, nil).follow().wantText("Nothing was changed").wantNoText("Undo")
	admin.post("/people/group/add?group=editors", nil).follow().wantNoText("Undo")
}

func TestARevertsPreviewSaysWhatWorksAgain(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	site.change(store.Delete{Path: jobsPage})
	admin, href := site.as("admin"), revisionAt("revert", site.revision())
	const row = "www.example.de/jobs.html Not found Stellen"
	shown := admin.get(href).wantText("0 URLs stop working", "URLs that work again", row).wantNoText("working URL")
	admin.post(href, shown.typed("rows", "1")).wantText("URLs that work again", row)
	admin.post(href, shown.typed("rows", "csv")).wantText("restored,default," + germanJobsURL + ",Stellen")
}
