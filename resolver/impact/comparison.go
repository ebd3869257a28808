package impact

import (
	"context"
	"iter"
	"sync"

	"github.com/waymark/waymark/resolver"
)

// A comparison is one environment before and after a change.
type comparison struct {
	before, after *resolver.Resolver
	// What the change can affect, as before has it and as after has it.
	forward, backward *resolver.Survey
	revert            bool
	slingOnly         bool

	realHosts func() []resolver.Request // what findRealHosts returns for before
}

// newComparisons pairs up the environment that opts names, or else each one that
// both snapshots have. It returns none if they have the same tree.
func newComparisons(before, after *resolver.Snapshot, opts Options) ([]*comparison, error) {
	names := before.Environments()
	if opts.Environment != "" {
		names = []string{opts.Environment}
	}
	var comparisons []*comparison
	for _, name := range names {
		oldVersion, err := before.Resolver(name)
		if err != nil {
			return nil, err
		}
		newVersion, err := after.Resolver(name)
		if err != nil && opts.Environment != "" {
			return nil, err
		}
		if err == nil && before.Tree() != after.Tree() {
			c := &comparison{before: oldVersion, after: newVersion, revert: opts.Revert, slingOnly: opts.SlingOnly}
			c.forward, c.backward = resolver.SurveyBoth(oldVersion, newVersion)
			if !opts.Revert { // Otherwise an address that is new has a row too.
				c.backward = c.backward.Takeovers()
			}
			c.realHosts = sync.OnceValue(func() []resolver.Request { return findRealHosts(oldVersion) })
			comparisons = append(comparisons, c)
		}
	}
	return comparisons, nil
}

// addressGroups is one part of [resolver.Survey.VisitGroups].
type addressGroups = iter.Seq2[resolver.Address, iter.Seq[resolver.Request]]

// groupsOf returns the addresses that one of the two surveys lists.
func (c *comparison) groupsOf(survey *resolver.Survey) []addressGroups {
	if c.slingOnly {
		return survey.AddressGroups()
	}
	return survey.VisitGroups()
}

// oldAddressRows yields the differences in the addresses that the old version offers.
func (c *comparison) oldAddressRows(ctx context.Context, groups addressGroups) iter.Seq[difference] {
	return func(yield func(difference) bool) {
		for address, related := range groups {
			if ctx.Err() != nil {
				return
			}
			req := address.Request
			before := c.answerFrom(c.before, req, address.Result)
			first, differs := c.compare(req, before, c.answerOf(c.after, req), offered)
			if differs && !yield(first) {
				return
			}
			// No other form can be graver, or more ordinary.
			if first.Kind != Broken && !c.yieldRelated(address.Result.Source, first, related, yield) {
				return
			}
		}
	}
}

// newAddressRows yields the differences in the addresses that the new version
// offers. Most are new, but some were taken from a page or a redirect.
func (c *comparison) newAddressRows(ctx context.Context, groups addressGroups) iter.Seq[difference] {
	return func(yield func(difference) bool) {
		for address, related := range groups {
			if ctx.Err() != nil {
				return
			}
			req := address.Request
			after := c.answerFrom(c.after, req, address.Result)
			first, differs := c.compare(req, c.answerOf(c.before, req), after, tried)
			if differs && !yield(first) {
				return
			}
			if !c.yieldRelated(address.Result.Source, first, related, yield) {
				return
			}
		}
	}
}

// yieldRelated yields the differences in the requests related to an address that
// say something new: each is graver than those so far, or is somebody else's
// address. own is what takes the address itself, and first is the difference in
// it, or zero. It returns false once the caller has stopped the iteration.
func (c *comparison) yieldRelated(
	own resolver.Source, first difference, related iter.Seq[resolver.Request], yield func(difference) bool,
) bool {
	// An owner is a rule or vanity path whose URLs differ. The address's own counts
	// once for all hosts.
	type owner struct {
		source   resolver.Source
		origin   string
		restored bool
	}
	ownerOf := func(d difference) owner {
		o := owner{source: d.address.source, restored: d.Kind == Restored}
		if o.source != own {
			o.origin = d.address.request.Origin()
		}
		return o
	}
	gravest := map[owner]Kind{}
	if first.Kind != "" {
		gravest[ownerOf(first)] = first.Kind
	}
	ownIsRetargeted := first.Kind == Retargeted && first.address.source == own && !c.revert
	for req := range related {
		after := c.answerOf(c.after, req)
		if ownIsRetargeted && after.source != own && after.works() {
			continue // At worst it is retargeted too.
		}
		before := c.answerOf(c.before, req)
		if before.source != own && after.source != own {
			continue // It is somebody else's in both versions.
		}
		d, differs := c.compare(req, before, after, tried)
		// Where a redirect stays as it is, its target has a row of its own.
		sameRedirect := d.Before.Location != "" && d.Before.redirectsLike(d.After)
		if !differs || sameRedirect {
			continue
		}
		if kind, seen := gravest[ownerOf(d)]; seen && kind.rank() <= d.Kind.rank() {
			continue
		}
		gravest[ownerOf(d)] = d.Kind
		if !yield(d) {
			return false
		}
	}
	return true
}

