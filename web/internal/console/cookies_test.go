package console

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
)

func TestALongFlashFitsItsCookieAndPassesForNoOther(t *testing.T) {
	w := httptest.NewRecorder()
	r := NewRequest(w, httptest.NewRequest(http.MethodGet, "/", nil), NewCookieSigner(make([]byte, 32)), nil)
	if err := r.setFlash("x"+strings.Repeat("ü", 4096), 7); err != nil {
		t.Fatal(err)
	}
	if size := len(w.Header().Get("Set-Cookie")); size > 4096 {
		t.Errorf("the cookie has %d bytes, more than browsers have to keep", size)
	}
	flash := w.Result().Cookies()[0]
	r.AddCookie(flash)
	r.AddCookie(&http.Cookie{Name: sessionCookie, Value: flash.Value})
	got, undo := r.takeFlash()
	if undo != 7 {
		t.Errorf("the flash undoes revision %d, want 7", undo)
	}
	if want := "x" + strings.Repeat("ü", maxFlashBytes/2-1) + "…"; got != want {
		t.Errorf("the flash is %q", got)
	}
	if id := r.SessionID(); id != "" {
		t.Errorf("the flash passes for the session %q", id)
	}
}
