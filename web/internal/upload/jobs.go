package upload

import (
	"context"
	"crypto/rand"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/waymark/waymark/resolver/check"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/recovery"
)

const (
	// Lifetime is how long an upload is kept after the last job began on it.
	Lifetime = 30 * time.Minute
	// maxKept is the most bytes of all the uploads on a desk.
	maxKept = 4 * adminLimit
	// maxHeldNodes bounds the nodes that all previews together add, change or
	// remove, since each holds the site as it would be.
	maxHeldNodes = 1_000_000
	// leastHeldNodes is what a small preview counts as. It holds compiled rules too.
	leastHeldNodes = maxHeldNodes / 20
)

// A Jobs keeps one upload for each user, with the last job done on it. Jobs run
// in the background, so a request can show how far one is and return. It is
// safe for concurrent use.
type Jobs struct {
	importer *Importer
	room     int64
	nodeRoom int

	running sync.WaitGroup // counts the goroutines of jobs, replaced ones too

	mu     sync.Mutex
	jobs   map[string]*Job // by user
	closed bool
}

// NewJobs returns an empty desk.
func NewJobs(importer *Importer) *Jobs {
	return &Jobs{importer: importer, room: maxKept, nodeRoom: maxHeldNodes, jobs: map[string]*Job{}}
}

// A Job previews or applies an upload with one set of options.
type Job struct {
	ID       string // tells a form which preview it was drawn from
	Options  Options
	Applying bool

	upload    *Upload
	began     time.Time
	confirmed []check.Verdict
	progress  atomic.Pointer[Progress]
	seen      atomic.Bool // its result has been asked for
	cancel    context.CancelFunc
	expiry    *time.Timer
	done      chan struct{}
	result    Result // with err, to be read only after done
	err       error
}

// Done is closed when the job has ended.
func (j *Job) Done() <-chan struct{} { return j.done }

// Progress says how far the job has come.
func (j *Job) Progress() Progress { return *j.progress.Load() }

// Result waits for the job to end. After a refusal, it holds what was read.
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

// Job returns a user's last job, or nil.
func (d *Jobs) Job(user string) *Job {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.jobs[user]
}

// Put previews an upload in place of the user's last. The desk closes it, even
// on an error.
func (d *Jobs) Put(user string, u *Upload, opts Options) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.closed {
		u.Close()
		return store.Errorf(store.Throttled, "the server is stopping: upload the files again in a few minutes")
	}
	kept := u.size
	for other, job := range d.jobs {
		if other != user && !job.Saved() {
			kept += job.upload.size
		}
	}
	var err error = store.Errorf(store.Throttled, "other people's uploads fill the room that there is for them: try again in a few minutes")
	if kept <= d.room {
		err = d.clear(user)
	}
	if err != nil {
		u.Close()
		return err
	}
	d.start(user, &Job{Options: opts, upload: u}, nil)
	return nil
}

// Preview returns a job that previews the user's upload with these options: the
// last one, if it does and is not stale. A job that is saving, or has saved, is
// returned as it is.
func (d *Jobs) Preview(user string, opts Options) *Job {
	d.mu.Lock()
	defer d.mu.Unlock()
	last := d.jobs[user]
	if last == nil || last.saving() || last.Saved() || last.Options == opts && !d.stale(last) {
		return last
	}
	return d.start(user, &Job{Options: opts, upload: last.upload}, nil)
}

// stale reports whether a job might end otherwise now. None is before it has
// been seen, or a busy store would keep a long preview from ever being shown.
func (d *Jobs) stale(job *Job) bool {
	return job.seen.Load() && (job.err != nil || job.result.Report.Revision != d.importer.store.State().Revision)
}

// Apply saves the user's upload if id names its last preview and that had these
// options. It reports false if the user has yet to see what would be saved.
// With force, the checks that the preview showed as failing do not stop it.
func (d *Jobs) Apply(user, id string, opts Options, force bool) bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	last := d.jobs[user]
	switch {
	case last == nil:
		return false
	case last.saving() || last.Saved(): // The button was pressed twice.
		return true
	case last.ID != id || last.Running() || last.err != nil || last.Options != opts:
		return false
	}
	job := &Job{Options: opts, Applying: true, upload: last.upload}
	if force {
		job.confirmed = last.result.DryRun.BrokenChecks
	}
	d.start(user, job, &last.result.effect)
	return true
}

