package resolver

import (
	"cmp"
	"math"
	"slices"
	"strings"
)

// vanityEntries are the compiled claims to one vanity key.
type vanityEntries struct {
	entries []*entry // sorted
	table   table    // the same, if there are too many to scan
}

// compiled builds the entries on first use: most vanity paths are never asked
// for, and a store should open quickly.
func (g *vanityGroup) compiled() *vanityEntries {
	if compiled := g.cache.Load(); compiled != nil {
		return compiled
	}
	var drafts []draft
	for _, claim := range g.claims {
		drafts = append(drafts, claim.drafts()...)
	}
	tie := func(a, b *entry) int { return cmp.Or(cmp.Compare(b.order, a.order), a.arrival-b.arrival) }
	compiled := &vanityEntries{entries: compileDrafts(drafts)}
	slices.SortFunc(compiled.entries, func(a, b *entry) int { return cmp.Or(comparePatterns(a, b), tie(a, b)) })
	if len(compiled.entries) > scanLimit {
		edit := newTableEdit()
		edit.add(compiled.entries)
		compiled.table = edit.apply(table{}, tie, nil)
	}
	g.cache.CompareAndSwap(nil, compiled)
	return g.cache.Load()
}

// drafts returns the entry for the bare vanity path, then the one for the
// vanity path with an extension.
func (v Vanity) drafts() []draft {
	to := func(ending, replacement string) draft {
		return draft{v.Prefix + v.Key + ending, entry{
			replacements: []string{replacement}, external: v.Redirect, status: v.Status, order: v.Order,
			source: v.source(), carrier: v.Carrier,
		}}
	}
	_, name := Split(v.Target)
	if dot := strings.LastIndexByte(name, '.'); dot >= 0 {
		return []draft{to("$", v.Target), to(`\`+name[dot:], v.Target)}
	}
	return []draft{to("$", v.Target+".html"), to(`(\..*)`, v.Target+"$1")}
}

// A vanityGate is one prefix of the allow or the deny list.
type vanityGate struct {
	prefix string
	allow  bool
}

func vanityGates(settings *Settings) []vanityGate {
	var gates []vanityGate
	for i, prefix := range slices.Concat(settings.VanityAllow, settings.VanityDeny) {
		gates = append(gates, vanityGate{strings.TrimSuffix(prefix, "/") + "/", i < len(settings.VanityAllow)})
	}
	slices.SortStableFunc(gates, func(a, b vanityGate) int { return len(b.prefix) - len(a.prefix) })
	return gates
}

// AllowsVanity reports whether the environment heeds the vanity paths on the
// node at carrier.
func (r *Resolver) AllowsVanity(carrier string) bool {
	for _, gate := range r.vanityGates {
		if strings.HasPrefix(carrier, gate.prefix) {
			return gate.allow && r.settings.VanityPaths
		}
	}
	return len(r.vanityGates) == 0 && r.settings.VanityPaths
}

func (r *Resolver) appendAllowed(dst, entries []*entry) []*entry {
	for _, e := range entries {
		if r.AllowsVanity(e.carrier) {
			dst = append(dst, e)
		}
	}
	return dst
}

// parentKey returns the next vanity key to try, or "" in place of the root.
func parentKey(key string) string { return vanityKey(key[:max(strings.LastIndexByte(key, '/'), 0)]) }

// appendIncomingCandidates appends the rule and vanity entries that could match a
// request, in the order in which they are tried.
//
// Sling merges the two streams by comparing their heads. So a rule goes before
// a vanity entry if it is as long as the shortest vanity entry so far, even one
// that cannot match and is left out here.
func (r *Resolver) appendIncomingCandidates(dst []*entry, subject, path string) []*entry {
	if !r.settings.VanityPaths || r.tree.stems.Get(stem(path)) == 0 {
		return r.rules.incoming.appendCandidates(dst, subject)
	}
	rules := r.rules.incoming.appendCandidates(make([]*entry, 0, 16), subject)
	shortest := math.MaxInt
	for key := vanityKey(path); key != ""; key = parentKey(key) {
		group := r.tree.vanities.Get(key)
		if group == nil {
			continue
		}
		compiled := group.compiled()
		candidates := compiled.entries
		if len(candidates) > scanLimit {
			candidates = compiled.table.appendCandidates(make([]*entry, 0, 16), subject)
		}
		for _, vanity := range candidates {
			if !r.AllowsVanity(vanity.carrier) {
				continue
			}
			for len(rules) > 0 && !r.settings.VanityPrecedence && rules[0].length >= min(shortest, vanity.length) {
				dst, rules = append(dst, rules[0]), rules[1:]
			}
			dst = append(dst, vanity)
		}
		for _, last := range slices.Backward(compiled.entries) {
			if r.AllowsVanity(last.carrier) {
				shortest = min(shortest, last.length)
				break
			}
		}
	}
	return append(dst, rules...)
}
