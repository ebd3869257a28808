package resolver

import (
	"slices"
	"strings"
)

// An End says how a [Journey] ends.
type End string

// The ways in which a journey can end.
const (
	EndFound   End = "found"   // at a resource
	EndMissing End = "missing" // at a path that names no resource
	EndStar    End = "star"    // at the placeholder to which new content is posted
	EndLeaves  End = "leaves"  // with a redirect to a host that no rule knows
	EndLoop    End = "loop"    // never: redirects or internal rules go round
	EndError   End = "error"   // at a rule that cannot be run; see Journey.Err

	// Only [Resolver.Visit] ends in these ways.
	EndRefused End = "refused" // with an error status from Apache or the dispatcher
	EndProxied End = "proxied" // at another server, to which Apache hands the request
	EndUnknown End = "unknown" // where Waymark cannot tell; see Hop.Unknown
)

// End says how the journey ends. A loop among internal rules is [EndLoop] too,
// although Sling gives up on it and answers. [Journey.Loop] and
// [Journey.InternalLoop] tell the two kinds of loop apart.
func (j Journey) End() End {
	last := &j.Hops[len(j.Hops)-1].Result
	switch {
	case j.Err != nil:
		return EndError
	case j.Loop || j.InternalLoop:
		return EndLoop
	case last.Kind == Found:
		return EndFound
	case last.Kind == Star:
		return EndStar
	case last.Kind == Redirect:
		return EndLeaves
	case last.Kind == Refused:
		return EndRefused
	case last.Kind == Proxied:
		return EndProxied
	case last.Kind == Unknown:
		return EndUnknown
	}
	return EndMissing
}

// IsFinal reports whether [Resolver.Follow] is sure to add nothing to a result of
// Resolve: it is no redirect, and its rule cannot begin an internal loop. It
// spares a caller with many results from resolving each of them twice.
func (r *Resolver) IsFinal(result Result) bool {
	return result.Kind != Redirect && !r.rules.forwarders[result.Source]
}

// mayForward reports whether an incoming entry may hand a request on to another URL
// inside Sling.
func (e *entry) mayForward() bool {
	mayBeURL := func(replacement string) bool { return !strings.HasPrefix(replacement, "/") }
	return e.plugin != nil || (!e.external && slices.ContainsFunc(e.replacements, mayBeURL))
}
