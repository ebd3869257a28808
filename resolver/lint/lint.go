// Package lint finds the mistakes in a site's rules, aliases, vanity paths and
// settings.
//
// It predicts nothing. Wherever a finding is about what a URL does, it has put
// that URL to the engine, and gives it as the example. [Run] looks at a whole
// environment, and [Compare] only at what a change can reach.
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
	return run(ctx, site, nil, wholeScope(site))
}

// run leaves out findings that are certain to be the same in other, a version of
// the site with the same settings, unless that is nil.
func run(ctx context.Context, site, other *resolver.Resolver, within scope) ([]Finding, error) {
	checks := []func(*pass){(*pass).checkLinks, (*pass).checkVanities, (*pass).checkJourneys, (*pass).checkNodes, (*pass).checkSettings}
	found := make([][]Finding, len(checks))
	err := parallel.Run(len(checks), func(i int) error {
		p := pass{stopped: ctx.Done(), site: site, other: other, scope: within}
		checks[i](&p)
		found[i] = p.findings
		return ctx.Err()
	})
	findings := slices.Concat(found...)
	slices.SortFunc(findings, func(a, b Finding) int { return cmp.Or(compareFindings(a, b), cmp.Compare(a.Example, b.Example)) })
	return slices.CompactFunc(findings, func(a, b Finding) bool { return compareFindings(a, b) == 0 }), err
}

// A pass is one family of checks at work on one environment.
type pass struct {
	stopped     <-chan struct{}
	site, other *resolver.Resolver
	scope       scope
	findings    []Finding
}

func (p *pass) abandoned() bool {
	select {
	case <-p.stopped:
		return true
	default:
		return false
	}
}

func (p *pass) report(f Finding, format string, args ...any) {
	f.Severity, f.Environment, f.Message = f.Code.severity(), p.site.Name(), fmt.Sprintf(format, args...)
	if _, err := resolver.ParseRequest(f.Example); err != nil {
		f.Example = "" // A pattern can name a host that no URL has.
	}
	p.findings = append(p.findings, f)
}

func (p *pass) environmentPath() string {
	return resolver.Join(resolver.EnvironmentsPath, p.site.Name())
}

// resolve takes a question that fails for one with no answer.
func resolve(site *resolver.Resolver, req resolver.Request) resolver.Result {
	result, _ := site.Resolve(req)
	return result
}

func withPath(host resolver.Request, path string) resolver.Request {
	host.Path = path
	return host
}
