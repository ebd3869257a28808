package lint

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/waymark/waymark/resolver"
)

// A linkCause is why links fail. Links with the same cause make one finding.
type linkCause struct {
	winner resolver.Source // what matches their requests; zero if nothing does
	end    string          // see describeEnd
}

// brokenLinks are the links that fail for one cause.
type brokenLinks struct {
	firstPage string
	journey   resolver.Journey // of the first page's link
	count     int
}

// A linkPass is the pass that follows links.
type linkPass struct {
	*pass
	// openOrigins are those on which the pages that have no host of their own are served.
	openOrigins func() []string
	// lastOrigin is the open origin on which a link last worked. The next page's most likely does too.
	lastOrigin string
}

// checkLinks follows each page's best link, and reports those that do not lead
// back to their page.
func (p *pass) checkLinks() {
	links := linkPass{pass: p, openOrigins: sync.OnceValue(p.findOpenOrigins)}
	groups := map[linkCause]*brokenLinks{}
	for page := range p.scope.pages {
		if p.canceled() {
			return
		}
		journey, broken := links.follow(page)
		if !broken || !isLinkedTo(page, p.site.Tree().Node(page)) {
			continue
		}
		first := journey.Hops[0]
		if reachesSling(first) && resolveOrZero(p.site, first.SlingRequest()).Source.Kind == resolver.FromVanity {
			continue // checkTakesPage reports it.
		}
		if p.checkHomeLink(page, journey) {
			continue
		}
		cause := linkCause{winner: linkWinner(first), end: describeEnd(journey)}
		if groups[cause] == nil {
			groups[cause] = &brokenLinks{firstPage: page, journey: journey}
		}
		groups[cause].count++
	}
	for cause, links := range groups {
		p.reportBrokenLinks(cause, links)
	}
}

// linkWinner returns what decides where the first request for a link goes.
func linkWinner(first resolver.Hop) resolver.Source {
	onlyLookedUp := first.By == resolver.LayerSling && first.Result.Source.Kind != resolver.FromRule
	if onlyLookedUp && first.RewrittenBy.Line > 0 {
		return first.RewrittenBy
	}
	return first.Result.Source
}

func (p *pass) reportBrokenLinks(cause linkCause, links *brokenLinks) {
	which := "The link to this page"
	if links.count > 1 {
		which = fmt.Sprintf("Like those to %d more, the link to this page", links.count-1)
	}
	first := links.journey.Hops[0]
	var reason string
	switch {
	case first.Result.Kind == resolver.Refused:
		reason = refuser(first) + " does not let it through"
	case cause.winner.Kind == "":
		reason = "no rule matches it"
	case cause.winner == first.RewrittenBy:
		reason = cause.winner.String() + " hands it on as " + first.Sent.Path
	case first.By == resolver.LayerSling && p.apache != nil && cause.winner.Kind == resolver.FromSetting:
		reason = "Apache hands it on as it is, and it is taken by " + cause.winner.String()
	default:
		reason = "it is taken by " + cause.winner.String()
	}
	f := Finding{Code: BrokenLink, Path: links.firstPage, Example: first.Request.URL(), Detail: cause.end}
	p.report(f.withOther(cause.winner), "%s %s: %s.", which, cause.end, reason)
	p.mentionDoubts(links.journey.Hops...)
}

// follow reports whether a public page's link is known to lead back to it on none
// of its hosts. If so, the journey is that on the likeliest host.
func (p *linkPass) follow(page string) (failed resolver.Journey, broken bool) {
	link, err := p.site.Link(resolver.PagePath(page), resolver.Request{})
	if err != nil {
		return resolver.Journey{}, false // The rule that fails has a finding of its own.
	}
	origins := []string{""}
	if strings.HasPrefix(link, "/") {
		origins = p.originsFor(page)
	}
	if len(origins) > 1 && slices.Contains(origins, p.lastOrigin) && p.leadsTo(p.lastOrigin+link, page) {
		return resolver.Journey{}, false
	}
	for _, origin := range origins {
		if p.leadsTo(origin+link, page) {
			p.lastOrigin = origin
			return resolver.Journey{}, false
		}
	}
	if len(origins) == 0 {
		return resolver.Journey{}, false
	}
	req, err := resolver.ParseVisit(p.likeliestOrigin(page, origins) + link)
	if err != nil {
		return resolver.Journey{}, false
	}
	journey := p.site.Visit(req)
	return journey, p.isKnownEnd(journey)
}

// likeliestOrigin returns the first of the origins on which Apache gives the page a
// short URL, or else the first of all.
func (p *pass) likeliestOrigin(page string, origins []string) string {
	for _, host := range p.shortHosts(page) {
		if slices.Contains(origins, host.Origin()) {
			return host.Origin()
		}
	}
	return origins[0]
}

// leadsTo reports whether a URL brings a visitor to the page.
func (p *pass) leadsTo(url, page string) bool {
	if p.apache != nil {
		req, err := resolver.ParseVisit(url)
		return err == nil && p.reaches(p.site.Visit(req), page)
	}
	req, err := resolver.ParseRequest(url)
	if err != nil {
		return false
	}
	// Nearly all links work at once, and Resolve is cheaper than Visit.
	if result := resolveOrZero(p.site, req); finds(result, page) && p.site.IsFinal(result) {
		return true
	}
	return p.reaches(p.site.Visit(req), page)
}

// originsFor returns the origins on one of which a page's link has to work if it
// names no host. It returns none for a page that need not be public.
func (p *linkPass) originsFor(page string) []string {
	var origins []string
	for _, host := range p.site.Servers(page) {
		origins = append(origins, host.Origin())
	}
	// Sling has no outgoing rule for the top of a host's own tree. Unless that is a
	// home page, no more is asked of it than of a page that no host serves.
	parent, _ := resolver.Split(page)
	if len(origins) > 0 && (len(p.site.Servers(parent)) == len(origins) || p.isHomePage(page)) {
		return origins
	}
	if !resolver.Within(page, "/content") || len(p.openOrigins()) == 0 {
		return nil
	}
	if len(origins) == 0 {
		return p.openOrigins()
	}
	return append(origins, p.openOrigins()...)
}

// findOpenOrigins returns the origins that no rule of the map tree takes as a whole.
// On the others, only the trees of those rules are meant to be served.
func (p *pass) findOpenOrigins() []string {
	hosts := []resolver.Request{unknownHost}
	if p.apache != nil {
		hosts = p.site.PublicOrigins()
	}
	var origins []string
	for _, host := range hosts {
		if resolveOrZero(p.site, withPath(host, "/"+unlikelyRest)).Source.Kind != resolver.FromRule {
			origins = append(origins, host.Origin())
		}
	}
	return origins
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
	case resolver.EndRefused:
		return "is refused"
	}
	return "finds no page"
}