// Discard forgets the user's upload.
func (d *Jobs) Discard(user string) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.clear(user)
}

// Close cancels the running jobs, waits for them to end and removes every
// upload. An import that is being saved is saved whole or not at all. After
// Close, Put refuses uploads.
func (d *Jobs) Close() {
	d.mu.Lock()
	d.closed = true
	jobs := d.jobs
	d.jobs = map[string]*Job{}
	for _, job := range jobs {
		job.stop()
	}
	d.mu.Unlock()

	d.running.Wait()
	for _, job := range jobs {
		job.upload.Close()
	}
}

func (j *Job) saving() bool { return j.Applying && j.Running() }

func (j *Job) stop() {
	j.cancel()
	j.expiry.Stop()
}

// clear and start are called with the lock held.
func (d *Jobs) clear(user string) error {
	last := d.jobs[user]
	if last == nil {
		return nil
	}
	if last.saving() {
		return store.Errorf(store.Conflict, "your last import is being saved: wait until that is done")
	}
	last.stop()
	last.upload.Close()
	delete(d.jobs, user)
	return nil
}

func (d *Jobs) start(user string, job *Job, shown *effect) *Job {
	if last := d.jobs[user]; last != nil {
		last.stop()
	}
	ctx, cancel := context.WithCancel(context.Background())
	job.ID, job.began, job.cancel, job.done = rand.Text(), time.Now(), cancel, make(chan struct{})
	job.progress.Store(&Progress{Step: "Waiting for another import to finish"})
	job.expiry = time.AfterFunc(Lifetime, func() { d.expire(user, job) })
	d.jobs[user] = job
	d.running.Go(func() {
		job.run(ctx, d.importer, task{user: user, upload: job.upload, opts: job.Options, shown: shown, confirmed: job.confirmed, progress: job.progress.Store})
		d.finish(user, job)
	})
	return job
}

// finish ends a job, and makes room for its preview by letting the oldest of the others go.
func (d *Jobs) finish(user string, job *Job) {
	d.mu.Lock()
	defer d.mu.Unlock()
	close(job.done)
	held := job.heldNodes()
	if held == 0 || d.jobs[user] != job {
		return
	}
	for _, other := range slices.SortedFunc(maps.Keys(d.jobs), func(a, b string) int { return d.jobs[b].began.Compare(d.jobs[a].began) }) {
		if nodes := d.jobs[other].heldNodes(); other != user && nodes > 0 {
			if held += nodes; held > d.nodeRoom {
				d.shelve(other)
			}
		}
	}
}

func (j *Job) heldNodes() int {
	if j.Running() || j.result.DryRun.After == nil {
		return 0
	}
	return max(j.result.Report.Added+j.result.Report.Changed+j.result.Report.Removed, leastHeldNodes)
}

// shelve keeps a user's upload but not its preview, which [Jobs.Preview] then makes again.
func (d *Jobs) shelve(user string) {
	last := d.jobs[user]
	last.stop()
	job := &Job{Options: last.Options, upload: last.upload, began: last.began, cancel: last.cancel, done: last.done}
	job.err = store.Errorf(store.Conflict, "this preview made room for other people's: update it")
	job.seen.Store(true)
	job.progress.Store(new(Progress))
	job.expiry = time.AfterFunc(Lifetime-time.Since(job.began), func() { d.expire(user, job) })
	d.jobs[user] = job
}

func (d *Jobs) expire(user string, job *Job) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.jobs[user] == job && d.clear(user) != nil {
		job.expiry.Reset(Lifetime)
	}
}

func (j *Job) run(ctx context.Context, importer *Importer, t task) {
	j.err = recovery.Run(func() (err error) {
		j.result, err = importer.review(ctx, t)
		return err
	})
	if j.result.Saved {
		j.upload.Close()
	}
}
