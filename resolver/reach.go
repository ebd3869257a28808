package resolver

import (
	"slices"
	"strings"
	"sync"

	"github.com/waymark/waymark/resolver/internal/pmap"
	"github.com/waymark/waymark/resolver/internal/prefix"
)

// maxNamedNodes is the size of a change beyond which it is quicker to look at
// every rule and vanity path than to find out which ones it touches.
const maxNamedNodes = 10_000

// A reach is what differs between two versions of an environment, in the terms
// in which a question could come across it. It holds for both directions, but
// only before keeps what is learnt: many edits are tried on one saved site.
type reach struct {
	before, after *Resolver

	// The beginnings of the entries that differ. Each value is its own shape.
	incoming, outgoing, vanities *prefix.Trie[prefix.Prefix]

	changedKeys  []string        // the vanity keys whose claims differ
	names        map[string]bool // the words under which a look-up may find something else
	changedNodes int

	vanityKeys func() []string // see findVanityKeys
}

func newReach(before, after *Resolver) *reach {
	r := &reach{before: before, after: after, names: map[string]bool{}}
	r.incoming = differingShapes(before.rules.incoming, after.rules.incoming)
	r.outgoing = differingShapes(before.rules.outgoing, after.rules.outgoing)
	r.gatherVanities()
	r.gatherNames(nil, Difference{"/", before.tree.Root(), after.tree.Root()})
	r.vanityKeys = sync.OnceValue(r.findVanityKeys)
	return r
}

func (r *reach) rulesDiffer() bool { return r.before.rules != r.after.rules }

// sweeping reports whether every rule and vanity path has to be looked at, as
// it has for a nil reach.
func (r *reach) sweeping() bool { return r == nil || r.changedNodes > maxNamedNodes }

// meets reports whether a rule or vanity path that differs could take a request
// whose subject begins like this.
func (r *reach) meets(subject string) bool {
	return r == nil || r.incoming.MayMatchPrefix(subject) || r.vanities.MayMatchPrefix(subject)
}

// takes is meets for a whole subject.
func (r *reach) takes(subject string) bool {
	return r == nil || r.incoming.MayMatch(subject) || r.vanities.MayMatch(subject)
}

func differingShapes(a, b table) *prefix.Trie[prefix.Prefix] {
	shapes := map[prefix.Prefix]prefix.Prefix{}
	for _, pair := range [...][2]table{{a, b}, {b, a}} {
		for bucket := range pair[0].buckets.Unshared(pair[1].buckets) {
			if prefix := bucket.entries[0].pattern.Prefix(); pair[1].buckets.Get(prefix) != bucket {
				shapes[prefix] = prefix
			}
		}
	}
	return prefix.NewTrie(shapes)
}

func (r *reach) gatherVanities() {
	onAnyHost := prefix.Prefix([]byte{prefix.Segment, '/', prefix.Segment})
	shapes := map[prefix.Prefix]prefix.Prefix{}
	pmap.Diff(&r.before.tree.vanities, &r.after.tree.vanities, func(had, has *vanityGroup) {
		if had == nil {
			had = has
		}
		key := had.claims[0].Key
		r.changedKeys, shapes[onAnyHost+prefix.Prefix(key)] = append(r.changedKeys, key), onAnyHost+prefix.Prefix(key)
	})
	r.vanities = prefix.NewTrie(shapes)
}

// gatherNames takes the difference of a node, and that of its parent if it has one.
func (r *reach) gatherNames(parent *Difference, d Difference) {
	if r.changedNodes++; r.sweeping() {
		return
	}
	had, has := d.Before.Aliases(), d.After.Aliases()
	if parent != nil && (d.placeChanged() || !slices.Equal(had, has) || (d.Before.Len() == 0) != (d.After.Len() == 0)) {
		r.addNames(d.Before)
		r.addNames(d.After)
		// The sibling that loses or inherits an alias gets another link.
		for _, alias := range append(had, has...) {
			r.addNames(parent.Before.AliasOwner(alias))
			r.addNames(parent.After.AliasOwner(alias))
		}
	}
	// A property is a resource too.
	if before, after := d.Before.Props(), d.After.Props(); d.Before != nil && d.After != nil {
		for _, name := range before.Changed(after) {
			if before.Has(name) != after.Has(name) {
				r.names[word(name)] = true
			}
		}
	}
	for _, child := range d.changedChildren() {
		r.gatherNames(&d, child)
	}
}

// addNames adds all that a node goes by, unless it is nil.
func (r *reach) addNames(node *Node) {
	if node != nil {
		for _, name := range append(node.Aliases(), node.name) {
			r.names[word(name)] = true
		}
	}
}

// word returns what every name that a look-up tries for a segment begins with.
func word(segment string) string {
	name, _, _ := cutByte(segment, '.')
	name, _, _ = cutByte(name, ';')
	return name
}

// mentions reports whether a look-up of the path, or of any path with these
// segments, may come across a name that differs.
func (r *reach) mentions(path string) bool {
	if len(r.names) > 0 {
		for segment := range strings.SplitSeq(path, "/") {
			if segment != "" && r.names[word(segment)] {
				return true
			}
		}
	}
	return false
}
