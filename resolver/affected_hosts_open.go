package resolver

import (
	"math"
	"strings"

	"github.com/waymark/waymark/resolver/internal/prefix"
)

// OnOpenHosts is [Resolver.OnEveryHost] for the vanity paths and the rules that apply on
// any host. It leaves out the hosts where none of those can get a request for path, in
// any of its forms, because a plain rule for the whole host goes first.
func (r *Resolver) OnOpenHosts(path string) []Request {
	unmangled := r.settings.unmangle(path)
	longest := r.longestForAnyHost(unmangled)
	selective := r.rules.forms().selective
	covers := r.rules.hostCovers()
	var open []int // Thousands of requests would be slow to copy as the list grows.
	for i := range covers {
		host := &covers[i]
		// A selective entry may go before the host's rule, and hand the request on.
		isClosed := host.ruleLength > longest &&
			(!host.hasSelective || !selective.MayMatchPrefix(host.key+unmangled))
		if !isClosed {
			open = append(open, i)
		}
	}
	hosts := make([]Request, len(open), len(open)+2) // with room for the two stand-ins
	for i, at := range open {
		hosts[i] = covers[at].origin
	}
	return r.withFurtherHosts(hosts, path)
}

// longestForAnyHost returns the length that a host's rule has to exceed in order to go
// before each vanity path and each rule for any host that is tried for a path.
func (r *Resolver) longestForAnyHost(path string) int {
	if strings.ContainsFunc(path, prefix.EndsLine) {
		return math.MaxInt // A rule that ends in (.*) does not take it.
	}
	longest := 0
	for _, host := range [...]Request{localhost, unknownHost} {
		host.Path = path
		for _, e := range r.rules.incoming.appendCandidates(nil, host.Subject()) {
			longest = max(longest, e.length)
		}
	}
	for key := vanityKey(path); key != ""; key = parentKey(key) {
		group := r.tree.vanities.Get(key)
		if group == nil {
			continue
		}
		if r.settings.VanityPrecedence {
			return math.MaxInt
		}
		if entries := group.compiled().entries; len(entries) > 0 {
			longest = max(longest, entries[0].length)
		}
	}
	return longest
}

// A hostCover says how a known host's own rules cover its paths.
type hostCover struct {
	origin       Request
	key          string // the lookup key of origin, with no path
	ruleLength   int    // that of the longest plain entry that takes every path; 0 if there is none
	hasSelective bool   // some selective entry may match there
}

func (r *ruleSet) findHostCovers() []hostCover {
	origins := r.origins()
	covers := make([]hostCover, len(origins))
	for i, origin := range origins {
		origin.Path = ""
		key := origin.Subject()
		covers[i] = hostCover{origin: origin, key: key, hasSelective: r.forms().selective.MayMatchPrefix(key + "/")}
		for _, e := range r.incoming.appendCandidates(nil, key+"/") {
			// Plain text that matches both of these ends before the path does.
			if e.matches(key+"/") && e.matches(key+"/"+samplePage) && !e.analyze().selective {
				covers[i].ruleLength = e.length
				break
			}
		}
	}
	return covers
}
