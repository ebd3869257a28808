package upload

import (
	"context"
	"errors"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/testsite"
)

const news = `{"content": {"news": {}}}`

func deskOver(t *testing.T, dir string) *Jobs {
	st := testsite.Open(t, dir)
	return NewJobs(NewImporter(st, policy.New(st)))
}

// receive sends a body of unknown length.
func (d *Jobs) receive(user, body string) (*Upload, error) {
	r := httptest.NewRequest(http.MethodPost, "/", strings.NewReader(body))
	r.ContentLength = -1
	return Receive(httptest.NewRecorder(), r, d.importer.policy.Rights(user), "news.json")
}

func (d *Jobs) mustPreview(t *testing.T, user string) *Job {
	t.Helper()
	u, err := d.receive(user, news)
	if err == nil {
		err = d.Put(user, u, Options{})
	}
	if err == nil {
		_, err = d.Job(user).Result()
	}
	if err != nil {
		t.Fatal(err)
	}
	return d.Job(user)
}

func wantKind(t *testing.T, err error, want store.ErrorKind) {
	t.Helper()
	if store.KindOf(err) != want {
		t.Errorf("got the error %v, want one of kind %q", err, want)
	}
}

func TestAnUploadExpires(t *testing.T) {
	dir := testsite.Folder(t)
	synctest.Test(t, func(t *testing.T) {
		desk := deskOver(t, dir)
		job := desk.mustPreview(t, "admin")
		time.Sleep(Lifetime - time.Second)
		if desk.Job("admin") != job {
			t.Error("the upload went early")
		}
		time.Sleep(2 * time.Second)
		if _, err := job.upload.source(); err == nil || desk.Job("admin") != nil {
			t.Error("the upload is still there")
		}
	})
}

func TestUploadsAreBounded(t *testing.T) {
	desk := deskOver(t, testsite.Folder(t))
	_, err := desk.receive("author", strings.Repeat(" ", authorLimit+1))
	wantKind(t, err, store.TooLarge)

	desk.room = desk.mustPreview(t, "admin").upload.size
	desk.mustPreview(t, "admin") // One's own last upload makes room.
	u, err := desk.receive("author", news)
	if err != nil {
		t.Fatal(err)
	}
	wantKind(t, desk.Put("author", u, Options{}), store.Throttled)
}

func TestApplyTakesTheRightsOfItsMoment(t *testing.T) {
	desk := deskOver(t, testsite.Folder(t))
	st := desk.importer.store
	if err := st.EditUser("author", func(u *store.User) { u.Role = store.Admin }); err != nil {
		t.Fatal(err)
	}
	job, before := desk.mustPreview(t, "author"), st.State()
	if err := st.EditUser("author", func(u *store.User) { u.Role = store.Viewer }); err != nil {
		t.Fatal(err)
	}
	if !desk.Apply("author", job.ID, Options{}, false) {
		t.Fatal("Apply did not begin")
	}
	_, err := desk.Job("author").Result()
	wantKind(t, err, store.Forbidden)
	if st.State() != before {
		t.Error("the store changed")
	}
}

func TestJobsTakeTurnsAndSavingIsNotDisturbed(t *testing.T) {
	desk := deskOver(t, testsite.Folder(t))
	preview := desk.mustPreview(t, "admin")
	desk.importer.turn <- struct{}{}
	desk.Apply("admin", preview.ID, Options{}, false)
	job := desk.Preview("admin", Options{Replace: true})
	if !job.Applying || !strings.HasPrefix(job.Progress().Step, "Waiting") {
		t.Errorf("the job has options %+v and is at %+v", job.Options, job.Progress())
	}
	wantKind(t, desk.Discard("admin"), store.Conflict)
	<-desk.importer.turn
	if result, err := job.Result(); !result.Saved {
		t.Errorf("not saved: %v", err)
	}
}

func TestAnOlderPreviewMakesRoomAndIsMadeAgain(t *testing.T) {
	desk := deskOver(t, testsite.Folder(t))
	if err := desk.importer.store.AddUser(store.User{Name: "second", Role: store.Admin}, testsite.Password); err != nil {
		t.Fatal(err)
	}
	first := desk.mustPreview(t, "admin")
	if desk.mustPreview(t, "second"); desk.Job("admin") != first {
		t.Fatal("a preview went while there was room")
	}
	desk.nodeRoom = leastHeldNodes
	desk.mustPreview(t, "second")
	if desk.Job("admin").heldNodes() > 0 || desk.Job("second").heldNodes() == 0 {
		t.Error("only the newer preview should hold a site")
	}
	if desk.Apply("admin", first.ID, Options{}, false) {
		t.Error("a preview that is gone was applied")
	}
	if result, err := desk.Preview("admin", Options{}).Result(); err != nil || result.DryRun.After.Tree().Node("/content/news") == nil {
		t.Errorf("the preview was not made again: %v", err)
	}
}

func TestCloseEndsJobsAndRemovesUploads(t *testing.T) {
	desk := deskOver(t, testsite.Folder(t))
	preview := desk.mustPreview(t, "admin")
	desk.importer.turn <- struct{}{} // The next job waits until it is cancelled.
	desk.Apply("admin", preview.ID, Options{}, false)
	job := desk.Job("admin")

	desk.Close()
	if job.Running() {
		t.Fatal("Close did not wait for the job")
	}
	if _, err := job.Result(); !errors.Is(err, context.Canceled) {
		t.Errorf("the job ended with %v, want it cancelled", err)
	}
	if _, err := job.upload.source(); err == nil || desk.Job("admin") != nil {
		t.Error("the upload is still there")
	}
	late, err := desk.receive("admin", news)
	if err != nil {
		t.Fatal(err)
	}
	wantKind(t, desk.Put("admin", late, Options{}), store.Throttled)
}
