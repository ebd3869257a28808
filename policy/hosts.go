package policy

import (
	"slices"
	"strings"
	"sync"

	"github.com/waymark/waymark/policy/internal/guard"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// ServingHosts returns the known hosts that serve a page: those that an author
// may bind its vanity paths to. Many hosts pass a whole repository path through,
// so that counts only for a page that has no other address.
func ServingHosts(r *resolver.Resolver, page string) []resolver.Host {
	var short, whole []resolver.Request
	for _, req := range guard.Addresses(r, page) {
		if strings.Count(req.Path, "/") == strings.Count(page, "/") && guard.Locate(r.Tree(), strings.TrimSuffix(req.Path, ".html")) == page {
			whole = append(whole, req)
		} else {
			short = append(short, req)
		}
	}
	if hosts := hostsOpening(r, short, page); len(hosts) > 0 {
		return hosts
	}
	return hostsOpening(r, whole, page)
}

// hostsOpening returns the known hosts on which one of the addresses opens a
// page. An address that works on a host without rules is tried on every host.
func hostsOpening(r *resolver.Resolver, addresses []resolver.Request, page string) []resolver.Host {
	origins := map[string]bool{}
	var anyHostPaths []string
	for _, address := range addresses {
		if req, ok := opening(r, address, page); ok {
			origins[req.Origin()] = true
			if req.Origin() == guard.Local {
				anyHostPaths = append(anyHostPaths, req.Path)
			}
		}
	}
	return slices.DeleteFunc(r.Hosts(), func(h resolver.Host) bool {
		return !origins[h.Origin] &&
			!slices.ContainsFunc(anyHostPaths, func(path string) bool { return opens(r, guard.Request(h.Origin, path), page) })
	})
}

// opening returns the request, with ".html" or else as it is, that opens a page.
func opening(r *resolver.Resolver, req resolver.Request, page string) (resolver.Request, bool) {
	withExtension := req
	withExtension.Path += ".html"
	if opens(r, withExtension, page) {
		return withExtension, true
	}
	return req, opens(r, req, page)
}

func opens(r *resolver.Resolver, req resolver.Request, page string) bool {
	result, err := r.Resolve(req)
	return err == nil && result.Kind == resolver.Found && result.Path == page
}

// checkBindings refuses a vanity path that is newly bound to a host which serves
// the page in no environment.
func checkBindings(before *resolver.Snapshot, d resolver.Difference) error {
	serving := sync.OnceValue(func() (hosts []resolver.Host) {
		for r := range guard.Resolvers(before) {
			hosts = append(hosts, ServingHosts(r, guard.PageOf(d.Path))...)
		}
		return hosts
	})
	for _, value := range d.After.Props().Texts(resolver.PropVanityPath) {
		vanity, ok := resolver.ParseVanity(value)
		if !ok || !vanity.Bound() || slices.Contains(d.Before.Props().Texts(resolver.PropVanityPath), value) {
			continue
		}
		if !slices.ContainsFunc(serving(), func(h resolver.Host) bool { return h.Origin == vanity.Origin() }) {
			return errorAt(store.Forbidden, d.Path, resolver.PropVanityPath,
				"%s does not serve this page, so its vanity path cannot be bound there: choose a host that does", vanity.Origin())
		}
	}
	return nil
}
