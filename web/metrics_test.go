package web

import (
	"bytes"
	"encoding/json"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/testsite"
)

// A watchedSite keeps its log, and has a token of the admin's.
type watchedSite struct {
	*site
	log   *bytes.Buffer
	token string
}

func newWatchedSite(t *testing.T) watchedSite {
	t.Helper()
	s := watchedSite{site: newSite(t), log: new(bytes.Buffer)}
	var err error
	if s.token, err = s.store.AddToken("admin", "", 0); err != nil {
		t.Fatal(err)
	}
	s.reconfigure(Config{Log: slog.New(slog.NewTextHandler(s.log, nil))})
	return s
}

func (s watchedSite) call(token, line, body string) reply {
	method, target, _ := strings.Cut(line, " ")
	r := httptest.NewRequest(method, consoleOrigin+target, strings.NewReader(body))
	r.Header.Set("Authorization", "Bearer "+token)
	return s.as("").send(r)
}

func (s watchedSite) metrics() string {
	return s.call(s.token, "GET /metrics", "").wantStatus(http.StatusOK).body
}

const watchedChange = `{"message":"private words","ops":[{"op":"set","path":"/content/private","props":{}}]}`

func TestMetrics(t *testing.T) {
	t.Parallel()
	s := newWatchedSite(t)
	s.as("admin").get("/metrics").wantStatus(http.StatusUnauthorized)
	s.call(s.token, "POST /api/v1/changes", watchedChange).wantStatus(http.StatusOK)
	s.call(s.token, "GET /api/v1/nodes/content/private", "")
	s.call(s.token, "GET /api/v1/nodes/content/private/none", "")
	s.as("").post("/sign-in", url.Values{"name": {"private"}, "password": {"private"}})
	s.server.CountGatewayAnswer(resolver.Redirect)

	got := s.metrics()
	for _, line := range []string{
		`waymark_http_requests_total{route="GET /api/v1/nodes/{path...}",status="2xx"} 1`,
		`waymark_http_requests_total{route="GET /api/v1/nodes/{path...}",status="4xx"} 1`,
		`waymark_http_request_duration_seconds_count{route="POST /sign-in",status="4xx"} 1`,
		`waymark_gateway_answers_total{kind="redirect"} 1`,
		`waymark_gateway_answers_total{kind="found"} 0`,
		`waymark_sign_in_failures_total 1`,
		`waymark_commit_failures_total 0`,
		fmt.Sprint("waymark_revision ", s.revision()),
	} {
		if !strings.Contains(got, "\n"+line+"\n") {
			t.Errorf("the metrics lack %s", line)
		}
	}
	if strings.Contains(got, "private") || strings.Contains(got, s.token) {
		t.Errorf("the metrics repeat a request's text:\n%s", got)
	}
}

func TestClientsCannotAddSeries(t *testing.T) {
	t.Parallel()
	s := newWatchedSite(t)
	series := func(word string) int {
		for _, line := range []string{"GET /", "GET /a/../", "GET /api/v1/nodes/", "GET /api/", "GET /static/", "GET /pages/", "GET /pages?q=", word + " /api/v1/nodes/", word + " /"} {
			s.call(s.token, line+word, "")
		}
		s.server.CountGatewayAnswer(resolver.Kind(word))
		return strings.Count(s.metrics(), "\nwaymark_")
	}
	series("ONE") // The scrape is a route too.
	if before, after := series("TWO"), series("THREE"); after != before {
		t.Errorf("%d series became %d", before, after)
	}
}

func TestTheLogHasALineForEachChangeRefusalAndFailureAndNoSecret(t *testing.T) {
	t.Parallel()
	s := newWatchedSite(t)
	s.call(s.token, "GET /api/v1/nodes/", "").wantStatus(http.StatusOK)
	s.call(s.token, "POST /api/v1/changes", `{"dryRun":true,`+watchedChange[1:]).wantStatus(http.StatusOK)
	s.call(s.token, "POST /api/v1/changes", watchedChange).wantStatus(http.StatusOK)
	var invited struct{ Link string }
	if err := json.Unmarshal([]byte(s.call(s.token, "POST /api/v1/users", `{"name":"editor-de","role":"author"}`).body), &invited); err != nil {
		t.Fatal(err)
	}
	link := strings.TrimPrefix(invited.Link, consoleOrigin)
	s.as("").get(link + "x")
	s.call(s.token+"x", "GET /api/v1/nodes/", "")
	s.call(s.token, "GET /api/v1/nodes/"+s.token, "")
	s.as("").post("/sign-in", url.Values{"name": {testsite.Password}, "password": {testsite.Password}})
	s.as("viewer").get("/people")
	if err := s.store.Close(); err != nil {
		t.Fatal(err)
	}
	s.as("").get(link).wantStatus(http.StatusInternalServerError)

	got := regexp.MustCompile(`(?m)^time=\S+ | client=192\.0\.2\.1$`).ReplaceAllString(s.log.String(), "")
	want := fmt.Sprintf(`level=INFO msg="revision saved" revision=%d user=admin operations=1 forced=false
level=INFO msg="people changed" action=user-added user=admin account=editor-de
level=INFO msg="people changed" action=link-made user=admin account=editor-de
level=INFO msg="request refused" route="GET /set-password" status=404 user=""
level=INFO msg="request refused" route="GET /api/v1/nodes/{path...}" status=401 user=""
level=INFO msg="request refused" route="GET /api/v1/nodes/{path...}" status=404 user=admin
level=INFO msg="request refused" route="POST /sign-in" status=401 user=""
level=INFO msg="request refused" route="GET /people" status=403 user=viewer
level=ERROR msg="request failed" method=GET path=/set-password error="database not open"
`, s.revision())
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("the log (-want +got):\n%s", diff)
	}
}

func TestAChangeThatCannotBeSavedIsCounted(t *testing.T) {
	t.Parallel()
	s := newWatchedSite(t)
	if err := s.store.Close(); err != nil {
		t.Fatal(err)
	}
	if _, err := s.store.Commit(t.Context(), store.Change{Author: "admin", Ops: []store.Op{store.Set{Path: "/content/new"}}}, nil); err == nil {
		t.Fatal("a closed store saved a change")
	}
	scrape := httptest.NewRecorder()
	s.server.monitor.Metrics().ServeHTTP(scrape, newRequest(http.MethodGet, "/metrics", nil))
	if !strings.Contains(scrape.Body.String(), "\nwaymark_commit_failures_total 1\n") {
		t.Errorf("the failure is not counted:\n%s", scrape.Body)
	}
}
