package fleet

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store/traffic"
)

// FollowerConfig says what a gateway follows, and where it keeps it.
type FollowerConfig struct {
	Access      Access
	Name        string // by which the console lists it
	Environment string
	Folder      string
	Resolver    []resolver.Option
	Log         *slog.Logger
}

// A Follower gives a gateway the console's latest state, and reports back. It is
// safe for concurrent use.
type Follower struct {
	*conn
	name, environment string
	folder            folder
	counter           *traffic.Counter

	served  atomic.Pointer[compiledState]
	lastErr atomic.Pointer[string] // why the last round did not catch up

	// These wake the jobs that follow, save and report.
	headMoved, unsaved, unreported signal

	// These belong to the job that follows. They are ahead of served while the
	// console's tree lacks the environment.
	followed state
	compiled *resolver.Snapshot

	saved version // belongs to the job that saves
}

// A compiledState is a state with the resolver of the environment that is served.
type compiledState struct {
	state
	resolver *resolver.Resolver
}

// NewFollower loads the state on disk, if there is one, and does not wait for
// NATS. The caller has to call [Follower.Run], which releases the connection.
func NewFollower(config FollowerConfig) (*Follower, error) {
	connection, err := connect(config.Access, "waymark gateway "+config.Name, config.Log)
	if err != nil {
		return nil, err
	}
	f := &Follower{
		conn:        connection,
		name:        config.Name,
		environment: config.Environment,
		folder:      folder(config.Folder),
		counter:     traffic.NewCounter(),
		compiled:    resolver.NewSnapshot(emptyTree(), config.Resolver...),
		headMoved:   newSignal(),
		unsaved:     newSignal(),
		unreported:  newSignal(),
	}
	f.served.Store(new(compiledState))
	f.lastErr.Store(new(string))
	err = f.subscribe(headMovedSubject, func(*nats.Msg) { f.headMoved.notify() })
	if err := errors.Join(err, f.folder.prepare()); err != nil {
		f.close()
		return nil, err
	}
	saved, err := f.folder.load()
	if saved.tree != nil {
		f.saved = saved.version
		err = f.adopt(saved)
	}
	if err != nil {
		f.log.Warn("the saved state cannot be served, so the gateway waits for a new one", "error", err)
	}
	return f, nil
}

// Site returns the resolver to serve from, or nil until there is a state.
func (f *Follower) Site() *resolver.Resolver { return f.served.Load().resolver }

// Observe counts a request.
func (f *Follower) Observe(request resolver.Request, result resolver.Result) {
	f.counter.Observe(request, result)
}

// Run follows until ctx ends. Then it saves its state and sends its last counts.
func (f *Follower) Run(ctx context.Context) error {
	defer f.close()
	sender := newTrafficSender(f.conn)
	flusher := traffic.Flusher{Counter: f.counter, Site: f.Site, Deliver: sender.accept}
	var jobs sync.WaitGroup
	jobs.Go(func() { repeat(ctx, f.log, "following the console", f.headMoved, f.follow) })
	jobs.Go(func() { repeat(ctx, f.log, "saving the state", f.unsaved, f.saveThrottled) })
	jobs.Go(func() {
		repeat(ctx, f.log, "reporting", f.unreported, func(context.Context) error { return f.report(f.Status()) })
	})
	jobs.Go(func() { repeat(ctx, f.log, "sending traffic", sender.queued, sender.send) })
	err := flusher.Run(ctx, f.log)
	jobs.Wait()

	if err := errors.Join(err, sender.send(context.WithoutCancel(ctx))); err != nil {
		f.log.Warn("the last traffic counts are lost", "error", err)
	}
	last := f.Status()
	last.Stopped = true
	_ = f.report(last) // Failing that, the console sees that it has fallen silent.
	return f.save()
}

func (f *Follower) follow(ctx context.Context) error {
	latest, err := f.catchUp(ctx, f.followed)
	if err == nil && latest.version != f.served.Load().version {
		err = f.adopt(latest)
	}
	err = withJetStreamHint(err)
	var text string
	if err != nil {
		text = err.Error()
	}
	f.lastErr.Store(&text)
	return err
}

// adopt serves a state, unless it lacks the environment.
func (f *Follower) adopt(s state) error {
	if s.version != f.followed.version {
		f.followed = s
		f.compiled = f.compiled.Next(s.tree)
	}
	r, err := f.compiled.Resolver(f.environment)
	if err != nil {
		return fmt.Errorf("revision %d cannot be served: %w", s.Revision, err)
	}
	f.served.Store(&compiledState{s, r})
	f.unsaved.notify()
	f.unreported.notify()
	f.log.Info("serving", "revision", s.Revision)
	return nil
}

func (f *Follower) save() error {
	s := f.served.Load().state
	if s.version == f.saved {
		return nil
	}
	if err := f.folder.save(s); err != nil {
		return fmt.Errorf("saving revision %d: %w", s.Revision, err)
	}
	f.saved = s.version
	return nil
}

// saveThrottled saves, and then waits four times as long, so that writing a large tree
// takes at most a fifth of the time.
func (f *Follower) saveThrottled(ctx context.Context) error {
	start := time.Now()
	err := f.save()
	select {
	case <-ctx.Done():
	case <-time.After(4 * time.Since(start)):
	}
	return err
}

// A Status is what a gateway says of itself, to the console and to health checks.
type Status struct {
	Name        string `json:"name"`
	Environment string `json:"env"`
	Ready       bool   `json:"ready"`
	version
	Fault   string `json:"fault,omitempty"` // why it may not be up to date
	Stopped bool   `json:"stopped,omitempty"`
}

// Status returns how the follower is doing.
func (f *Follower) Status() Status {
	s := f.served.Load()
	status := Status{Name: f.name, Environment: f.environment, version: s.version, Fault: *f.lastErr.Load()}
	if s.resolver != nil {
		status.Ready = true
		status.Environment = s.resolver.Name()
	}
	return status
}

func (f *Follower) report(status Status) error {
	if err := f.online(); err != nil {
		return err
	}
	message, err := json.Marshal(status)
	if err != nil {
		return err
	}
	return f.nats().Publish(statusSubject, message)
}
