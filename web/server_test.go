package web

import (
	"bytes"
	"errors"
	"io"
	"log/slog"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/waymark/waymark/static"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/console"
	"github.com/waymark/waymark/web/internal/testsite"
)

func TestTheAPIIsMountedAndTakesNoSession(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	site.as("").get("/healthz").wantStatus(http.StatusOK)
	site.as("").get("/readyz").wantStatus(http.StatusOK)
	refusal := site.as("admin").get("/api/v1/resolve?url=/").wantStatus(http.StatusUnauthorized)
	if kind := refusal.header.Get("Content-Type"); kind != "application/problem+json" {
		t.Errorf("the refusal is %s", kind)
	}
}

func TestErrorPages(t *testing.T) {
	t.Parallel()
	admin := newSite(t).as("admin")
	admin.get("/nowhere").wantStatus(http.StatusNotFound).wantText("nothing at this address", "Sign out")
	admin.get("/?env=stage").wantStatus(http.StatusNotFound).wantText(`no environment "stage"`, "prod.publish")
	admin.get("/?url=100%").wantStatus(http.StatusUnprocessableEntity).wantText("cannot be read")
	admin.post("/sign-in", url.Values{"name": {strings.Repeat("x", maxFormBytes)}}).wantStatus(http.StatusRequestEntityTooLarge)
}

func TestInternalFailuresAreNotShown(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	for path, handle := range map[string]console.Handler{
		"/panics": func(*console.Request) error { panic("private detail") },
		"/fails":  func(*console.Request) error { return store.Errorf(store.Internal, "private detail") },
	} {
		site.handle(path, handle)
		site.as("viewer").get(path).wantStatus(http.StatusInternalServerError).wantText("Something went wrong").wantNoText("private detail")
	}
}

func TestPagesAreGuardedAndAssetsKept(t *testing.T) {
	t.Parallel()
	visitor := newSite(t).as("")
	page := visitor.get("/sign-in")
	if csp := page.header.Get("Content-Security-Policy"); !strings.HasPrefix(csp, "default-src 'none'") || strings.Contains(csp, "unsafe") {
		t.Errorf("Content-Security-Policy is %q", csp)
	}
	if cache := page.header.Get("Cache-Control"); cache != "no-store" {
		t.Errorf("a page has Cache-Control %q", cache)
	}
	for _, address := range []string{static.Stylesheet(), static.Script(), static.Icon()} {
		asset := visitor.get(address).wantStatus(http.StatusOK)
		if !strings.Contains(page.body, address) || asset.body == "" || !strings.Contains(asset.header.Get("Cache-Control"), "immutable") {
			t.Errorf("%s is not linked, is empty, or is not kept for good: %v", address, asset.header)
		}
	}
}

func TestCloseLeavesNoImportBehind(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	site.as("admin").upload("", newsPage()).wantStatus(http.StatusSeeOther)
	jobs := site.server.sections.importExport.Jobs
	job := jobs.Job("admin")
	site.server.Close()
	if job.Running() || jobs.Job("admin") != nil {
		t.Error("the import is still running, or its upload is still kept")
	}
}

func TestAFailedDownloadNeverPassesForAShortFile(t *testing.T) {
	t.Parallel()
	half := strings.Repeat("a,b\n", 10_000)
	for name, c := range map[string]struct {
		failingCall int
		fail        func() error
	}{
		"error while measuring": {1, func() error { return errors.New("private detail") }},
		"error while sending":   {2, func() error { return errors.New("private detail") }},
		"panic while sending":   {2, func() error { panic("private detail") }},
	} {
		t.Run(name, func(t *testing.T) {
			site := newSite(t)
			calls := 0
			download := func(r *console.Request) error {
				return r.StreamDownload("rows.csv", console.CSVType, func(w io.Writer) error {
					calls++
					_, _ = io.WriteString(w, half)
					if calls == c.failingCall {
						return c.fail()
					}
					_, err := io.WriteString(w, half)
					return err
				})
			}
			site.server.mux.Handle("/download", site.server.serve(console.Anyone, download))
			server := site.listen(anyLoopbackPort)
			response, err := server.Client().Get(server.URL + "/download")
			if err != nil {
				t.Fatal(err)
			}
			defer response.Body.Close()
			body, err := io.ReadAll(response.Body)
			if c.failingCall == 1 && (response.StatusCode != http.StatusInternalServerError || err != nil) {
				t.Errorf("got status %d and %v, want an error page", response.StatusCode, err)
			}
			if c.failingCall == 2 && !errors.Is(err, io.ErrUnexpectedEOF) {
				t.Errorf("reading the file gives %v, want it cut off", err)
			}
			if c.failingCall == 2 && !strings.HasPrefix(half, string(body)) {
				t.Errorf("the file ends in %q", body[len(body)-40:])
			}
			if bytes.Contains(body, []byte("private detail")) {
				t.Error("the answer tells the cause")
			}
		})
	}
}

// A saveCounter is an embedding program's watcher.
type saveCounter struct{ saves int }

func (c *saveCounter) Saved(uint64, store.Change) { c.saves++ }
func (*saveCounter) SaveFailed()                  {}
func (*saveCounter) Audited(store.AuditEntry)     {}

func TestAServerLeavesTheStoresWatcherAloneAndStopsWatchingWhenClosed(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	var log strings.Builder
	embedder := new(saveCounter)
	site.store.Watch(embedder)
	site.reconfigure(Config{Log: slog.New(slog.NewTextHandler(&log, nil))})

	site.change(testsite.Set("/content/before"))
	site.server.Close()
	site.change(testsite.Set("/content/after"))
	if logged := strings.Count(log.String(), "revision saved"); logged != 1 || embedder.saves != 2 {
		t.Errorf("the server saw %d saves and the watcher %d, want 1 and 2", logged, embedder.saves)
	}
}
