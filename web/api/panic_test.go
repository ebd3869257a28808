package api

import (
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

type panicky struct{ resolver.Provider }

func (panicky) Props(*resolver.Resolver, string) (resolver.Props, bool) { panic("a provider's bug") }

// Each of these works in goroutines of its own, where a panic would end the process.
func TestAPanicInTheBackgroundFailsOneRequest(t *testing.T) {
	st, err := store.Open(t.TempDir(), store.Options{Resolver: []resolver.Option{resolver.WithProvider("/files", "panicky", panicky{})}})
	must(t, err)
	t.Cleanup(func() { must(t, st.Close()) })
	_, err = st.Commit(t.Context(), store.Change{Author: "admin", Ops: []store.Op{
		set("/etc/map/https/a.test.443", resolver.PropInternalRedirect, "/files"),
		set("/etc/map/https/b.test.443", resolver.PropRedirect, "https://a.test/page"),
	}}, nil)
	must(t, err)
	must(t, st.AddUser(store.User{Name: "admin", Role: store.Admin}, "correct horse"))
	token, err := st.AddToken("admin", "", 0)
	must(t, err)

	var log strings.Builder
	handler := New(Config{Store: st, Policy: policy.New(st), Log: slog.New(slog.NewTextHandler(&log, nil))})
	for _, request := range []*http.Request{
		httptest.NewRequest(http.MethodGet, "/api/v1/findings", nil),
		httptest.NewRequest(http.MethodGet, "/api/v1/short-urls", nil),
		httptest.NewRequest(http.MethodPost, "/api/v1/changes", strings.NewReader(`{"ops": [{"op": "delete", "path": "/etc/map/https/b.test.443"}]}`)),
	} {
		log.Reset()
		request.Header.Set("Authorization", "Bearer "+token)
		answer := httptest.NewRecorder()
		handler.ServeHTTP(answer, request)
		if answer.Code != http.StatusInternalServerError || !strings.Contains(log.String(), "a provider's bug") {
			t.Errorf("%s gives %d %s, and logs %q", request.URL, answer.Code, answer.Body, log.String())
		}
	}
}
