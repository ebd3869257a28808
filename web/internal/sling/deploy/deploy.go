package deploy

import (
	"cmp"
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

// defaultPatience is far longer than the 30 ms that a resolver usually needs to follow a write.
const defaultPatience = 10 * time.Second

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
	p, err := makePlan(ctx, r.state, r.ours, server)
	if err != nil {
		return Result{}, err
	}
	result := Result{Revision: current.Revision, Changes: r.withUnconfirmed(p.changes), Forms: len(p.writing.forms)}
	if options.DryRun {
		for _, url := range sortedSet(p.urls) {
			result.URLs = append(result.URLs, compare.Comparison{URL: url, Agreement: compare.Unchecked})
		}
		return result, nil
	}
	if err := r.send(ctx, p); err != nil {
		return Result{}, err
	}
	if r.state.Unconfirmed.IsEmpty() {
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
func (r *run) readAndAdopt(ctx context.Context) (*resolver.Tree, error) {
	if err := r.client.CheckAddress(ctx); err != nil {
		return nil, err
	}
	items := r.state.Differences(r.ours)
	takers, _ := aliasTakers(items, r.state.Base, r.ours)
	server, err := readServer(ctx, r.client, r.state.Scope, slices.Concat(items, takers, r.unconfirmedItems()))
	if err != nil {
		return nil, err
	}
	if r.state, err = r.state.AdoptOwnWrites(server, func(string) bool { return true }); err != nil {
		return nil, err
	}
	r.state, err = adoptWhatIsThere(r.state, r.ours, server)
	return server, err
}

func (r *run) unconfirmedItems() []mirror.Item {
	var items []mirror.Item
	for _, write := range r.state.Unconfirmed.Writes {
		items = append(items, write.Item)
	}
	return items
}

// withUnconfirmed adds what an earlier run has sent, and this one has to confirm.
func (r *run) withUnconfirmed(changes []Change) []Change {
	listed := map[mirror.Item]bool{}
	for _, change := range changes {
		listed[change.Item] = true
	}
	for _, item := range r.unconfirmedItems() {
		if !listed[item] {
			listed[item] = true
			changes = append(changes, Change{Item: item, After: item.Text(r.ours), Status: Planned})
		}
	}
	return changes
}

// send notes the plan in the store, and then posts its forms.
func (r *run) send(ctx context.Context, p plan) error {
	before := r.state
	r.state.Unconfirmed = r.state.Unconfirmed.With(p.writing.writes, p.urls)
	if err := r.state.Save(r.store); err != nil {
		return err
	}
	for i, fields := range p.writing.forms {
		r.Progress(fmt.Sprintf("Sending form %d of %d", i+1, len(p.writing.forms)))
		err := r.client.Post(ctx, r.state.Scope.MapLocation, fields)
		if i == 0 && errors.Is(err, client.ErrRefused) { // Nothing has arrived, so there is nothing to finish.
			return errors.Join(err, before.Save(r.store))
		}
		if err != nil {
			return fmt.Errorf("%w; deploy again to finish", err)
		}
	}
	return nil
}

// confirm reads back what was sent, asks the affected URLs, and settles each planned change.
func (r *run) confirm(ctx context.Context, result Result) (Result, error) {
	r.Progress("Reading back")
	server, err := readServer(ctx, r.client, r.state.Scope, r.unconfirmedItems())
	if err != nil {
		return Result{}, err
	}
	if r.state, err = r.state.AdoptOwnWrites(server, func(string) bool { return true }); err != nil {
		return Result{}, err
	}
	if err := r.state.Save(r.store); err != nil {
		return Result{}, err
	}
	r.Progress("Asking the affected URLs")
	if result.URLs, err = r.askUntilAgreed(ctx); err != nil {
		return Result{}, err
	}

	differing := slices.IndexFunc(result.URLs, differs)
	for i := range result.Changes {
		change := &result.Changes[i]
		switch {
		case change.Status != Planned:
		case change.Differs(server, r.ours):
			change.Status = NotLive
			change.Reason = fmt.Sprintf("It reads back from the server as %q.", change.Text(server))
		case differing >= 0:
			url := result.URLs[differing]
			change.Status = NotLive
			change.Reason = fmt.Sprintf("It is stored, but for %s the server gives %s, and Waymark %s.",
				url.URL, url.Server, url.Waymark)
		default:
			change.Status = Live
		}
	}
	if differing < 0 {
		r.state.Unconfirmed = mirror.Unconfirmed{}
	}
	return result, r.state.Save(r.store)
}

func differs(c compare.Comparison) bool { return c.Agreement == compare.Differs }

// askUntilAgreed asks again those URLs that differ, until none does or its patience ends.
func (r *run) askUntilAgreed(ctx context.Context) ([]compare.Comparison, error) {
	expected, err := predict(r.state, r.state.Base, r.ours)
	if err != nil {
		return nil, err
	}
	var requests []resolver.Request
	for _, url := range r.state.Unconfirmed.URLs {
		if request, err := resolver.ParseRequest(url); err == nil {
			requests = append(requests, request)
		}
	}
	var settled []compare.Comparison
	deadline := time.Now().Add(cmp.Or(r.Patience, defaultPatience))
	for pause := 50 * time.Millisecond; ; pause = min(2*pause, time.Second) {
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(pause):
		}
		isLast := time.Now().After(deadline)
		comparisons, err := compare.Ask(ctx, r.client, expected.site, requests)
		if err != nil {
			return nil, err
		}
		var again []resolver.Request
		for i, comparison := range comparisons {
			if differs(comparison) && !isLast {
				again = append(again, requests[i])
			} else {
				settled = append(settled, comparison)
			}
		}
		if len(again) == 0 {
			return settled, nil
		}
		requests = again
	}
}

func sortedSet(texts []string) []string { return slices.Compact(slices.Sorted(slices.Values(texts))) }
