package web

import (
	"fmt"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/pasted"
)

const (
	maxOtherLinks  = 24
	maxHostChoices = 500
	maxHostsTried  = 8
)

// mapPath makes the link to a path, as a page on the host from would show it.
func (t trial) mapPath(path, from string) (*views.Mapping, *views.PageLinks, error) {
	mapping := &views.Mapping{Path: path, Origins: t.origins(maxHostChoices)}
	var req resolver.Request
	if from != "" {
		address, err := pasted.Read(from, t.hosts)
		if err != nil || address.Path != "" {
			return nil, nil, fmt.Errorf("%.80q is not a host to link from: choose one from the list", from)
		}
		req, mapping.From = address.Request, address.Request.Origin()
		if !slices.Contains(mapping.Origins, mapping.From) {
			mapping.Origins = append(mapping.Origins, mapping.From)
		}
	}
	req.Header = t.header
	link, err := t.resolver.Link(path, req)
	if err != nil {
		mapping.Problem = faultText(err)
	}
	mapping.Link = link
	_, mapping.Trace, _ = t.resolver.TraceMap(path, req) // The steps up to a failure are worth showing.
	page, found := t.pageAt(path)
	mapping.PagePath, mapping.Provider, mapping.Found = page.Path, page.Provider, found
	if mapping.Page = t.resolver.Tree().Node(page.Path); !found {
		mapping.AsURLs = t.onHosts(path)
		return mapping, nil, nil
	}
	return mapping, t.links(mapping.PagePath, path, req), nil
}

// pageAt returns the node that a path names, perhaps with selectors and an extension after it.
func (t trial) pageAt(path string) (resolver.Resource, bool) {
	for {
		resource, found := t.resolver.Get(path)
		found = found && resolver.CheckPath(path) == nil
		dot := strings.LastIndexByte(path, '.')
		if found || dot <= strings.LastIndexByte(path, '/')+1 {
			resource.Path = path
			return resource, found
		}
		path = path[:dot]
	}
}

// onHosts tries a path as a URL's, for those who leave out the host. Hosts that find a page come first.
func (t trial) onHosts(path string) []views.TrySummary {
	var found, others []views.TrySummary
	for _, origin := range t.origins(maxHostChoices) {
		req, err := resolver.ParseRequest(origin + path)
		if err != nil {
			continue
		}
		summary := views.TrySummary{Text: origin + path, Journey: traceJourney(t.resolver, req).Brief()}
		if summary.Journey.Hops[0].Result.Kind == resolver.Found {
			found = append(found, summary)
		} else {
			others = append(others, summary)
		}
		if summary.Journey.Err != nil {
			break // A pattern that runs out of time would do so on every host.
		}
	}
	all := slices.Concat(found, others)
	return all[:min(len(all), maxHostsTried)]
}

// origins returns up to limit of the hosts that the rules name outright.
func (t trial) origins(limit int) []string {
	var origins []string
	for _, host := range t.hosts {
		if !host.Pattern && len(origins) < limit {
			origins = append(origins, host.Origin)
		}
	}
	return origins
}

// links lists the addresses of page, which is path without its extension, and
// follows each. One that has no host is tried on near's or, failing that, on
// the best link's.
func (t trial) links(page, path string, near resolver.Request) *views.PageLinks {
	links := &views.PageLinks{Page: page, Path: path}
	best, err := t.resolver.Link(path, resolver.Request{})
	var all resolver.Links
	if err == nil {
		all, err = t.resolver.Map(path, resolver.Request{})
	}
	if err != nil {
		links.Problem = faultText(err)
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

func (t trial) followLink(url, origin string) views.PageLink {
	link := views.PageLink{URL: url, Tried: url}
	if strings.HasPrefix(url, "/") {
		link.Tried = origin + url
	}
	req, err := resolver.ParseRequest(link.Tried)
	if err != nil {
		link.Journey = resolver.Journey{Hops: []resolver.Hop{{}}, Err: err}
		return link
	}
	req.Header = t.header
	link.Journey = traceJourney(t.resolver, req).Brief()
	return link
}
