package urltester

import (
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/views"
)

const maxOtherLinks = 24

// Links lists the links to a page, and follows each to see whether it leads
// back. linked is the path to map: the page's, perhaps with an extension. A link
// with no host is tried on near's origin or, if near is zero, on the best link's.
func (t Tester) Links(page, linked string, near resolver.Request) *views.PageLinks {
	links := &views.PageLinks{Page: page, Path: linked}
	best, err := t.Env.Link(linked, resolver.Request{})
	if err != nil {
		links.Problem = err.Error()
		return links
	}
	all, err := t.Env.Map(linked, resolver.Request{})
	if err != nil {
		links.Problem = err.Error()
		return links
	}
	if near.Host == "" {
		near, _ = resolver.ParseRequest(best) // If it cannot be read, followLink says so.
	}
	links.Near = near.Origin()
	links.Best = t.followLink(best, links.Near)

	others := slices.DeleteFunc(all.URLs, func(url string) bool { return url == best })
	links.More = all.Truncated || len(others) > maxOtherLinks
	for _, url := range others[:min(len(others), maxOtherLinks)] {
		links.Others = append(links.Others, t.followLink(url, links.Near))
	}
	return links
}

// followLink follows a link as it would be followed from a page on origin.
func (t Tester) followLink(url, origin string) views.PageLink {
	link := views.PageLink{URL: url, Tried: url}
	if strings.HasPrefix(url, "/") {
		link.Tried = origin + url
	}
	req, err := resolver.ParseRequest(link.Tried)
	if err != nil {
		link.Journey = resolver.Journey{Hops: []resolver.Hop{{}}, Err: err}
		return link
	}
	req.Header = t.Header
	link.Journey = Follow(t.Env, req).Brief()
	return link
}
