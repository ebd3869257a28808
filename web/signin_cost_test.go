package web

import (
	"net/http"
	"net/url"
	"runtime"
	"strings"
	"testing"

	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/console"
)

// A hash fills 19 MiB, beside which the rest of a request is nothing, so the
// memory that a sign-in allocates counts its hashes. The tests that count
// them cannot run in parallel with others.
const hashBytes = 19 << 20

func TestEveryRefusedSignInCostsOneHash(t *testing.T) {
	site := newSite(t)
	site.editAuthor(func(u *store.User) { u.Disabled = true })
	if _, err := site.store.InviteUser(store.User{Name: "editor-de", Role: store.Author}); err != nil {
		t.Fatal(err)
	}
	refusals := map[string]bool{}
	for kind, name := range map[string]string{"known": "admin", "unknown": "nobody", "disabled": "author", "invited": "editor-de", "impossible": "a b/c"} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		answer := site.as("").post("/sign-in", url.Values{"name": {name}, "password": {"a wrong guess"}})
		runtime.ReadMemStats(&after)
		if hashes := (after.TotalAlloc - before.TotalAlloc) / hashBytes; hashes != 1 {
			t.Errorf("the %s name costs %d hashes, want 1", kind, hashes)
		}
		refusals[answer.text()] = true
	}
	if len(refusals) != 1 {
		t.Errorf("the refusals differ: %v", refusals)
	}
}

func TestASignInPastAFullQueueIsRefusedWithoutAHash(t *testing.T) {
	site := newSite(t)
	c, limits := site.as(""), site.server.sections.signIn.Throttle
	for i := range 64 {
		if !limits.EnterQueue() {
			t.Fatalf("the queue has %d places, want 64", i)
		}
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for range signInsPerNameAndAddress {
		c.post("/sign-in", credentials("admin")).wantStatus(http.StatusTooManyRequests).wantText("under way")
	}
	if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc >= hashBytes {
		t.Error("a refused sign-in was hashed")
	}
	limits.LeaveQueue() // One place serves all who come in turn, and the refusals were no failures.
	c.post("/sign-in", credentials("nobody")).wantStatus(http.StatusUnauthorized)
	c.post("/sign-in", credentials("admin")).follow().wantText("Sign out")
}

func TestAWaitingSignInHoldsASmallForm(t *testing.T) {
	t.Parallel()
	c := newSite(t).as("")
	c.post("/sign-in", credentials(strings.Repeat("x", maxSignedOutFormBytes))).wantStatus(http.StatusRequestEntityTooLarge).wantText("64 KiB")
	form := credentials("admin")
	form.Set("next", "/?"+strings.Repeat("&", maxSignedOutFormBytes/4-2))
	c.post("/sign-in", form).wantStatus(http.StatusSeeOther)
	if href := console.SignInHref(form.Get("next") + "&"); href != "/sign-in" {
		t.Errorf("a return address that is too long gives %.40q", href)
	}
}
