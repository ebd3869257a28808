package web

import (
	"net/http"
	"net/url"
	"slices"
	"testing"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/web/internal/browsertest"
)

func (s *site) reservedAddresses() []string {
	return policy.ReservedAddresses(s.store.State().Snapshot.Tree())
}

func TestReservedAddressesAreSavedThroughThePreview(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	admin, revision, defaults := site.as("admin"), site.revision(), site.reservedAddresses()
	site.as("viewer").get("/settings").wantText("Reserved addresses", "/content/dam", "robots")

	admin.post("/settings/reserved", url.Values{"addresses": {"/libs\n/shop/*"}}).
		wantStatus(http.StatusUnprocessableEntity).wantText("is a URL or a pattern")
	form := url.Values{"addresses": {" /libs\r\n\r\n/checkout\r\n/libs"}, "preview": {"on"}}
	admin.post("/settings/reserved", form).wantStatus(http.StatusOK).wantText("Reserved from now on /checkout")
	if site.revision() != revision {
		t.Fatal("the store changed")
	}

	form.Del("preview")
	admin.post("/settings/reserved", form).follow().wantText("are saved")
	if got := site.reservedAddresses(); !slices.Equal(got, []string{"/libs", "/checkout"}) {
		t.Errorf("the list is %q", got)
	}
	admin.post("/settings/reserved", url.Values{"defaults": {"on"}}).follow().wantText("are saved")
	if got := site.reservedAddresses(); !slices.Equal(got, defaults) {
		t.Errorf("the list is %q", got)
	}
}

func TestBrowserReservesAnAddress(t *testing.T) {
	t.Parallel()
	b, site := browsertest.Start(t), newSite(t)
	b.Open(site.listen(anyLoopbackPort).URL + "/settings")
	signIn(t, b, "admin")
	b.Fill("Paths and names, one on each line", "/checkout")
	b.Screenshot("form")
	b.Follow("Preview the list")
	b.See("No longer reserved")
	b.Screenshot("preview")
	b.Follow("Save")
	b.See("The reserved addresses are saved")
	if got := site.reservedAddresses(); !slices.Equal(got, []string{"/checkout"}) {
		t.Errorf("the list is %q", got)
	}
}
