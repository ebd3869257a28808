package api

import (
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/waymark/waymark/web/internal/admission"
)

// adminRequest returns what the limiter needs in order to hold a slot for the admin.
func adminRequest(t *testing.T, body string) (http.ResponseWriter, *http.Request, string) {
	return httptest.NewRecorder(), httptest.NewRequestWithContext(t.Context(), http.MethodPost, "/", strings.NewReader(body)), "admin"
}

func TestAUserWithNoSlotLeftIsToldWhenToComeBack(t *testing.T) {
	if testing.Short() {
		t.Skip("each refusal comes after a wait")
	}
	limiter := admission.New()
	f := newFixture(t, func(c *Config) { c.Limiter = limiter })
	wantThrottled := func(got reply, words string) {
		t.Helper()
		f.wantProblem(got, http.StatusTooManyRequests, words)
		equal(t, "Retry-After", got.header.Get("Retry-After"), "5")
	}

	large := setProp("a", "1") + strings.Repeat(" ", 2*admission.LargeBody)
	for range 2 {
		w, r, user := adminRequest(t, large)
		_, err := limiter.Admit(w, r, user)
		must(t, err)
		_, err = io.Copy(io.Discard, r.Body)
		must(t, err)
	}
	for _, line := range []string{postChanges, "POST /api/v1/import"} {
		got, _, _ := f.measure("admin", line, large)
		wantThrottled(got, "2 large requests")
	}

	for range 4 {
		_, err := limiter.AdmitCostly(adminRequest(t, ""))
		must(t, err)
	}
	wantThrottled(f.call("admin", "GET /api/v1/backup", ""), "exports or backups")
	equal(t, "a small change", f.call("admin", postChanges, setProp("a", "1")).status, http.StatusOK)
	equal(t, "another user's checks", f.call("viewer", "GET /api/v1/checks", "").status, http.StatusOK)
}
