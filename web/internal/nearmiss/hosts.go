package nearmiss

import (
	"cmp"
	"slices"
	"strings"

	"golang.org/x/net/idna"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/web/internal/pasted"
)

// correctHost returns the request on the known origins that are like its own. If its
// host is known, only the scheme and the port may differ: example.de is no typo of example.dk.
func correctHost(env *resolver.Resolver, req resolver.Request) []candidate {
	own := req.Origin()
	if _, known := env.Host(own); known {
		return nil
	}
	hosts := pasted.Hosts(env)
	if slices.ContainsFunc(hosts, func(host resolver.Host) bool { return host.Origin == own }) {
		return nil
	}
	var origins []resolver.Request
	for _, host := range hosts {
		if origin, err := resolver.ParseRequest(host.Origin); err == nil && !host.Pattern {
			origins = append(origins, origin)
		}
	}
	isKnown := slices.ContainsFunc(origins, func(origin resolver.Request) bool { return origin.Host == req.Host })

	var candidates []candidate
	for _, origin := range origins {
		d, alike := compareHosts(req.Host, origin.Host)
		if origin.Host == req.Host {
			d = differs(formCost, "The site is at "+origin.Origin()+".")
		} else if isKnown || !alike {
			continue
		}
		moved := req
		moved.Scheme = origin.Scheme
		moved.Host = origin.Host
		moved.Port = origin.Port
		candidates = append(candidates, candidate{moved, d})
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.cost, b.cost) })
	return candidates[:min(len(candidates), maxMatches)]
}

// compareHosts is [name.compare] for host names, of which one may lack the other's "www.".
func compareHosts(typedHost, knownHost string) (difference, bool) {
	typed, typedHasWWW := strings.CutPrefix(readableHost(typedHost), "www.")
	known, knownHasWWW := strings.CutPrefix(readableHost(knownHost), "www.")
	d, alike := newName(typed).compare(known)
	switch {
	case typedHasWWW == knownHasWWW:
		return d, alike
	case !alike || d.cost > typoCost:
		return newName(typedHost).compare(knownHost) // The typo may be in the "www." itself.
	case knownHasWWW:
		return d.plus(differs(formCost, "“www.” is missing.")), true
	}
	return d.plus(differs(formCost, "It works without “www.”.")), true
}

// readableHost returns a host name with its accents, and not as browsers send it.
func readableHost(host string) string {
	if readable, err := idna.ToUnicode(host); err == nil {
		return readable
	}
	return host
}
