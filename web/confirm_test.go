package web

import (
	"net/http"
	"regexp"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/testsite"
)

func TestTheBoxNamesTheCountAndKeepsTheTyping(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	admin := site.as("admin")
	stopped := admin.post("/hosts/edit", admin.get(editGerman).typed("tree", visitorsTree, "why", "Mine")).wantStatus(http.StatusConflict)
	count := regexp.MustCompile(`(\d+) URLs stop working`).FindStringSubmatch(stopped.text())
	if count == nil {
		t.Fatalf("no URLs are counted:\n%s", stopped.text())
	}
	stopped.wantText("Break " + count[1] + " working URLs")
	if form := stopped.typed(); form.Get("tree") != visitorsTree || form.Get("why") != "Mine" || form.Has("confirm-broken") {
		t.Errorf("the form came back as %v", form)
	}
}

func TestATickHoldsOnlyForTheURLsThatWereShown(t *testing.T) {
	t.Parallel()
	// With 300 pages, more URLs break than a preview lists.
	for _, pages := range []int{0, 300} {
		site := newSite(t)
		site.change(append(manyPagesBelow(visitorsTree, pages), setAlias(visitorsTree+"/jcr:content", "eins"))...)
		site.change(store.Set{Path: visitorsTree + "/jcr:content", Props: resolver.Props{}.With(resolver.PropAlias, resolver.Texts("eins", "zwei", "drei"))})
		author := site.as("author")
		keepOnly := func(tick string, aliases ...string) reply {
			action, fields := author.get(pageAt("/pages", visitorsTree)).pageFields(
				"alias-0", aliases[0], "alias-1", aliases[1], "alias-2", aliases[2], "confirm-broken", tick)
			for _, keep := range []string{"alias-0-keep", "alias-1-keep", "alias-2-keep"} {
				fields.Del(keep)
			}
			return author.post(action, fields)
		}
		tick := keepOnly("", "eins", "zwei", "").wantStatus(http.StatusConflict).breakageTick()
		keepOnly(tick, "eins", "", "").wantStatus(http.StatusConflict)     // More break.
		keepOnly(tick, "eins", "", "drei").wantStatus(http.StatusConflict) // As many break, but others.

		site.change(testsite.Set(visitorsTree + "/new"))
		tick = keepOnly(tick, "eins", "zwei", "").wantStatus(http.StatusConflict).breakageTick()

		site.change(testsite.Set("/content/acme/en/unrelated"))
		keepOnly(tick, "eins", "zwei", "").follow().wantText("Saved.")
		site.wantOpens("https://www.example.de/drei.html", "")
	}
}

func TestForceAndBreakageAreConfirmedApart(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	site.expect(hoursURL, hoursPage)
	admin, href := site.as("admin"), pageAt("/pages/delete", hoursPage)
	shown := admin.get(href)
	admin.post(href, shown.typed("confirm", shown.tick())).wantStatus(http.StatusConflict).wantText("breaks working URLs")
	admin.post(href, shown.typed("confirm-broken", shown.breakageTick())).wantStatus(http.StatusConflict).wantText("needs your confirmation")
	admin.post(href, shown.ticked()).follow()
	site.wantForced()
}

func TestAPreviewOutOfTimeLetsNoBreakageThrough(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	site.previewer().Timeout = 0
	admin := site.as("admin")
	form := admin.get(editGerman).typed("tree", visitorsTree)
	admin.live(http.MethodPost, "/hosts/preview", form).wantText("This preview is partial").wantNoText("working URLs")
	stopped := admin.post("/hosts/edit", form).wantStatus(http.StatusConflict).wantText("every page compared")

	// Ticking redraws the box, which must stay ticked.
	if redrawn := admin.live(http.MethodPost, "/hosts/preview", stopped.ticked()); !redrawn.typed().Has("confirm-broken") {
		t.Errorf("the tick is lost:\n%s", redrawn.text())
	}
	admin.post("/hosts/edit", stopped.ticked()).follow().wantText("is saved")
}

func TestAnImportAsksAgainIfMoreWouldBreakByNow(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	shown := site.as("admin").upload("", narrowedGermanHost()).settled()
	site.change(testsite.Set("/content/acme/de/news"))
	before := site.revision()
	again := shown.apply("?confirm-broken=" + shown.breakageTick()).settled().wantText("Nothing is saved yet: the site")
	site.wantRevision(before)
	again.apply("?confirm-broken=" + again.breakageTick()).settled().wantText("Saved as revision")
}
