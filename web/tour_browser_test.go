package web

import (
	"maps"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/waymark/waymark/web/internal/browsertest"
)

// An inspection judges pages in a browser. With -artifacts, it keeps a picture of each.
type inspection struct {
	*browsertest.Browser
	t       *testing.T
	auditor browsertest.Auditor
	seen    int
}

// inspect audits a page wide and light, then narrow and dark.
func (in *inspection) inspect(origin, href string) {
	in.t.Helper()
	in.seen++
	name := strconv.Itoa(in.seen) + strings.ReplaceAll(pathOf(href), "/", " ")
	in.Open(origin + href)
	for _, look := range []struct {
		name  string
		width int64
		theme func()
	}{{"light", 1360, in.Lighten}, {"dark", 400, in.Darken}} {
		look.theme()
		in.Resize(look.width)
		for _, violation := range in.auditor.Violations(in.Browser) {
			in.t.Errorf("%s, %s: %s", href, look.name, violation)
		}
		if pixels := in.Overflow(); pixels > 0 {
			in.t.Errorf("%s is %d px wider than a window of %d", href, pixels, look.width)
		}
		in.Screenshot(name + " " + look.name)
	}
}

func newInspection(t *testing.T) *inspection {
	t.Helper()
	return &inspection{t: t, auditor: browsertest.NewAuditor(t), Browser: browsertest.Start(t)}
}

func TestBrowserSignedOutPagesAreAccessibleAndFit(t *testing.T) {
	t.Parallel()
	in := newInspection(t)
	empty := newEmptySite(t)
	setUp, _ := empty.server.SetUpPath()
	in.inspect(empty.listen(anyLoopbackPort).URL, setUp)
	in.inspect(newSite(t).listen(anyLoopbackPort).URL, "/sign-in")
}

// Audits are slow, so the pages are split among browsers that run in parallel.
func TestBrowserEveryPageIsAccessibleAndFits(t *testing.T) {
	t.Parallel()
	const pagesPerBrowser = 16
	tour := newTour(t)
	origin := tour.listen(anyLoopbackPort).URL
	hrefs := slices.Sorted(maps.Keys(tour.admin.pages(tour.unlinked, 1)))
	for part := range slices.Chunk(hrefs, pagesPerBrowser) {
		t.Run("from"+strings.ReplaceAll(pathOf(part[0]), "/", " "), func(t *testing.T) {
			t.Parallel()
			in := newInspection(t)
			in.Open(origin + "/sign-in")
			signIn(t, in.Browser, "admin")
			for _, href := range part {
				in.inspect(origin, href)
			}
		})
	}
}
