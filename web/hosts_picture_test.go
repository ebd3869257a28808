package web

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/testsite"
)

func wantMarkup(t *testing.T, r reply, markup string) {
	t.Helper()
	if !strings.Contains(r.body, markup) {
		t.Errorf("%s lacks %s:\n%s", r.request, markup, r.body)
	}
}

func hostRedirect(host, to string) store.Op {
	return testsite.Set("/etc/map/https/"+host+".443", resolver.PropRedirect, "https://"+to+"/")
}

func TestThePictureFollowsTheRules(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	viewer := site.as("viewer")
	viewer.get("/hosts").wantText("Where each host leads", "https://www.example.de serves pages from /content/acme/de.").wantNoText("↻ Loop")
	site.change(hostRedirect("a.test", "b.test"), hostRedirect("b.test", "a.test"))
	page := viewer.get("/hosts").wantText("↻ Loop", "https://a.test redirects to https://b.test (302). Loop: https://a.test/ never arrives.")
	wantMarkup(t, page, `aria-label="The hosts that lead to https://a.test, with a loop"`)
	wantMarkup(t, page, `href="/pages?path=%2Fcontent%2Facme%2Fde"`)
}

func TestThePictureOfManyHostsIsANeighbourhood(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	var ops []store.Op
	for i := range 50 {
		ops = append(ops, hostRedirect(fmt.Sprintf("old%02d.test", i), "www.example.de"))
	}
	site.change(ops...)
	viewer := site.as("viewer")
	viewer.get("/hosts").wantText("Around https://www.example.de", "too many hosts", "40 more hosts lead to https://www.example.de")
	viewer.live(http.MethodGet, "/hosts", url.Values{"q": {"old49"}}).wantText("Around https://old49.test", "https://old49.test redirects to")
	viewer.get("/hosts?host=/etc/map/https/www.example.com.443").wantText("Around https://www.example.com").wantNoText("old00")
}
