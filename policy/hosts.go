package policy

import (
	"maps"
	"slices"
	"strings"

	"github.com/waymark/waymark/policy/internal/guard"
	"github.com/waymark/waymark/resolver"
)

// ServingHosts returns the known hosts that serve a page: those that an author
// may bind its vanity paths to. Many hosts pass a whole repository path through,
// so that counts only for a page that has no other address. Behind Apache, they are
// those on which visitors get to it, if there are any.
func ServingHosts(r *resolver.Resolver, page string) []resolver.Host {
	if hosts := publicHosts(r, page); len(hosts) > 0 {
		return hosts
	}
	var mapped, passedThrough []resolver.Request
	for _, address := range guard.Addresses(r, page) {
		if isRepositoryPath(r.Tree(), address.Path, page) {
			passedThrough = append(passedThrough, address)
		} else {
			mapped = append(mapped, address)
		}
	}
	if hosts := hostsThatOpen(r, mapped, page); len(hosts) > 0 {
		return hosts
	}
	return hostsThatOpen(r, passedThrough, page)
}

// publicHosts returns the hosts on which Apache leads visitors to a page. One that the
// map tree does not name has the dispatcher module as its Path.
func publicHosts(r *resolver.Resolver, page string) []resolver.Host {
	if r.DispatcherRoot() == "" {
		return nil
	}
	mapped := map[string]bool{}
	passedThrough := map[string]bool{}
	for _, address := range guard.Addresses(r, page) {
		req, _ := requestThatOpens(r, address, page)
		for public := range r.PublicRequests(req) {
			hop, err := r.FirstHop(public)
			switch {
			case err != nil || !opens(r, hop.SlingRequest(), page):
			case isRepositoryPath(r.Tree(), public.Path, page):
				passedThrough[public.Origin()] = true
			default:
				mapped[public.Origin()] = true
			}
		}
	}
	serves := mapped
	if len(mapped) == 0 {
		serves = passedThrough
	}

	var hosts []resolver.Host
	for _, req := range r.PublicOrigins() {
		host, known := r.Host(req.Origin())
		if !known {
			host = resolver.Host{Origin: req.Origin(), Path: r.DispatcherRoot()}
		}
		if serves[host.Origin] && host.Origin != guard.AnyOrigin {
			hosts = append(hosts, host)
		}
	}
	return hosts
}

// isRepositoryPath reports whether a URL's path is the page's whole path, but for
// aliases and an extension.
func isRepositoryPath(tree *resolver.Tree, urlPath, page string) bool {
	sameDepth := strings.Count(urlPath, "/") == strings.Count(page, "/")
	return sameDepth && guard.RealPath(tree, strings.TrimSuffix(urlPath, ".html")) == page
}

// hostsThatOpen returns the known hosts on which one of the addresses opens a
// page. An address that works on a host without rules is tried on every host
// whose own rules leave it room.
func hostsThatOpen(r *resolver.Resolver, addresses []resolver.Request, page string) []resolver.Host {
	origins := map[string]bool{}
	var anyHostPaths []string
	for _, address := range addresses {
		req, ok := requestThatOpens(r, address, page)
		if !ok {
			continue
		}
		origins[req.Origin()] = true
		if req.Origin() == guard.LocalOrigin {
			anyHostPaths = append(anyHostPaths, req.Path)
		}
	}
	for _, path := range anyHostPaths {
		for _, req := range r.OnOpenHosts(path) {
			if opens(r, req, page) {
				origins[req.Origin()] = true
			}
		}
	}
	var hosts []resolver.Host
	for _, origin := range slices.Sorted(maps.Keys(origins)) {
		if host, known := r.Host(origin); known {
			hosts = append(hosts, host)
		}
	}
	return hosts
}

// requestThatOpens returns the request for an address that opens a page. It tries
// the address with and without ".html", and first in the form that a link has.
func requestThatOpens(r *resolver.Resolver, address resolver.Request, page string) (resolver.Request, bool) {
	asLinked := address
	asLinked.Path = resolver.PagePath(address.Path)
	if opens(r, asLinked, page) {
		return asLinked, true
	}
	other := address
	if asLinked.Path == address.Path {
		other.Path += ".html" // A name with a dot need not be a file's.
	}
	return other, opens(r, other, page)
}

func opens(r *resolver.Resolver, req resolver.Request, page string) bool {
	result, err := r.Resolve(req)
	return err == nil && result.Kind == resolver.Found && result.Path == page
}
