package deploy

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/web/internal/sling/client"
	"github.com/waymark/waymark/web/internal/sling/compare"
	"github.com/waymark/waymark/web/internal/sling/mirror"
)

// A resolver usually follows a write within 30 ms. One that has not after
// firstWait may have lost something, and defaultPatience is for a busy one.
const (
	firstWait       = 2 * time.Second
	defaultPatience = 10 * time.Second
)

// answers holds the latest comparison for each URL.
type answers map[string]compare.Comparison

// differing returns those of some URLs for which the server's answer is not Waymark's.
func (a answers) differing(urls []string) []string {
	return slices.DeleteFunc(slices.Clone(urls), func(url string) bool { return a[url].Agreement != compare.Differs })
}

// confirm reads back what was sent, asks the affected URLs, and settles each planned change.
func (r *run) confirm(ctx context.Context, result Result) (Result, error) {
	r.Progress("Reading back")
	server, err := r.readBack(ctx)
	if err != nil {
		return Result{}, err
	}
	r.Progress("Asking the affected URLs")
	patience := cmp.Or(r.Patience, defaultPatience)
	seen := answers{}
	if err := r.ask(ctx, seen, urlsOf(r.state.Unconfirmed), 0); err != nil {
		return Result{}, err
	}
	// Waiting for a write that is stuck would only delay every later deploy.
	awaited := urlsOf(r.state.Unconfirmed.WithoutStuck())
	if err := r.ask(ctx, seen, seen.differing(awaited), min(firstWait, patience)); err != nil {
		return Result{}, err
	}

	if differing := seen.differing(awaited); len(differing) > 0 {
		forms, err := r.writeAgain(ctx, differing)
		if err != nil {
			return Result{}, err
		}
		result.Forms += forms
		result.Changes = r.withUnconfirmed(result.Changes)
		if server, err = r.readBack(ctx); err != nil {
			return Result{}, err
		}
		if err := r.ask(ctx, seen, differing, patience); err != nil {
			return Result{}, err
		}
	}

	for _, url := range slices.Sorted(maps.Keys(seen)) {
		result.URLs = append(result.URLs, seen[url])
	}
	r.settle(result.Changes, server, seen)
	return result, r.state.Save(r.store)
}

// readBack reads the unconfirmed items, and stores in the base what has arrived.
func (r *run) readBack(ctx context.Context) (*resolver.Tree, error) {
	server, err := r.read(ctx, nil)
	if err != nil {
		return nil, err
	}
	return server.tree, r.state.Save(r.store)
}

// ask asks some URLs, and again those that differ, until none does or the time is up.
func (r *run) ask(ctx context.Context, seen answers, urls []string, patience time.Duration) error {
	if len(urls) == 0 {
		return nil
	}
	expected, err := predict(r.state, r.state.Base, r.ours)
	if err != nil {
		return err
	}
	deadline := time.Now().Add(patience)
	for pause := 50 * time.Millisecond; len(urls) > 0; pause = min(2*pause, time.Second) {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(pause):
		}
		isLast := time.Now().After(deadline)
		requests, err := parseRequests(urls)
		if err != nil {
			return err
		}
		comparisons, err := compare.Ask(ctx, r.client, expected.resolver, requests)
		if err != nil {
			return err
		}
		for i, comparison := range comparisons {
			seen[urls[i]] = comparison
		}
		if isLast {
			break
		}
		urls = seen.differing(urls)
	}
	return nil
}

func parseRequests(urls []string) (requests []resolver.Request, err error) {
	requests = make([]resolver.Request, len(urls))
	for i, url := range urls {
		if requests[i], err = resolver.ParseRequest(url); err != nil {
			return nil, err
		}
	}
	return requests, nil
}

// writeAgain removes the aliases and vanity paths that some URLs need, and writes them once more.
// Sling's resolver loses those of a page that is moved, and this brings them back. It
// returns the number of forms.
func (r *run) writeAgain(ctx context.Context, urls []string) (int, error) {
	expected, err := predict(r.state, r.state.Base, r.ours)
	if err != nil {
		return 0, err
	}
	requests, err := parseRequests(urls)
	if err != nil {
		return 0, err
	}
	var items []mirror.Item
	neededBy := map[mirror.Item][]string{}
	for i, request := range requests {
		for _, item := range itemsOnTheWay(request, expected) {
			canBeLost := item.Prop == resolver.PropAlias || item.Prop == resolver.PropVanityPath
			if !canBeLost || item.Text(r.state.Base) == "" {
				continue
			}
			if neededBy[item] == nil {
				items = append(items, item)
			}
			neededBy[item] = append(neededBy[item], urls[i])
		}
	}
	if len(items) == 0 {
		return 0, nil
	}
	server, err := r.read(ctx, items)
	if err != nil {
		return 0, err
	}

	var w writer
	for _, item := range items {
		if canWriteAgain(item, r.state.Base, r.ours, server.tree) {
			props := server.tree.Node(item.Path).Props()
			w.writeInTwoSteps(item, props, props.Without(item.Prop), props)
			w.writes[len(w.writes)-1].URLs = sortedSet(neededBy[item])
		}
	}
	again := w.finish()
	err = r.send(ctx, again)
	if errors.Is(err, client.ErrRefused) {
		return 0, nil // The changes are reported as not live, which says more than this error.
	}
	return len(again.forms), err
}

// settle gives each planned change its status, and leaves unconfirmed only the writes whose URLs differ.
func (r *run) settle(changes []Change, server *resolver.Tree, seen answers) {
	var stuck mirror.Unconfirmed
	firstDiffering := map[mirror.Item]compare.Comparison{}
	for _, write := range r.state.Unconfirmed {
		if urls := seen.differing(write.URLs); len(urls) > 0 {
			stuck = append(stuck, mirror.Write{Item: write.Item, URLs: urls, Stuck: true})
			firstDiffering[write.Item] = seen[urls[0]]
		}
	}
	r.state.Unconfirmed = stuck

	for i, change := range changes {
		if change.Status != Planned {
			continue
		}
		url, differs := firstDiffering[change.Item]
		changes[i].Status = NotLive
		switch {
		case change.Kind == mirror.Property && isGoneOrReplaced(change.Path, r.state.Base, server):
			changes[i].Reason = "Its page was moved or deleted on the server meanwhile. Delete any empty node that the write has left in its place, and pull."
		case change.Differs(server, r.ours):
			changes[i].Reason = fmt.Sprintf("It reads back from the server as %q.", change.Text(server))
		case differs:
			changes[i].Reason = fmt.Sprintf("It is stored, but for %s the server gives %s, and Waymark %s. Pull, and deploy again. If the server is right, a pull with force stops the asking.",
				url.URL, url.Server, url.Waymark)
		default:
			changes[i].Status = Live
		}
	}
}
