package upload

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/waymark/waymark/web/internal/recovery"
)

// A Job previews or applies an upload with one set of options, in the background.
type Job struct {
	ID       string // tells a form which preview it was drawn from
	Options  Options
	Applying bool

	upload   *Upload
	approved *approval // nil unless Applying
	began    time.Time
	progress atomic.Pointer[Progress]
	seen     atomic.Bool // its result has been asked for
	cancel   context.CancelFunc
	expiry   *time.Timer

	// The result and the error may be read once done is closed.
	done   chan struct{}
	result Result
	err    error
}

// Done is closed when the job has ended.
func (j *Job) Done() <-chan struct{} { return j.done }

// Progress says how far the job has come.
func (j *Job) Progress() Progress { return *j.progress.Load() }

// Result waits for the job to end. With an error, the result holds what was read.
func (j *Job) Result() (Result, error) {
	<-j.done
	j.seen.Store(true)
	return j.result, j.err
}

// Running reports whether the job has yet to end.
func (j *Job) Running() bool {
	select {
	case <-j.done:
		return false
	default:
		return true
	}
}

// Saved reports whether the job has applied its upload, which is then gone.
func (j *Job) Saved() bool { return !j.Running() && j.result.Saved }

func (j *Job) saving() bool { return j.Applying && j.Running() }

func (j *Job) run(ctx context.Context, importer *Importer, user string) {
	t := task{user: user, upload: j.upload, opts: j.Options, progress: j.progress.Store}
	j.err = recovery.Run(func() (err error) {
		j.result, err = importer.previewOrSave(ctx, t, j.approved)
		return err
	})
	if j.result.Saved {
		j.upload.Close()
	}
}

// stop cancels the job and its expiry. It does not wait for the job to end.
func (j *Job) stop() {
	j.cancel()
	j.expiry.Stop()
}

// previewNodes returns what the job's preview counts towards maxPreviewNodes, or 0 if it holds none.
func (j *Job) previewNodes() int {
	if j.Running() || j.result.DryRun.After == nil {
		return 0
	}
	report := j.result.Report
	return max(report.Added+report.Changed+report.Removed, minPreviewNodes)
}
