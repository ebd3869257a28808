package web

import (
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/browsertest"
	"github.com/waymark/waymark/web/internal/console"
	"github.com/waymark/waymark/web/internal/console/preview"
)

// holdSaves makes every save wait until release is called.
func (s *site) holdSaves() (release func()) {
	held, released := make(chan struct{}), make(chan struct{})
	var holder sync.WaitGroup
	holder.Go(func() {
		change := store.Change{Ops: []store.Op{setAlias(jobsPage, "held")}}
		_, _ = s.store.Commit(s.t.Context(), change, func(_, _ *resolver.Snapshot) error {
			close(held)
			<-released
			return store.Errorf(store.Invalid, "this change only holds the others up")
		})
	})
	<-held
	release = sync.OnceFunc(func() {
		close(released)
		holder.Wait()
	})
	s.t.Cleanup(release)
	return release
}

// whenBusy has the page run a script once it shows that it is busy. A test cannot do
// that itself, since Chromium takes no script while a page is on its way.
func whenBusy(b *browsertest.Browser, script string) {
	b.Await(`(() => {
		const timer = setInterval(() => {
			if (!document.getElementById("busy-cancel").checkVisibility()) return;
			clearInterval(timer);
			` + script + `;
		}, 25);
		return true;
	})()`)
}

func TestBrowserCancelsASlowSaveAndKeepsTheTyping(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	b := browsertest.Start(t)
	abandoned := make(chan struct{}, 1)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		site.server.ServeHTTP(w, r)
		isSave := r.Method == http.MethodPost && r.Header.Get("Waymark-Live") == ""
		if isSave && r.Context().Err() != nil {
			abandoned <- struct{}{}
		}
	}))
	t.Cleanup(server.Close)
	b.Open(server.URL)
	signIn(t, b, "admin")
	b.Open(server.URL + pageAt("/pages", jobsPage))
	b.Fill("Name 1", "karriere")
	b.See("karriere.html")
	before := site.revision()

	release := site.holdSaves()
	whenBusy(b, `document.getElementById("busy-cancel").click()`)
	b.Click("Save")
	b.See("Cancelled.")
	b.Screenshot("cancelled")
	<-abandoned
	release()
	site.wantRevision(before)

	b.Click("Close")
	b.Await(`document.getElementById("busy").hidden`)
	b.Follow("Save")
	b.See("Saved.", "karriere.html")
	site.wantRevision(before + 1)
}

// noContent leaves the browser on its page as a download does, but gives it no file to keep.
type noContent struct{ http.ResponseWriter }

func (w noContent) Write(p []byte) (int, error) {
	w.WriteHeader(http.StatusNoContent)
	return len(p), nil
}

func TestBrowserIsBusyOnlyUntilADownloadBegins(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	shown := make(chan struct{})
	site.handle("GET /shown", func(*console.Request) error {
		close(shown)
		return nil
	})
	site.handle("GET /slow", func(r *console.Request) error {
		select {
		case <-shown:
		case <-r.Context().Done():
		}
		r.Writer = noContent{r.Writer}
		return r.Download("slow.csv", "text/csv", []byte("url"))
	})
	b := site.browseAs("admin")
	whenBusy(b, `window.wasBusy = true; fetch("/shown")`)
	b.Await(`setTimeout(() => location.assign("/slow"))`)
	b.Await(`window.wasBusy && document.getElementById("busy").hidden`)
}

func TestAnImportIsCancelledWhileItIsBeingSaved(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	admin, before := site.as("admin"), site.revision()
	preview := admin.upload("", newsPage()).settled()

	release := site.holdSaves()
	site.server.sections.importExport.Wait = 0
	cancel := preview.apply("").follow().actionOf("Cancel the import")
	admin.post(cancel, nil).follow().wantText("The upload is discarded.")
	release()
	site.wantRevision(before)
}

func TestCancellingAnImportThatIsSavedSaysSo(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	admin := site.as("admin")
	admin.upload("", newsPage()).settled().apply("").settled()
	admin.post("/transfer/discard", nil).follow().wantText("too late to cancel", "Saved as revision")
}

func TestASlowPullIsCancelled(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	server, admin := site.connectToStandIn(), site.as("admin")
	server.change(t, store.Delete{Path: jobsPage})
	before := site.revision()

	site.server.sections.server.Wait = 0
	server.Lock()
	defer server.Unlock()
	cancel := admin.post("/server/pull", nil).follow().actionOf("Cancel")
	if page := site.as("viewer").get("/server").wantText("This page refreshes itself"); strings.Contains(page.body, "/server/cancel") {
		t.Error("a viewer is offered to cancel")
	}
	admin.post("/server/cancel?job=earlier", nil).follow().wantText("This page refreshes itself")
	admin.awaitText(admin.post(cancel, nil).location(), "The pull is cancelled.").wantText("Pull now").wantNoText("failed")
	site.wantRevision(before)
}

func TestBrowserShowsTheFullPreviewsProgressWhileItLoads(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	b := browsertest.Start(t)
	release := make(chan struct{})
	mux := http.NewServeMux()
	mux.Handle("/", site.server)
	mux.HandleFunc("/empty", func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "<html><body>") })
	mux.HandleFunc("/slow", func(w http.ResponseWriter, r *http.Request) {
		_ = site.previewer().ShowFullOf(site.consoleRequest(w, r), func() (preview.DryRun, error) {
			<-release
			return preview.DryRun{}, store.Errorf(store.Invalid, "this dry run only holds the page up")
		})
	})
	server := httptest.NewServer(mux)
	defer server.Close()
	defer close(release)

	// The page is in a frame, since opening one waits for its end.
	b.Open(server.URL + "/empty")
	b.Await(`document.body.innerHTML = '<iframe src="/slow" width="1000"></iframe>'`)
	// Until the stylesheet has loaded, the bar is narrow.
	b.Await(`frames[0].document.querySelector(".impact-progress progress")?.offsetWidth > 300`)
}