// observedRows yields a difference for each of this environment's observed URLs
// that has another outcome afterwards.
func (c *comparison) observedRows(ctx context.Context, observed []Observed) iter.Seq[difference] {
	return func(yield func(difference) bool) {
		for _, url := range observed {
			if url.Environment != c.before.Name() {
				continue
			}
			if ctx.Err() != nil {
				return
			}
			req := url.Request
			if !c.slingOnly && !c.forward.AffectsVisit(req) {
				continue
			}
			d, differs := c.compare(req, c.answerOf(c.before, req), c.answerOf(c.after, req), askedFor)
			d.Hits = url.Hits
			if differs && !yield(d) {
				return
			}
		}
	}
}

// A reason says why a request is compared.
type reason int

const (
	offered  reason = iota // the old version answers it on purpose
	tried                  // it is another form of an address, or the new version offers it
	askedFor               // visitors ask for it
)

// compare returns the difference between two answers to a request, if it is worth a row.
func (c *comparison) compare(req resolver.Request, before, after answer, why reason) (d difference, differs bool) {
	if c.deletesLastPages(before.Outcome, after.Outcome) {
		after.End = Missing
	}
	var kind Kind
	switch {
	case c.revert && !before.works() && after.works():
		kind = Restored
		differs = true
	case c.revert && !before.works() && (why == tried || before.End != Unknown):
		differs = false
	case c.onlyPagesDiffer(req, before, after, why):
		differs = false
	case why == tried && before.End == Unknown:
		kind = Retargeted // It may be a page's address.
		differs = true
	case why == tried && !before.works():
		// It is a new address, unless it is taken from a redirect.
		taken := before.Location != "" && before.source != after.source
		kind = Retargeted
		differs = taken && !before.redirectsLike(after.Outcome)
	default:
		kind, differs = classify(before.Outcome, after.Outcome)
	}
	if !differs || (why != askedFor && c.leavesLocalhost(req, before.source)) {
		return difference{}, false
	}
	if why != askedFor && isStandIn(req) {
		if moved, ok := c.onRealHost(req, before.Outcome, after.Outcome); ok {
			return c.compare(moved.request, moved.before, moved.after, why)
		}
	}

	d.Row = Row{Kind: kind, Environment: c.before.Name(), Subject: req.URL(), Header: req.Header}
	d.Before, d.After = withTellingPathInfo(before.Outcome, after.Outcome)
	switch {
	case why == askedFor:
		d.address = addressKey{request: req, exact: true}
	case kind == Restored:
		d.address, d.form = addressOf(req, after)
	default:
		d.address, d.form = addressOf(req, before)
	}
	return d, true
}

// leavesLocalhost reports whether the request was for a vanity path on localhost,
// where no visitor asks for it, that afterwards works on a host that serves its
// page. That is a fix, and not a broken URL.
func (c *comparison) leavesLocalhost(req resolver.Request, vanity resolver.Source) bool {
	if vanity.Kind != resolver.FromVanity || req.Host != "localhost" {
		return false
	}
	if result, _ := c.after.Resolve(req); result.Source == vanity {
		return false
	}
	for _, host := range c.after.Servers(vanity.Path) {
		if host.Host == "localhost" {
			continue
		}
		host.Path = req.Path
		result, _ := c.after.Resolve(host) // After an error, the result has no source.
		if result.Source.Kind == resolver.FromVanity && result.Source.Path == vanity.Path {
			return true
		}
	}
	return false
}

// linkRows yields a difference for each page that both versions have, but link to differently.
func (c *comparison) linkRows(ctx context.Context) iter.Seq[difference] {
	return func(yield func(difference) bool) {
		for page := range c.forward.Kept().Pages() {
			if ctx.Err() != nil {
				return
			}
			before := linkOf(c.before, page)
			after := linkOf(c.after, page)
			if before == after {
				continue
			}
			row := Row{Kind: LinkChanged, Environment: c.before.Name(), Subject: page, Before: before, After: after}
			if !yield(difference{Row: row, address: addressKey{page: page}}) {
				return
			}
		}
	}
}
