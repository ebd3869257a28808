package deploy

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/sling/client"
	"github.com/waymark/waymark/web/internal/sling/compare"
	"github.com/waymark/waymark/web/internal/sling/mirror"
)

// Options say how to deploy.
type Options struct {
	DryRun bool
	// Revision is the one whose plan was shown. If there is a later one, nothing is sent. Nil takes the latest.
	Revision *uint64
	Patience time.Duration // how long the URLs have to come to agree; 0 means ten seconds
	Progress func(string)  // may be nil; it is told each step, in a few words
}

// A Result says what a deploy did or, in a dry run, would do.
type Result struct {
	Revision uint64 // the one that was deployed
	Changes  []Change
	Forms    int // the number of transactions
	// URLs are the affected ones, with both answers. A dry run gives only the URLs.
	URLs []compare.Comparison
}

// Failed reports whether a change is held, or did not become live.
func (r Result) Failed() bool {
	return slices.ContainsFunc(r.Changes, func(c Change) bool { return c.Status == Held || c.Status == NotLive })
}

// A run is one deploy.
type run struct {
	Options
	store  *store.Store
	client *client.Client
	ours   *resolver.Tree
	state  mirror.State
}

// Run deploys once. After an error, running it again finishes the job. The caller
// sees to it that only one pull or deploy runs at a time.
func Run(ctx context.Context, s *store.Store, c *client.Client, options Options) (Result, error) {
	current := s.State()
	r := &run{Options: options, store: s, client: c, ours: current.Snapshot.Tree()}
	if r.Progress == nil {
		r.Progress = func(string) {}
	}
	if options.Revision != nil && *options.Revision != current.Revision {
		return Result{}, store.Errorf(store.Conflict,
			"revision %d was saved after the plan was made: look at the new plan", current.Revision)
	}
	if err := r.loadState(); err != nil {
		return Result{}, err
	}
	r.Progress("Reading the server")
	server, err := r.readAndAdopt(ctx)
	if err != nil {
		return Result{}, err
	}
	if err := r.addURLsOfMoved(ctx); err != nil {
		return Result{}, err
	}
	p, err := makePlan(ctx, r.state, r.ours, server)
	if err != nil {
		return Result{}, err
	}
	result := Result{Revision: current.Revision, Changes: r.withUnconfirmed(p.changes), Forms: len(p.forms)}
	if options.DryRun {
		for _, url := range urlsOf(p.writes) {
			result.URLs = append(result.URLs, compare.Comparison{URL: url, Agreement: compare.Unchecked})
		}
		return result, nil
	}
	if err := r.send(ctx, p.writing); err != nil {
		return Result{}, errors.Join(err, r.noteRefusal(p.changes, err))
	}
	if len(r.state.Unconfirmed) == 0 {
		return result, nil
	}
	return r.confirm(ctx, result)
}

func (r *run) loadState() (err error) {
	if r.state, err = mirror.Load(r.store); err != nil {
		return err
	}
	switch r.state.Server {
	case r.client.URL():
		return nil
	case "":
		return store.Errorf(store.Conflict, "nothing has been pulled yet, so the server's own changes could not be told from ours: pull first")
	default:
		return store.Errorf(store.Conflict,
			"this store follows %s, and not %s: pull from that server first", r.state.Server, r.client.URL())
	}
}

// readAndAdopt reads all that a deploy may write, and takes into the base what has arrived already.
func (r *run) readAndAdopt(ctx context.Context) (reading, error) {
	if err := r.client.CheckAddress(ctx); err != nil {
		return reading{}, err
	}
	items := r.state.Differences(r.ours)
	for _, h := range findHandOvers(items, r.state.Base, r.ours) {
		items = append(items, h.taker)
	}
	server, err := r.read(ctx, items)
	if err != nil {
		return reading{}, err
	}
	r.state.Conflicts = r.state.OpenConflicts(r.ours)
	r.state, err = r.state.Adopt(newPlanner(r.state, r.ours).alreadyOn(server.tree), server.tree)
	return server, err
}

// read reads some items and the unconfirmed ones, and takes the writes that have arrived into the base.
func (r *run) read(ctx context.Context, items []mirror.Item) (reading, error) {
	server, err := readServer(ctx, r.client, r.state, slices.Concat(items, r.state.Unconfirmed.Items()))
	if err != nil {
		return reading{}, err
	}
	r.state, err = r.state.AdoptOwnWrites(server.tree, r.state.Scope)
	return server, err
}

// withUnconfirmed adds what an earlier run has sent, and this one has to confirm.
func (r *run) withUnconfirmed(changes []Change) []Change {
	listed := map[mirror.Item]bool{}
	for _, change := range changes {
		listed[change.Item] = true
	}
	for _, item := range r.state.Unconfirmed.Items() {
		if !listed[item] {
			changes = append(changes, Change{Item: item, After: item.Text(r.ours), Status: Planned})
		}
	}
	return changes
}

// send notes the writes in the store, and then posts their forms.
func (r *run) send(ctx context.Context, w writing) error {
	earlier := r.state.Unconfirmed
	r.state.Unconfirmed = earlier.With(w.writes)
	if err := r.state.Save(r.store); err != nil {
		return err
	}
	for i, fields := range w.forms {
		r.Progress(fmt.Sprintf("Sending form %d of %d", i+1, len(w.forms)))
		err := r.client.Post(ctx, r.state.Scope.MapLocation, fields)
		if i == 0 && errors.Is(err, client.ErrRefused) { // Nothing has arrived, so there is nothing to finish.
			r.state.Unconfirmed = earlier
			return errors.Join(err, r.state.Save(r.store))
		}
		if err != nil {
			return fmt.Errorf("%w; deploy again to finish", err)
		}
	}
	return nil
}

// noteRefusal keeps why each change is not live if the server has refused a form, so that its author can see it.
func (r *run) noteRefusal(changes []Change, err error) error {
	if !errors.Is(err, client.ErrRefused) {
		return nil
	}
	r.state.Holds = nil
	for _, change := range changes {
		hold := mirror.Hold{Item: change.Item, Value: change.After, Reason: change.Reason}
		if change.Status == Planned {
			hold.Reason = fmt.Sprintf("Its deploy failed: %v. Any one name or property in it that the repository does not allow can cause that too.", err)
		}
		if change.Status != LeftOut {
			r.state.Holds = append(r.state.Holds, hold)
		}
	}
	return r.state.Save(r.store)
}
