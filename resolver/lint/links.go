package lint

import (
	"fmt"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// A linkCause is why links fail: what takes their requests, and to what end.
type linkCause struct {
	taker resolver.Source
	end   string
}

type brokenLinks struct {
	page, link string // the first
	count      int
}

// checkLinks follows each page's best link, and groups those that go astray.
func (p *pass) checkLinks() {
	groups := map[linkCause]*brokenLinks{}
	for page := range p.scope.pages() {
		if p.abandoned() {
			return
		}
		if p.other != nil && p.site.Tree().Node(page) == nil {
			continue
		}
		journey, broken := p.followLink(page)
		if !broken || journey.Hops[0].Result.Source.Kind == resolver.FromVanity { // a finding of its own
			continue
		}
		cause := linkCause{journey.Hops[0].Result.Source, describeEnd(journey)}
		if groups[cause] == nil {
			groups[cause] = &brokenLinks{page: page, link: journey.Hops[0].Request.URL()}
		}
		groups[cause].count++
	}
	for cause, group := range groups {
		subject, through := "The link to this page", "no rule matches it"
		if group.count > 1 {
			subject = fmt.Sprintf("Like those to %d more, the link to this page", group.count-1)
		}
		if cause.taker.Kind != "" {
			through = "it is taken by " + cause.taker.String()
		}
		f := Finding{Code: BrokenLink, Path: group.page, Other: cause.taker.Path, Example: group.link, Detail: cause.end}
		p.report(f, "%s %s: %s.", subject, cause.end, through)
	}
}

// followLink reports whether a public page's link fails to lead back to it.
func (p *pass) followLink(page string) (journey resolver.Journey, broken bool) {
	link, err := p.site.Link(resolver.PagePath(page), resolver.Request{})
	if err != nil {
		return journey, false // the rule at fault has a finding of its own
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
		if result := resolve(p.site, req); result.Kind == resolver.Found && result.Path == page {
			return journey, false
		}
		tried := p.site.Follow(req)
		if end := tried.Last().Result; end.Kind == resolver.Found && end.Path == page {
			return journey, false
		}
		if !broken {
			journey, broken = tried, true
		}
	}
	return journey, broken
}

// originsFor returns the hosts on which a link with no host may be followed.
// Sling has no outgoing rule for the top of a host's own tree, so such a page
// is held to no more than a page that no host serves.
func (p *pass) originsFor(page string) []string {
	parent, _ := resolver.Split(page)
	var origins []string
	for _, host := range p.site.Servers(page) {
		origins = append(origins, host.Origin())
	}
	if len(origins) > 0 && len(p.site.Servers(parent)) == len(origins) {
		return origins
	}
	stranger := resolver.Request{Scheme: "http", Host: "any.example", Port: 80, Path: "/" + anyRest}
	if !resolver.Within(page, "/content") || resolve(p.site, stranger).Source.Kind == resolver.FromRule {
		return nil
	}
	return append(origins, stranger.Origin())
}

func describeEnd(journey resolver.Journey) string {
	switch end := journey.Last().Result; {
	case journey.Loop:
		return "ends in a loop"
	case journey.Err != nil:
		return "ends in an error"
	case end.Kind == resolver.Redirect:
		return "leaves the site"
	case end.Kind == resolver.Found:
		return "opens another page"
	}
	return "finds no page"
}
