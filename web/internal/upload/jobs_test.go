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

func jobsOver(t *testing.T, dir string) *Jobs {
	st := testsite.Open(t, dir)
	return NewJobs(NewImporter(st, policy.New(st)))
}

// receive sends a body of unknown length.
func (js *Jobs) receive(user, body string) (*Upload, error) {
	r := httptest.NewRequest(http.MethodPost, "/", strings.NewReader(body))
	r.ContentLength = -1
	return Receive(httptest.NewRecorder(), r, js.importer.policy.Rights(user), "news.json")
}

func (js *Jobs) mustPreview(t *testing.T, user string) *Job {
	t.Helper()
	u, err := js.receive(user, news)
	if err == nil {
		err = js.Put(user, u, Options{})
	}
	if err == nil {
		_, err = js.Job(user).Result()
	}
	if err != nil {
		t.Fatal(err)
	}
	return js.Job(user)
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
		jobs := jobsOver(t, dir)
		job := jobs.mustPreview(t, "admin")
		time.Sleep(Lifetime - time.Second)
		if jobs.Job("admin") != job {
			t.Error("the upload went early")
		}
		time.Sleep(2 * time.Second)
		if _, err := job.upload.source(t.Context()); err == nil || jobs.Job("admin") != nil {
			t.Error("the upload is still there")
		}
	})
}

func TestUploadsAreBounded(t *testing.T) {
	jobs := jobsOver(t, testsite.Folder(t))
	_, err := jobs.receive("author", strings.Repeat(" ", authorLimit+1))
	wantKind(t, err, store.TooLarge)

	jobs.byteLimit = jobs.mustPreview(t, "admin").upload.size
	jobs.mustPreview(t, "admin") // One's own last upload makes room.
	u, err := jobs.receive("author", news)
	if err != nil {
		t.Fatal(err)
	}
	wantKind(t, jobs.Put("author", u, Options{}), store.Throttled)
}

func TestApplyTakesTheRightsOfItsMoment(t *testing.T) {
	jobs := jobsOver(t, testsite.Folder(t))
	st := jobs.importer.store
	if err := st.EditUser("author", func(u *store.User) { u.Role = store.Admin }); err != nil {
		t.Fatal(err)
	}
	job, before := jobs.mustPreview(t, "author"), st.State()
	if err := st.EditUser("author", func(u *store.User) { u.Role = store.Viewer }); err != nil {
		t.Fatal(err)
	}
	if !jobs.Apply(t.Context(), "author", job.ID, Options{}, Consent{}) {
		t.Fatal("Apply did not begin")
	}
	_, err := jobs.Job("author").Result()
	wantKind(t, err, store.Forbidden)
	if st.State() != before {
		t.Error("the store changed")
	}
}

func TestJobsTakeTurnsAndSavingIsNotDisturbed(t *testing.T) {
	jobs := jobsOver(t, testsite.Folder(t))
	preview := jobs.mustPreview(t, "admin")
	jobs.importer.turn <- struct{}{}
	jobs.Apply(t.Context(), "admin", preview.ID, Options{}, Consent{})
	job := jobs.Preview("admin", Options{Replace: true})
	if !job.Applying || !strings.HasPrefix(job.Progress().Step, "Waiting") {
		t.Errorf("the job has options %+v and is at %+v", job.Options, job.Progress())
	}
	wantKind(t, jobs.Discard("admin"), store.Conflict)
	<-jobs.importer.turn
	if result, err := job.Result(); !result.Saved {
		t.Errorf("not saved: %v", err)
	}
}

func TestAnOlderPreviewMakesRoomAndIsMadeAgain(t *testing.T) {
	jobs := jobsOver(t, testsite.Folder(t))
	if err := jobs.importer.store.AddUser(store.User{Name: "second", Role: store.Admin}, testsite.Password); err != nil {
		t.Fatal(err)
	}
	first := jobs.mustPreview(t, "admin")
	if jobs.mustPreview(t, "second"); jobs.Job("admin") != first {
		t.Fatal("a preview went while there was room")
	}
	jobs.nodeLimit = minPreviewNodes
	jobs.mustPreview(t, "second")
	if jobs.Job("admin").previewNodes() > 0 || jobs.Job("second").previewNodes() == 0 {
		t.Error("only the newer preview should hold a snapshot")
	}
	if jobs.Apply(t.Context(), "admin", first.ID, Options{}, Consent{}) {
		t.Error("a preview that is gone was applied")
	}
	if result, err := jobs.Preview("admin", Options{}).Result(); err != nil || result.DryRun.After.Tree().Node("/content/news") == nil {
		t.Errorf("the preview was not made again: %v", err)
	}
}

func TestCloseEndsJobsAndRemovesUploads(t *testing.T) {
	jobs := jobsOver(t, testsite.Folder(t))
	preview := jobs.mustPreview(t, "admin")
	jobs.importer.turn <- struct{}{} // The next job waits until it is cancelled.
	jobs.Apply(t.Context(), "admin", preview.ID, Options{}, Consent{})
	job := jobs.Job("admin")

	jobs.Close()
	if job.Running() {
		t.Fatal("Close did not wait for the job")
	}
	if _, err := job.Result(); !errors.Is(err, context.Canceled) {
		t.Errorf("the job ended with %v, want it cancelled", err)
	}
	if _, err := job.upload.source(t.Context()); err == nil || jobs.Job("admin") != nil {
		t.Error("the upload is still there")
	}
	late, err := jobs.receive("admin", news)
	if err != nil {
		t.Fatal(err)
	}
	wantKind(t, jobs.Put("admin", late, Options{}), store.Throttled)
}

func TestForgetDropsAJobThatIsSaving(t *testing.T) {
	jobs := jobsOver(t, testsite.Folder(t))
	preview := jobs.mustPreview(t, "admin")
	jobs.importer.turn <- struct{}{} // The next job waits until it is cancelled.
	jobs.Apply(t.Context(), "admin", preview.ID, Options{}, Consent{})
	job := jobs.Job("admin")

	jobs.Forget("admin")
	if _, err := job.upload.source(t.Context()); err == nil || jobs.Job("admin") != nil {
		t.Error("the upload is still there")
	}
	if _, err := job.Result(); !errors.Is(err, context.Canceled) {
		t.Errorf("the job ended with %v, want it cancelled", err)
	}
}
