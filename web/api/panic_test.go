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

func TestAPanicFailsOneRequest(t *testing.T) {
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
		// These panic in the handler.
		httptest.NewRequest(http.MethodGet, "/api/v1/nodes/files/page", nil),
		httptest.NewRequest(http.MethodGet, "/api/v1/resolve?url=https://a.test/page", nil),
		// These panic in goroutines of their own, where that would end the process.
		httptest.NewRequest(http.MethodGet, "/api/v1/findings", nil),
		httptest.NewRequest(http.MethodGet, "/api/v1/short-urls", nil),
		httptest.NewRequest(http.MethodPost, "/api/v1/changes", strings.NewReader(`{"ops": [{"op": "delete", "path": "/etc/map/https/b.test.443"}]}`)),
	} {
		log.Reset()
		request.Header.Set("Authorization", "Bearer "+token)
		response := httptest.NewRecorder()
		handler.ServeHTTP(response, request)
		if response.Code != http.StatusInternalServerError || !strings.Contains(log.String(), "a provider's bug") {
			t.Errorf("%s gives %d %s, and logs %q", request.URL, response.Code, response.Body, log.String())
		}
		equal(t, "type", response.Header().Get("Content-Type"), "application/problem+json")
		equal(t, "the cause is shown", strings.Contains(response.Body.String(), "bug"), false)
	}
}
