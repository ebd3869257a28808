package web

import (
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"

	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/console"
	"github.com/waymark/waymark/web/internal/testsite"
)

func (s *site) resetUser(name string) {
	s.t.Helper()
	if _, err := s.store.ResetUser(name); err != nil {
		s.t.Fatal(err)
	}
}

func TestNoFormIsTakenOnceItsSessionHasEnded(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	for _, route := range site.server.sections.routes() {
		path, isPost := strings.CutPrefix(route.pattern, "POST ")
		if !isPost || route.role == console.Anyone {
			continue
		}
		reset := onRead(func() { site.resetUser("admin") })
		r := httptest.NewRequest(http.MethodPost, consoleOrigin+strings.TrimSuffix(path, "{$}"), reset)
		r.Header.Set("Content-Type", "application/x-www-form-urlencoded")
		site.as("admin").send(r).wantStatus(http.StatusUnauthorized)
	}
}

func TestASessionThatEndsJustBeforeTheWriteChangesNothing(t *testing.T) {
	t.Parallel()
	for path, form := range map[string]url.Values{
		"/people/user/add":    {"user": {"new"}, "role": {"admin"}},
		"/people/user/remove": {"user": {"viewer"}},
		"/people/group/add":   {"group": {"new"}},
		"/account/tokens/add": {"days": {"1"}},
		"/history/revert":     {"n": {"1"}},
		"/account/password":   {"current": {testsite.Password}, "password": {"another password"}, "again": {"another password"}},
	} {
		t.Run(path, func(t *testing.T) {
			site := newSite(t)
			state, people := site.store.State(), site.store.People()
			site.signOutBefore(path)
			site.as("admin").post("/late"+path, form).wantStatus(http.StatusUnauthorized)
			if site.store.State() != state || site.store.People() != people {
				t.Error("the store has changed")
			}
		})
	}
}

func TestAnImportInTheBackgroundNeedsItsSession(t *testing.T) {
	t.Parallel()
	site := newSite(t)
	before := site.revision()
	author := site.as("author")
	author.upload("", list("Page,Alias\n"+jobsPage+",stellen\n")).settled()
	jobs := site.server.sections.importExport.Jobs
	site.signOutBefore("/transfer/apply")
	author.post("/late/transfer/apply", url.Values{"preview": {jobs.Job("author").ID}}).wantStatus(http.StatusSeeOther)

	<-jobs.Job("author").Done()
	site.wantRevision(before)
	site.as("author").get("/transfer/preview").wantStatus(http.StatusConflict).wantText("session ended before the import was saved")
	if _, err := jobs.Job("author").Result(); store.KindOf(err) != store.Unauthenticated {
		t.Errorf("the job ended with %v", err)
	}
}

// signOutBefore serves the POST route of a path below /late too. There, the session
// ends after the request has been let in, and before its handler runs.
func (s *site) signOutBefore(path string) {
	for _, route := range s.server.sections.routes() {
		if route.pattern != "POST "+path {
			continue
		}
		s.handle("POST /late"+path, func(r *console.Request) error {
			if err := s.store.EndSession(r.SessionID()); err != nil {
				return err
			}
			return route.handler(r)
		})
	}
}
