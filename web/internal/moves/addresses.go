package moves

import (
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// pageAt returns the page that an address serves, or "". Vanity paths do not
// count, since they move with their page.
func pageAt(r *resolver.Resolver, address resolver.Request) string {
	// Even a file gets an extension here: if Sling cuts off exactly that, the whole
	// address names the page.
	const extension = ".html"
	result, err := r.WithoutVanities().Resolve(withSuffix(address, extension))
	if err != nil || result.Kind != resolver.Found || result.PathInfo != extension {
		return ""
	}
	return result.Path
}

// addressesOf returns where a page is served. The hosts that no rule names count
// only for a page that is on no other.
func addressesOf(r *resolver.Resolver, page string) []resolver.Request {
	var onKnownHosts, others []resolver.Request
	hosts := r.Hosts()
	for _, url := range r.Addresses(page) {
		address, err := resolver.ParseRequest(url)
		if err != nil || pageAt(r, address) != page {
			continue
		}
		if isOnHost(address, hosts) {
			onKnownHosts = append(onKnownHosts, address)
		} else {
			others = append(others, address)
		}
	}
	if len(onKnownHosts) == 0 {
		return others
	}
	return onKnownHosts
}

func isOnHost(address resolver.Request, hosts []resolver.Host) bool {
	origin := address.Origin()
	return slices.ContainsFunc(hosts, func(h resolver.Host) bool { return h.Origin == origin })
}

// abandonedAddresses returns the addresses that served the page, and no longer do.
func (e *envPlanner) abandonedAddresses() []resolver.Request {
	return slices.DeleteFunc(addressesOf(e.old, e.from), func(address resolver.Request) bool {
		return pageAt(e.current(), address) == e.to
	})
}

// bestURL returns the best URL of a page for a visitor who comes from an address:
// its link, or else one on the same host, or else one on any host that a rule
// names. It returns "" if there is none.
func bestURL(r *resolver.Resolver, page string, from resolver.Request) string {
	if link, ok := workingLink(r, page, from); ok {
		return link.URL()
	}
	addresses := addressesOf(r, page)
	for _, address := range addresses {
		if address.Origin() == from.Origin() {
			return address.URL()
		}
	}
	hosts := r.Hosts()
	for _, address := range addresses {
		if isOnHost(address, hosts) {
			return address.URL()
		}
	}
	return ""
}

// workingLink returns the link that Sling makes to a page from an address, and
// reports whether it leads there.
func workingLink(r *resolver.Resolver, page string, from resolver.Request) (resolver.Request, bool) {
	link, err := r.Link(page, from)
	if err != nil {
		return resolver.Request{}, false
	}
	if strings.HasPrefix(link, "/") {
		link = from.Origin() + link
	}
	address, err := resolver.ParseRequest(link)
	return address, err == nil && pageAt(r, address) == page
}

// isAnsweredBy reports whether a request is answered by the rule or the vanity
// path in the node at path.
func isAnsweredBy(r *resolver.Resolver, req resolver.Request, path string) bool {
	result, err := r.Resolve(req)
	return err == nil && result.Source.Path == path
}

func withSuffix(req resolver.Request, suffix string) resolver.Request {
	req.Path += suffix
	return req
}

func nameAndAliases(node *resolver.Node) []string {
	return append([]string{node.Name()}, node.Aliases()...)
}
