package resolver

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"sync/atomic"
)

// vanityEntries are the compiled claims to one vanity key.
type vanityEntries struct {
	entries []*entry // sorted
	// crowds index the entries if there are too many to scan; see [Resolver.crowdOf].
	crowds atomic.Pointer[vanityCrowd]
}

// compiled builds the entries on first use: most vanity paths are never asked
// for, and a store should open quickly. They may be dropped and built again.
func (g *vanityGroup) compiled() *vanityEntries {
	if compiled := g.cache.Load(); compiled != nil {
		return compiled
	}
	drafts := make([]draft, 0, 2) // Most keys have one claim.
	for _, claim := range g.claims {
		drafts = claim.appendDrafts(drafts)
	}

	compiled := &vanityEntries{entries: compileDrafts(drafts)}
	slices.SortFunc(compiled.entries, func(a, b *entry) int {
		return cmp.Or(comparePatterns(a, b), compareVanityOrder(a, b))
	})
	isCrowded := len(compiled.entries) > scanLimit // too slow to build again, so it stays
	if g.cache.CompareAndSwap(nil, compiled) && !isCrowded {
		g.recent.add(g)
	}
	return compiled
}

// compareVanityOrder puts the highest sling:vanityOrder first, and equal ones in
// document order.
func compareVanityOrder(a, b *entry) int {
	return cmp.Or(cmp.Compare(b.order, a.order), a.arrival-b.arrival)
}

// appendDrafts appends the entry for the bare vanity path, then the one for the
// vanity path with an extension.
func (v Vanity) appendDrafts(dst []draft) []draft {
	newDraft := func(patternEnd, replacement string) draft {
		return draft{v.Prefix + v.Key + patternEnd, entry{
			replacements: []string{replacement},
			external:     v.Redirect,
			status:       v.Status,
			order:        v.Order,
			source:       v.source(),
			carrier:      v.Carrier,
		}}
	}
	_, name := Split(v.Target)
	if dot := strings.LastIndexByte(name, '.'); dot >= 0 {
		// A file answers only to its own extension.
		return append(dst, newDraft("$", v.Target), newDraft(`\`+name[dot:], v.Target))
	}
	return append(dst, newDraft("$", v.Target+".html"), newDraft(`(\..*)`, v.Target+"$1"))
}

// A vanityFilter is one prefix of the allow or the deny list.
type vanityFilter struct {
	prefix string
	allow  bool
}

// newVanityFilters returns both lists as one, with the longest prefix first. At
// equal length, allow goes before deny.
func newVanityFilters(settings *Settings) []vanityFilter {
	var filters []vanityFilter
	for i, path := range slices.Concat(settings.VanityAllow, settings.VanityDeny) {
		filters = append(filters, vanityFilter{
			prefix: strings.TrimSuffix(path, "/") + "/",
			allow:  i < len(settings.VanityAllow),
		})
	}
	slices.SortStableFunc(filters, func(a, b vanityFilter) int { return len(b.prefix) - len(a.prefix) })
	return filters
}

// AllowsVanity reports whether the vanity paths on the node at carrier count in
// this environment. If the allow or the deny list is set, the longest prefix that
// the path has decides, and a path with none is denied.
func (r *Resolver) AllowsVanity(carrier string) bool {
	for _, filter := range r.vanityFilters {
		if strings.HasPrefix(carrier, filter.prefix) {
			return filter.allow && r.settings.VanityPaths
		}
	}
	return len(r.vanityFilters) == 0 && r.settings.VanityPaths
}

// appendAllowed appends the vanity entries that count in this environment.
func (r *Resolver) appendAllowed(dst, entries []*entry) []*entry {
	for _, e := range entries {
		if r.AllowsVanity(e.carrier) {
			dst = append(dst, e)
		}
	}
	return dst
}

// parentKey returns the vanity key to try after key, or "" in place of the root.
func parentKey(key string) string {
	slash := max(strings.LastIndexByte(key, '/'), 0)
	return vanityKey(key[:slash])
}

// appendIncomingCandidates appends the rule and vanity entries that could match
// a request, in the order in which they are tried.
//
// Sling has two lists: the incoming table, and the vanity entries of the path
// and then of each of its ancestors. It takes the table's next entry whenever that
// is at least as long as the next vanity entry. So a rule goes before a vanity
// entry if it is as long as the shortest vanity entry so far, even one that
// cannot match and is left out here.
func (r *Resolver) appendIncomingCandidates(dst []*entry, lookupKey, path string) []*entry {
	if !r.settings.VanityPaths || r.tree.stems.Get(vanityStem(path)) == 0 {
		return r.rules.incoming.appendCandidates(dst, lookupKey)
	}
	rules := r.rules.incoming.appendCandidates(make([]*entry, 0, 16), lookupKey)
	shortest := math.MaxInt
	for key := vanityKey(path); key != ""; key = parentKey(key) {
		group := r.tree.vanities.Get(key)
		if group == nil {
			continue
		}
		compiled := group.compiled()
		entries := compiled.entries
		candidates := entries
		if len(entries) > scanLimit {
			crowd := r.crowdOf(compiled)
			entries = crowd.entries
			candidates = crowd.table.appendCandidates(make([]*entry, 0, 16), lookupKey)
		}
		for _, vanity := range candidates {
			if !r.AllowsVanity(vanity.carrier) {
				continue
			}
			if !r.settings.VanityPrecedence {
				for len(rules) > 0 && rules[0].length >= min(shortest, vanity.length) {
					dst = append(dst, rules[0])
					rules = rules[1:]
				}
			}
			dst = append(dst, vanity)
		}
		// The entries are sorted, so the last one allowed is the shortest.
		for _, last := range slices.Backward(entries) {
			if r.AllowsVanity(last.carrier) {
				shortest = min(shortest, last.length)
				break
			}
		}
	}
	return append(dst, rules...)
}
