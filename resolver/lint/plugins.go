package lint

import (
	"net/url"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/plugin"
)

// maxSteered is how many of a plugin's examples are tried as open redirects,
// unless its values are patterns. A list of old URLs can give it thousands.
const maxSteered = 8

// asks reports whether a request comes to a rule's plugin, whatever that answers.
func asks(site *resolver.Resolver, req resolver.Request, rule resolver.Source) bool {
	_, trace, _ := site.TraceResolve(req)
	return slices.ContainsFunc(trace, func(step resolver.Step) bool { return step.Kind == resolver.StepPlugin && step.Source == rule })
}

// followPlugin checks each request that a plugin answers by itself, since each
// has its own target, and returns the targets that are dead.
func (p *pass) followPlugin(entry resolver.Entry, addresses []resolver.Address) (dead []deadTarget) {
	// What a pattern captured is made up, and need not name a page.
	patterns := p.site.Tree().Node(entry.Source.Path).Props().Bool(plugin.PropPatterns)
	for i, address := range addresses {
		journey := p.site.Follow(address.Request)
		if p.checkLoop(journey) {
			p.nameHeaders(address.Request)
			continue
		}
		if address.Result.Kind == resolver.Redirect && (patterns || i < maxSteered) {
			p.checkSteering(entry, address.Request)
		}
		if end := journey.Last().Result; end.Kind == resolver.Missing && !patterns {
			dead = append(dead, p.deadTarget(entry, address.Request, end.Path)...)
		}
	}
	return dead
}

// checkSteering puts another host into each part of a request that a plugin sees.
func (p *pass) checkSteering(entry resolver.Entry, sample resolver.Request) {
	for _, glue := range [...]string{".", "@", "", "/", "https://"} {
		foreign := glue + foreignHost
		requests := []resolver.Request{withPath(sample, sample.Path+foreign+"/")}
		for _, query := range withValue(sample.Query, url.QueryEscape(foreign)) {
			req := sample
			req.Query = query
			requests = append(requests, req)
		}
		for _, line := range withValue(sample.Header.String(), foreign) {
			req := sample
			req.Header, _ = resolver.ParseHeader(line) // Its name is that of a header.
			requests = append(requests, req)
		}
		for _, req := range requests {
			result := resolve(p.site, req)
			if target, err := url.Parse(result.Target); err == nil && result.Source == entry.Source && strings.HasSuffix(target.Hostname(), foreignHost) {
				f := Finding{Code: OpenRedirect, Path: entry.Source.Path, Example: req.URL()}
				p.report(f, "A request can choose where this redirect goes: %s is sent to the host %s.", f.Example, target.Hostname())
				p.nameHeaders(req)
				return
			}
		}
	}
}

// withValue returns a query or a header with a text after its value, and in place of it.
func withValue(pair, text string) []string {
	end := strings.IndexByte(pair, '=')
	if end < 0 {
		end = strings.IndexByte(pair, ' ')
	}
	if end < 0 {
		return nil
	}
	return []string{pair + text, pair[:end+1] + text}
}

// nameHeaders adds to the last finding what its example, a URL, cannot hold.
func (p *pass) nameHeaders(req resolver.Request) {
	if lines := req.Header.Lines(); len(lines) > 0 {
		last := &p.findings[len(p.findings)-1]
		last.Message = strings.TrimSuffix(last.Message, ".") + ", given " + strings.Join(lines, " and ") + "."
	}
}
