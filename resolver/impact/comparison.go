package impact

import (
	"context"
	"iter"

	"github.com/waymark/waymark/resolver"
)

// A comparison is one environment before and after a change.
type comparison struct {
	before, after *resolver.Resolver
	survey        *resolver.Survey // what the change can affect, as before has it
}

// newComparisons pairs up the named environment, or for "" each one that both
// snapshots have. It returns none if they have the same tree.
func newComparisons(before, after *resolver.Snapshot, environment string) ([]comparison, error) {
	names := before.Environments()
	if environment != "" {
		names = []string{environment}
	}
	var comparisons []comparison
	for _, name := range names {
		oldVersion, err := before.Resolver(name)
		if err != nil {
			return nil, err
		}
		newVersion, err := after.Resolver(name)
		if err != nil && environment != "" {
			return nil, err
		}
		if err == nil && before.Tree() != after.Tree() {
			comparisons = append(comparisons, comparison{oldVersion, newVersion, oldVersion.Survey(newVersion)})
		}
	}
	return comparisons, nil
}

// addressRows yields a row for each of the addresses that has another outcome afterwards.
func (c comparison) addressRows(ctx context.Context, addresses iter.Seq[resolver.Address]) iter.Seq[Row] {
	return func(yield func(Row) bool) {
		for address := range addresses {
			if ctx.Err() != nil {
				return
			}
			before := outcomeFrom(c.before, address.Request, address.Result)
			row, differs := c.compareRequest(address.Request, before)
			if !differs || c.leavesLocalhost(address) {
				continue
			}
			if !yield(row) {
				return
			}
		}
	}
}

// leavesLocalhost reports whether the address is a vanity path on localhost,
// where no visitor asks for it, that afterwards works on a host that serves its
// page. That is a fix, and not a broken URL.
func (c comparison) leavesLocalhost(address resolver.Address) bool {
	vanity := address.Result.Source
	if vanity.Kind != resolver.FromVanity || address.Request.Host != "localhost" {
		return false
	}
	for _, req := range c.after.Servers(vanity.Path) {
		if req.Host == "localhost" {
			continue
		}
		req.Path = address.Request.Path
		result, _ := c.after.Resolve(req) // After an error, the result has no source.
		if result.Source.Kind == resolver.FromVanity && result.Source.Path == vanity.Path {
			return true
		}
	}
	return false
}

// observedRows yields a row for each of this environment's observed URLs that
// has another outcome afterwards.
func (c comparison) observedRows(ctx context.Context, observed []Observed) iter.Seq[Row] {
	return func(yield func(Row) bool) {
		for _, url := range observed {
			if url.Environment != c.before.Name() {
				continue
			}
			if ctx.Err() != nil {
				return
			}
			row, differs := c.compareRequest(url.Request, outcomeOf(c.before, url.Request))
			row.Hits = url.Hits
			if differs && !yield(row) {
				return
			}
		}
	}
}

// compareRequest compares a request's old outcome with its new one.
func (c comparison) compareRequest(req resolver.Request, before Outcome) (row Row, differs bool) {
	after := outcomeOf(c.after, req)
	kind, differs := classify(before, after)
	if !differs {
		return Row{}, false
	}
	return Row{
		Kind:        kind,
		Environment: c.before.Name(),
		Subject:     req.URL(),
		Header:      req.Header,
		Before:      before,
		After:       after,
	}, true
}

// linkRows yields a row for each page that both versions have, but link to differently.
func (c comparison) linkRows(ctx context.Context) iter.Seq[Row] {
	return func(yield func(Row) bool) {
		for page := range c.survey.Pages() {
			if ctx.Err() != nil {
				return
			}
			before := linkOf(c.before, page)
			after := linkOf(c.after, page)
			if before == after || c.after.Tree().Node(page) == nil {
				continue
			}
			row := Row{Kind: LinkChanged, Environment: c.before.Name(), Subject: page, Before: before, After: after}
			if !yield(row) {
				return
			}
		}
	}
}
