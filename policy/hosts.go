package policy

import (
	"maps"
	"slices"
	"strings"

	"github.com/waymark/waymark/policy/internal/guard"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// ServingHosts returns the known hosts that serve a page: those that an author
// may bind its vanity paths to. Many hosts pass a whole repository path through,
// so that counts only for a page that has no other address.
func ServingHosts(r *resolver.Resolver, page string) []resolver.Host {
	hosts := r.Hosts()
	short, whole := map[string]bool{}, map[string]bool{}
	// note records the origin of req if it opens the page, and reports whether it does.
	note := func(req resolver.Request) bool {
		if _, ok := opening(r, req, page); !ok {
			return false
		}
		if strings.Count(req.Path, "/") == strings.Count(page, "/") && guard.Locate(r.Tree(), strings.TrimSuffix(req.Path, ".html")) == page {
			whole[req.Origin()] = true
		} else {
			short[req.Origin()] = true
		}
		return true
	}
	anyHostPaths := map[string]bool{}
	for _, req := range guard.Addresses(r, page) {
		if note(req) && req.Origin() == guard.Local {
			anyHostPaths[req.Path] = true
		}
	}
	for _, host := range hosts {
		for _, path := range slices.Sorted(maps.Keys(anyHostPaths)) {
			if short[host.Origin] {
				break
			}
			note(guard.Request(host.Origin, path))
		}
	}
	serving := whole
	if slices.ContainsFunc(hosts, func(h resolver.Host) bool { return short[h.Origin] }) {
		serving = short
	}
	return slices.DeleteFunc(hosts, func(h resolver.Host) bool { return !serving[h.Origin] })
}

// opening returns the request, with ".html" or else as it is, that opens a page.
func opening(r *resolver.Resolver, req resolver.Request, page string) (resolver.Request, bool) {
	withExtension := req
	withExtension.Path += ".html"
	for _, try := range []resolver.Request{withExtension, req} {
		if result, err := r.Resolve(try); err == nil && result.Kind == resolver.Found && result.Path == page {
			return try, true
		}
	}
	return req, false
}

// checkBindings refuses a vanity path that is newly bound to a host which serves
// the page in no environment.
func checkBindings(before *resolver.Snapshot, d resolver.Difference) error {
	page := guard.PageOf(d.Path)
	for _, value := range d.After.Props().Texts(resolver.PropVanityPath) {
		vanity, ok := resolver.ParseVanity(value)
		if !ok || !vanity.Bound() || slices.Contains(d.Before.Props().Texts(resolver.PropVanityPath), value) {
			continue
		}
		if !serves(before, vanity.Origin(), page) {
			return errorAt(store.Forbidden, d.Path, resolver.PropVanityPath,
				"%s does not serve this page, so its vanity path cannot be bound there. Choose a host that does.", vanity.Origin())
		}
	}
	return nil
}

func serves(snapshot *resolver.Snapshot, origin, page string) bool {
	for r := range guard.Resolvers(snapshot) {
		if slices.ContainsFunc(ServingHosts(r, page), func(h resolver.Host) bool { return h.Origin == origin }) {
			return true
		}
	}
	return false
}
