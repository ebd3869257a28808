package web

import (
	"net/http"
	"net/url"
	"testing"
)

func TestPluginRuleFromFormToCheck(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	admin := site.as("admin")
	blank := admin.get("/hosts/new?host=" + germanHost)
	rule := func(more ...string) url.Values {
		return blank.typed(append([]string{"url", "https://www.example.de/go/", "scope", "below", "do", "language", "value-0", "en", "to-0", "/content/acme/en"}, more...)...)
	}
	admin.post("/hosts/edit", rule("value-2", "no tag", "to-2", "/content/acme/de")).wantStatus(http.StatusUnprocessableEntity).wantText("is not a language tag")
	admin.post("/hosts/edit", rule("value-1", "de")).wantStatus(http.StatusUnprocessableEntity).wantText("in row 2")
	admin.post("/hosts/edit", rule("to-0", "https://www.example.de/go/")).wantStatus(http.StatusUnprocessableEntity).wantText("without end")
	admin.post("/hosts/edit", rule()).wantStatus(http.StatusSeeOther).follow().wantText("Chooses by the visitor’s language", "Sling does not run this")
	admin.get("/hosts/tables").wantText("What the language plugin chooses")

	const page = "https://www.example.de/go/about.html"
	admin.get("/?"+url.Values{"url": {page}, "headers": {"accept-language: en-GB"}}.Encode()).wantText("/content/acme/en/about", "Depends on")
	admin.get("/?"+url.Values{"url": {page}, "headers": {"en"}}.Encode()).wantText("is not a header", "/content/acme/de/go/about.html")

	edit := "/hosts/edit?path=" + germanHost + "/go-by-language"
	admin.post("/hosts/edit", admin.get(edit).typed()).follow().wantText("Nothing was changed")
	admin.post("/hosts/edit", admin.get(edit).typed("value-1", "de", "to-1", "/content/acme/de")).wantStatus(http.StatusSeeOther)

	for _, language := range []string{"en", "de"} {
		admin.post("/checks/add", url.Values{"address": {"https://www.example.de/go/jobs.html"}, "headers": {"Accept-Language: " + language}}).wantStatus(http.StatusSeeOther)
	}
	admin.get("/checks").wantText("0 failing, 2 passing", "reaches /content/acme/en/jobs with Accept-Language: en")
	admin.live(http.MethodPost, "/hosts/preview", admin.get(edit).typed("to-0", "/content/acme/de")).wantText("Accept-Language: en")
}

func TestPluginRuleForAWholeHostLeavesItsRuleInPlace(t *testing.T) {
	t.Parallel()
	admin := newSite(t).as("admin")
	form := admin.get("/hosts/new?host="+germanHost).typed("scope", "below", "do", "cookie", "name", "beta", "value-0", "yes", "to-0", "/content/acme/en")
	admin.postBreaking("/hosts/edit", form).wantStatus(http.StatusSeeOther)
	admin.get("/?url=https://www.example.de/jobs.html").wantText("/content/acme/de/jobs")
	admin.get("/?url=https://www.example.de/jobs.html&headers=Cookie:+beta%3Dyes").wantText("/content/acme/en/jobs")
}
