// Package impact says what a change would do to a site's URLs and links.
//
// [Compare] asks both versions of the site for every address that the old one
// offers, following redirects, and for the link of every page that both have.
// What the two versions share is passed over, so its cost follows the reach of
// the change and not the size of the site; see [resolver.Survey].
package impact

import (
	"context"
	"iter"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/internal/parallel"
)

// Options narrow a comparison. The zero value counts everything and lists nothing.
type Options struct {
	Environment string // "" for each one that both sites have
	MaxRows     int    // negative for all
	// Observed are asked for beside the site's own addresses, and their rows come first.
	Observed []Observed
	// Progress is told how many parts of the work are done. It is called by one
	// goroutine at a time.
	Progress func(done, total int)
}

// An Observed is a URL that visitors ask an environment for.
type Observed struct {
	Environment string
	Request     resolver.Request
	Hits        uint64
}

// Compare reports what differs from before to after. If ctx ends first, it
// returns what it has found so far, marked as partial, with ctx's error.
func Compare(ctx context.Context, before, after *resolver.Snapshot, opts Options) (Report, error) {
	pairs, err := pairUp(before, after, opts.Environment)
	if err != nil {
		return Report{}, err
	}
	var parts []iter.Seq[Row]
	for _, p := range pairs {
		parts = append(parts, p.changedVisits(ctx, opts.Observed)) // first, in case time runs out
	}
	for _, p := range pairs {
		parts = append(parts, p.changedLinks(ctx))
		for _, addresses := range p.survey.Addresses() {
			parts = append(parts, p.changedAnswers(ctx, addresses))
		}
	}
	report, err := gather(ctx, parts, opts)
	for _, p := range pairs {
		report.Partial = report.Partial || p.survey.Partial()
	}
	return report, err
}

// A pair is one environment before and after.
type pair struct {
	before, after *resolver.Resolver
	survey        *resolver.Survey
}

func pairUp(before, after *resolver.Snapshot, environment string) ([]pair, error) {
	names := before.Environments()
	if environment != "" {
		names = []string{environment}
	}
	var pairs []pair
	for _, name := range names {
		old, errBefore := before.Resolver(name)
		now, errAfter := after.Resolver(name)
		switch {
		case errBefore != nil:
			return nil, errBefore
		case errAfter != nil && environment != "":
			return nil, errAfter
		case errAfter == nil && before.Tree() != after.Tree():
			pairs = append(pairs, pair{old, now, old.Survey(now)})
		}
	}
	return pairs, nil
}

func (p pair) changedAnswers(ctx context.Context, addresses iter.Seq[resolver.Address]) iter.Seq[Row] {
	return func(yield func(Row) bool) {
		for address := range addresses {
			row, differs := p.askAgain(address.Request, outcomeOf(p.before, address.Request, address.Result, nil))
			if ctx.Err() != nil || differs && !p.movesHome(address) && !yield(row) {
				return
			}
		}
	}
}

// movesHome reports whether a vanity path that worked only on localhost, where
// no visitor asks for it, now works on a host that serves its page.
func (p pair) movesHome(address resolver.Address) bool {
	vanity := address.Result.Source
	if vanity.Kind != resolver.FromVanity || address.Request.Host != "localhost" {
		return false
	}
	return slices.ContainsFunc(p.after.Servers(vanity.Path), func(home resolver.Request) bool {
		home.Path = address.Request.Path
		result, _ := p.after.Resolve(home)
		return home.Host != "localhost" && result.Source.Kind == resolver.FromVanity && result.Source.Path == vanity.Path
	})
}

func (p pair) changedVisits(ctx context.Context, observed []Observed) iter.Seq[Row] {
	return func(yield func(Row) bool) {
		for _, visit := range observed {
			if visit.Environment != p.before.Name() {
				continue
			}
			result, err := p.before.Resolve(visit.Request)
			row, differs := p.askAgain(visit.Request, outcomeOf(p.before, visit.Request, result, err))
			if row.Hits = visit.Hits; ctx.Err() != nil || differs && !yield(row) {
				return
			}
		}
	}
}

// askAgain compares a request's old outcome with its new one.
func (p pair) askAgain(req resolver.Request, before Outcome) (row Row, differs bool) {
	result, err := p.after.Resolve(req)
	after := outcomeOf(p.after, req, result, err)
	kind, differs := judge(before, after)
	if !differs {
		return Row{}, false
	}
	return Row{Kind: kind, Environment: p.before.Name(), Subject: req.URL(), Header: req.Header, Before: before, After: after}, true
}

func (p pair) changedLinks(ctx context.Context) iter.Seq[Row] {
	return func(yield func(Row) bool) {
		for page := range p.survey.Pages() {
			before, after := linkOf(p.before, page), linkOf(p.after, page)
			differs := before != after && p.after.Tree().Node(page) != nil
			if ctx.Err() != nil || differs && !yield(Row{Kind: LinkChanged, Environment: p.before.Name(), Subject: page, Before: before, After: after}) {
				return
			}
		}
	}
}

// gather works through the parts on every core.
func gather(ctx context.Context, parts []iter.Seq[Row], opts Options) (Report, error) {
	var (
		next  atomic.Int64
		mutex sync.Mutex
		done  int
	)
	advance := func() {
		mutex.Lock()
		defer mutex.Unlock()
		done++
		opts.Progress(done, len(parts))
	}
	tallies := slices.Repeat([]tally{{maxRows: opts.MaxRows}}, runtime.GOMAXPROCS(0))
	err := parallel.Run(len(tallies), func(worker int) error {
		for i := int(next.Add(1)) - 1; i < len(parts) && ctx.Err() == nil; i = int(next.Add(1)) - 1 {
			for row := range parts[i] {
				tallies[worker].add(row)
			}
			if opts.Progress != nil {
				advance()
			}
		}
		return ctx.Err()
	})
	total := &tallies[0]
	for i := 1; i < len(tallies); i++ {
		total.merge(&tallies[i])
	}
	report := total.report()
	report.Partial = err != nil
	return report, err
}
