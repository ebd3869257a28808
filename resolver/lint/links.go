package lint

import (
	"fmt"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// A linkCause is why links fail. Links with the same cause make one finding.
type linkCause struct {
	winner resolver.Source // what matches their requests; zero if nothing does
	end    string          // see describeEnd
}

// brokenLinks are the links that fail for one cause.
type brokenLinks struct {
	firstPage, firstURL string
	count               int
}

// checkLinks follows each page's best link, and reports those that do not lead
// back to their page.
func (p *pass) checkLinks() {
	groups := map[linkCause]*brokenLinks{}
	for page := range p.scope.pages() {
		if p.canceled() {
			return
		}
		// The scope of a change has the pages of both versions.
		if p.scope.other != nil && p.site.Tree().Node(page) == nil {
			continue
		}
		journey, broken := p.followLink(page)
		if !broken {
			continue
		}
		first := journey.Hops[0]
		if first.Result.Source.Kind == resolver.FromVanity {
			continue // checkTakesPage reports it.
		}
		cause := linkCause{winner: first.Result.Source, end: describeEnd(journey)}
		if groups[cause] == nil {
			groups[cause] = &brokenLinks{firstPage: page, firstURL: first.Request.URL()}
		}
		groups[cause].count++
	}
	for cause, links := range groups {
		p.reportBrokenLinks(cause, links)
	}
}

func (p *pass) reportBrokenLinks(cause linkCause, links *brokenLinks) {
	which := "The link to this page"
	if links.count > 1 {
		which = fmt.Sprintf("Like those to %d more, the link to this page", links.count-1)
	}
	reason := "no rule matches it"
	if cause.winner.Kind != "" {
		reason = "it is taken by " + cause.winner.String()
	}
	f := Finding{
		Code:    BrokenLink,
		Path:    links.firstPage,
		Other:   cause.winner.Path,
		Example: links.firstURL,
		Detail:  cause.end,
	}
	p.report(f, "%s %s: %s.", which, cause.end, reason)
}

// followLink reports whether a public page's link leads back to it on none of
// its hosts. If so, the journey is that on the first host.
func (p *pass) followLink(page string) (failed resolver.Journey, broken bool) {
	link, err := p.site.Link(resolver.PagePath(page), resolver.Request{})
	if err != nil {
		return resolver.Journey{}, false // The rule that fails has a finding of its own.
	}
	origins := []string{""}
	if strings.HasPrefix(link, "/") {
		origins = p.originsFor(page)
	}
	for _, origin := range origins {
		req, err := resolver.ParseRequest(origin + link)
		if err != nil {
			continue
		}
		// Nearly all links work at once, and Resolve is cheaper than Follow.
		if result := resolveOrZero(p.site, req); finds(result, page) && p.site.IsFinal(result) {
			return resolver.Journey{}, false
		}
		journey := p.site.Follow(req)
		if journey.End() == resolver.EndFound && journey.Last().Result.Path == page {
			return resolver.Journey{}, false
		}
		if !broken {
			failed = journey
			broken = true
		}
	}
	return failed, broken
}

// originsFor returns the origins on which a page's link has to work if it names
// no host. It returns none for a page that need not be public.
func (p *pass) originsFor(page string) []string {
	var origins []string
	for _, host := range p.site.Servers(page) {
		origins = append(origins, host.Origin())
	}
	// Sling has no outgoing rule for the top of a host's own tree, so no more is
	// asked of such a page than of one that no host serves.
	parent, _ := resolver.Split(page)
	if len(origins) > 0 && len(p.site.Servers(parent)) == len(origins) {
		return origins
	}
	if !resolver.Within(page, "/content") {
		return nil
	}
	// If a rule takes every unknown host, the page is not meant to be served on one.
	if resolveOrZero(p.site, withPath(unknownHost, "/"+unlikelyRest)).Source.Kind == resolver.FromRule {
		return nil
	}
	return append(origins, unknownHost.Origin())
}

// describeEnd says what a broken link does, in words that go on from "the link".
func describeEnd(journey resolver.Journey) string {
	switch journey.End() {
	case resolver.EndLoop:
		return "ends in a loop"
	case resolver.EndError:
		return "ends in an error"
	case resolver.EndLeaves:
		return "leaves the site"
	case resolver.EndFound:
		return "opens another page"
	}
	return "finds no page"
}
