package admission

import (
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/waymark/waymark/store"
)

// send admits a request of unknown length and reads its body. The request stays in progress.
func send(t *testing.T, l *Limiter, user string, size int) (release func(), err error) {
	t.Helper()
	w := httptest.NewRecorder()
	body := io.MultiReader(strings.NewReader(strings.Repeat("a", size)))
	r := httptest.NewRequestWithContext(t.Context(), http.MethodPost, "/", body)
	release, err = l.Admit(w, r, user)
	if err == nil {
		_, err = io.Copy(io.Discard, r.Body)
	}
	if err != nil && (store.KindOf(err) != store.Throttled || w.Header().Get("Retry-After") == "") {
		t.Errorf("the error is %v, with the header %v", err, w.Header())
	}
	return release, err
}

func TestLargeBodiesShareFewSlots(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		l := New()
		var releaseLast func()
		for _, user := range []string{"a", "b", "c"} {
			for i := range 3 {
				release, err := send(t, l, user, 2*LargeBody)
				if refused := err != nil; refused != (i == 2) {
					t.Fatalf("body %d of %s: %v", i+1, user, err)
				}
				if err == nil {
					releaseLast = release
				}
			}
		}
		if _, err := send(t, l, "d", 2*LargeBody); err == nil {
			t.Error("a seventh large body is read")
		}
		start := time.Now()
		if _, err := send(t, l, "a", LargeBody); err != nil || time.Since(start) != 0 {
			t.Errorf("a small body waited %v: %v", time.Since(start), err)
		}
		time.AfterFunc(time.Second, releaseLast)
		if _, err := send(t, l, "d", 2*LargeBody); err != nil {
			t.Errorf("a slot that came free is not taken: %v", err)
		}
	})
}

func TestAUserHoldsUpOnlyTheirOwnRequests(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		l := New()
		for i := range 17 {
			if _, err := send(t, l, "a", 1); (err != nil) != (i == 16) {
				t.Fatalf("request %d: %v", i+1, err)
			}
		}
		if _, err := send(t, l, "b", 1); err != nil {
			t.Error(err)
		}
	})
}
