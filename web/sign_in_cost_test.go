package web

import (
	"net/url"
	"runtime"
	"testing"

	"github.com/waymark/waymark/store"
)

// A hash fills 19 MiB, beside which the rest of a request is nothing, so the
// memory that a sign-in allocates counts its hashes.
func TestEveryRefusedSignInCostsOneHash(t *testing.T) {
	const hashBytes = 19 << 20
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
