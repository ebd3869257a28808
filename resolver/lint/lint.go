// Package lint finds the mistakes in a site's rules, aliases, vanity paths and
// settings.
//
// It predicts nothing. Wherever a finding is about what a URL does, it has asked
// the engine about that URL, and gives it as the example. [Run] looks at a whole
// environment, and [Compare] only at what a change can affect.
//
// There are five families of checks, which run side by side:
//
//	links.go     does each page's link lead back to it?
//	vanities.go  does each vanity path work, and take nobody's address?
//	requests.go  where do a few sample requests for each rule end?
//	nodes.go     is each alias, vanity path and rule well written?
//	settings.go  does Sling read the settings as they were meant?
package lint

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/internal/parallel"
)

// Run returns the findings of one environment, the errors first. If ctx ends
// first, it returns those found so far with ctx's error.
func Run(ctx context.Context, site *resolver.Resolver) ([]Finding, error) {
	return runWithin(ctx, site, wholeScope(site))
}

var families = []func(*pass){
	(*pass).checkLinks,
	(*pass).checkVanities,
	(*pass).checkRequests,
	(*pass).checkNodes,
	(*pass).checkSettings,
}

// runWithin is Run for a part of the environment.
func runWithin(ctx context.Context, site *resolver.Resolver, within scope) ([]Finding, error) {
	byFamily := make([][]Finding, len(families))
	err := parallel.Run(len(families), func(i int) error {
		p := pass{done: ctx.Done(), site: site, scope: within}
		families[i](&p)
		byFamily[i] = p.findings
		return ctx.Err()
	})
	// A finding may be made more than once. The one with the first example stays.
	findings := slices.Concat(byFamily...)
	slices.SortFunc(findings, func(a, b Finding) int {
		return cmp.Or(compareFindings(a, b), cmp.Compare(a.Example, b.Example))
	})
	return slices.CompactFunc(findings, func(a, b Finding) bool { return compareFindings(a, b) == 0 }), err
}

// A pass is one family of checks at work on one environment.
type pass struct {
	done     <-chan struct{} // closed when the caller gives up
	site     *resolver.Resolver
	scope    scope
	findings []Finding
}

func (p *pass) canceled() bool {
	select {
	case <-p.done:
		return true
	default:
		return false
	}
}

// report adds a finding, and fills in its severity, environment and message.
func (p *pass) report(f Finding, format string, args ...any) {
	f.Severity = f.Code.severity()
	f.Environment = p.site.Name()
	f.Message = fmt.Sprintf(format, args...)
	if _, err := resolver.ParseRequest(f.Example); err != nil {
		f.Example = "" // A pattern can name a host that no URL has.
	}
	p.findings = append(p.findings, f)
}

func (p *pass) environmentPath() string {
	return resolver.Join(resolver.EnvironmentsPath, p.site.Name())
}

// resolveOrZero returns the zero Result if a rule fails on the request. The
// checks of that rule report the error.
func resolveOrZero(site *resolver.Resolver, req resolver.Request) resolver.Result {
	result, _ := site.Resolve(req)
	return result
}

// finds reports whether a result is the page at path.
func finds(result resolver.Result, path string) bool {
	return result.Kind == resolver.Found && result.Path == path
}

func withPath(host resolver.Request, path string) resolver.Request {
	host.Path = path
	return host
}

// Hosts for requests that are meant for no host in particular.
var (
	localhost   = resolver.Request{Scheme: "http", Host: "localhost", Port: 80}
	unknownHost = resolver.Request{Scheme: "http", Host: "any.example", Port: 80}
)
