package resolver

import (
	"cmp"
	"slices"
)

// A reference answers with none of the engine's indexes: it builds each table
// as a sorted list, scans it, and lists every variant.
type reference struct {
	*Resolver
	incoming, outgoing, vanities []*entry
}

func newReference(r *Resolver) reference {
	var incoming, outgoing, vanities []draft
	var collect func(parent mapNode)
	collect = func(parent mapNode) {
		for node := range parent.Children() {
			if m := parent.child(node, r.settings.Variables); m.Node != nil {
				collect(m)
				incoming, outgoing = append(incoming, m.incoming()...), append(outgoing, m.outgoing()...)
			}
		}
	}
	collect(mapRoot(r.tree, r.settings))
	for path, node := range r.tree.Walk("/") {
		for _, v := range readVanities(path, node.props) {
			if r.AllowsVanity(path) {
				vanities = append(vanities, v.appendDrafts(nil)...)
			}
		}
	}
	in, out := settingDrafts(r.settings, Join(EnvironmentsPath, r.name))
	sorted := func(drafts []draft) []*entry {
		entries := compileDrafts(drafts)
		slices.SortStableFunc(entries, func(a, b *entry) int { return cmp.Or(comparePatterns(a, b), cmp.Compare(b.order, a.order)) })
		return entries
	}
	return reference{r, sorted(append(incoming, in...)), mergeOutgoing(sorted(append(outgoing, out...))), sorted(vanities)}
}

// winner returns the first entry of the merged streams that matches.
func (r reference) winner(req Request) ([]string, match, error) {
	var vanities, merged []*entry
	for key := vanityKey(req.Path); key != ""; key = parentKey(key) {
		for _, e := range r.vanities {
			if v, _ := ParseVanity(e.source.Text); v.Key == key {
				vanities = append(vanities, e)
			}
		}
	}
	rules := r.incoming
	for len(rules) > 0 && len(vanities) > 0 {
		if !r.settings.VanityPrecedence && rules[0].length >= vanities[0].length {
			merged, rules = append(merged, rules[0]), rules[1:]
		} else {
			merged, vanities = append(merged, vanities[0]), vanities[1:]
		}
	}
	return firstMatch(nil, slices.Concat(merged, rules, vanities), req.Subject())
}

// link returns the first item of the full list, for no request.
func (r reference) link(path string) string {
	var variants []string
	if found, at, ok := r.lookUpForLink(nil, path, nil); ok {
		variants, _ = newAliasPaths(at, found).list(1 << 20)
	}
	for _, variant := range variants {
		if urls, winner, _ := firstMatch(nil, r.outgoing, variant); winner.entry != nil {
			return r.settings.encodeLink(urls[0])
		}
	}
	if len(variants) > 0 {
		return r.settings.encodeLink(variants[0])
	}
	if urls, winner, _ := firstMatch(nil, r.outgoing, path); winner.entry != nil {
		return r.settings.encodeLink(urls[0])
	}
	return r.settings.encodeLink(path)
}
