// Package impact says what a change would do to a site's URLs and links.
//
// [Compare] asks both versions of the site for every address that either one
// offers, following redirects, and for the link of every page that both have. An
// address is asked for in each form that may matter, and gives one row: the
// gravest difference, in the most ordinary form that has it.
//
// A request goes the whole way, as in [resolver.Resolver.Visit]. Where the pages are not
// loaded, a URL that is sent elsewhere is retargeted and never broken, and loading pages
// changes nothing.
//
// It skips what the change cannot affect, so its cost follows the change and not
// the size of the site; see [resolver.Survey].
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
	Environment string // "" for each one that both versions have
	MaxRows     int    // negative for all
	// Observed are asked for beside the site's own addresses, and their rows come first.
	Observed []Observed
	// Revert says that the change undoes an earlier one. The report then has the URLs
	// that work again, and leaves out those that were broken already.
	Revert bool
	// SlingOnly compares the answers of Sling's resolver, as [resolver.Resolver.Follow]
	// gives them, and not the whole way.
	SlingOnly bool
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

// observedPerPart is how many observed URLs make one part of the work.
const observedPerPart = 256

// Compare reports what differs from before to after. If ctx ends first, it
// returns what it has found so far, marked as partial, with ctx's error.
func Compare(ctx context.Context, before, after *resolver.Snapshot, opts Options) (Report, error) {
	comparisons, err := newComparisons(before, after, opts)
	if err != nil {
		return Report{}, err
	}
	// The observed URLs matter most, so they go first in case time runs out.
	var parts []iter.Seq[difference]
	for _, c := range comparisons {
		for observed := range slices.Chunk(opts.Observed, observedPerPart) {
			parts = append(parts, c.observedRows(ctx, observed))
		}
	}
	for _, c := range comparisons {
		parts = append(parts, c.linkRows(ctx))
		for _, groups := range c.groupsOf(c.forward) {
			parts = append(parts, c.oldAddressRows(ctx, groups))
		}
	}
	for _, c := range comparisons {
		for _, groups := range c.groupsOf(c.backward) {
			parts = append(parts, c.newAddressRows(ctx, groups))
		}
	}
	report, err := collect(ctx, parts, opts)
	for _, c := range comparisons {
		report.Partial = report.Partial || c.forward.Partial() || c.backward.Partial()
	}
	return report, err
}

// collect reads the parts on every core, and sums their rows up.
func collect(ctx context.Context, parts []iter.Seq[difference], opts Options) (Report, error) {
	var started atomic.Int64 // how many parts workers have taken
	progress := progress{notify: opts.Progress, total: len(parts)}
	tallies := make([]tally, runtime.GOMAXPROCS(0)) // one for each worker
	err := parallel.Run(len(tallies), func(worker int) error {
		own := &tallies[worker]
		*own = newTally(opts.MaxRows)
		for ctx.Err() == nil {
			i := int(started.Add(1)) - 1
			if i >= len(parts) {
				break
			}
			for d := range parts[i] {
				own.add(&d)
			}
			progress.advance()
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

// A progress counts finished parts, and passes the count on to Options.Progress.
type progress struct {
	notify func(done, total int) // may be nil
	total  int

	mu   sync.Mutex
	done int
}

func (p *progress) advance() {
	if p.notify == nil {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.done++
	p.notify(p.done, p.total)
}
