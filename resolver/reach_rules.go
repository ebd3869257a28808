package resolver

import (
	"iter"
	"slices"
	"strings"
	"sync/atomic"
)

// A probe is a rule of the map tree, with the footprint that its samples leave
// on one version of a site.
type probe struct {
	entry     *entry
	footprint atomic.Pointer[footprint] // filled in on first use
}

func (r *ruleSet) newProbes() []probe {
	entries := slices.Collect(r.mapEntries())
	probes := make([]probe, len(entries))
	for i, e := range entries {
		probes[i].entry = e
	}
	return probes
}

// mapEntries yields the incoming entries that come from the map tree.
func (r *ruleSet) mapEntries() iter.Seq[*entry] {
	return func(yield func(*entry) bool) {
		for e := range r.incoming.all() {
			if e.source.Kind == FromRule && !yield(e) {
				return
			}
		}
	}
}

// A footprint is all that the journeys of a rule's samples depend on. On a site
// that differs in none of it, they go the same way.
type footprint struct {
	subjects  []string  // put to the incoming table
	paths     string    // looked up in the tree; all of them, joined
	crossings []Request // to other hosts, followed only if those are known
	links     bool      // a redirect's target went through the outgoing table
}

// anywhere is the footprint of journeys that are always worth another look:
// those that loop, fail, hop, or ask a plugin or a provider; those of a rule that
// takes none of its samples; and chains, which other requests may follow further.
var anywhere = new(footprint)

func (r *Resolver) footprintOf(e *entry) *footprint {
	f, taken := new(footprint), false
	for _, req := range e.analyze().samples {
		journey := r.Follow(req)
		chain := len(journey.Hops) > 1 && journey.Hops[1].Result.Kind == Redirect
		if chain || journey.Loop || journey.Err != nil {
			return anywhere
		}
		for _, hop := range journey.Hops {
			if !r.tread(f, hop) {
				return anywhere
			}
		}
		taken = taken || journey.Hops[0].Result.Source == e.source
	}
	if !taken {
		return anywhere
	}
	return f
}

// tread adds one hop to a footprint, or reports false if there is no telling.
func (r *Resolver) tread(f *footprint, hop Hop) bool {
	req := hop.Request
	req.Path = r.settings.unmangle(req.Path)
	subject := req.Subject()
	f.subjects = append(f.subjects, subject)
	targets, won, err := firstMatch(nil, r.appendIncomingCandidates(make([]*entry, 0, 16), subject, req.Path), subject)
	switch {
	case err != nil:
		return false
	case won.entry == nil:
		targets = []string{req.Path}
	case won.entry.plugin != nil, !won.entry.external && strings.Contains(targets[0], "://"):
		return false
	case won.entry.external:
		if next, err := hop.Request.followLink(hop.Location); err == nil && next.Host != req.Host {
			f.crossings = append(f.crossings, next)
		}
		if hasScheme(targets[0]) {
			return true
		}
		targets[0], _ = cutQueryOrFragment(targets[0])
		f.links = true
	}
	for _, target := range targets {
		target, _ = cutPathParams(target)
		paths := r.underSearchPath(target)
		if slices.ContainsFunc(paths, r.underProvider) {
			return false
		}
		f.paths += strings.Join(paths, "")
	}
	return true
}

// disturbs reports whether journeys with this footprint may differ.
func (r *reach) disturbs(f *footprint) bool {
	taken := func(subject string) bool {
		return r.incoming.MayMatchPrefix(subject) || r.vanities.MayMatch(subject)
	}
	disputed := func(req Request) bool { return r.before.knowsHost(req) != r.after.knowsHost(req) }
	return f == anywhere || f.links && r.outgoing != nil || r.mentions(f.paths) ||
		slices.ContainsFunc(f.subjects, taken) || r.rulesDiffer() && slices.ContainsFunc(f.crossings, disputed)
}

// rulesInAPart is how many rules make one share of the work.
const rulesInAPart = 256

// rulesAtRisk returns, in parts, those rules of either side whose samples may
// fare differently on the other.
func (r *reach) rulesAtRisk(side *Resolver) (parts []iter.Seq[*entry]) {
	var certain []*entry
	if r.sweeping() {
		certain = slices.Collect(side.rules.mapEntries())
	} else {
		for prefix := range r.incoming.Values() {
			if b := side.rules.incoming.buckets.Get(*prefix); b != nil {
				certain = append(certain, b.entries...)
			}
		}
		certain = slices.DeleteFunc(certain, func(e *entry) bool { return e.source.Kind != FromRule })
		for probes := range slices.Chunk(r.before.probes(), rulesInAPart) {
			parts = append(parts, r.disturbed(probes))
		}
	}
	for entries := range slices.Chunk(certain, rulesInAPart) {
		parts = append(parts, slices.Values(entries))
	}
	return parts
}

// disturbed yields the rules that both sides share, but may not treat alike.
func (r *reach) disturbed(probes []probe) iter.Seq[*entry] {
	return func(yield func(*entry) bool) {
		for i := range probes {
			p := &probes[i]
			if p.footprint.Load() == nil {
				p.footprint.Store(r.before.footprintOf(p.entry))
			}
			if r.disturbs(p.footprint.Load()) && r.incoming.Get(p.entry.pattern.Prefix()) == nil && !yield(p.entry) {
				return
			}
		}
	}
}
