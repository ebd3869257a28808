package resolver

import (
	"cmp"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver/internal/pmap"
	"github.com/waymark/waymark/resolver/internal/prefix"
)

// maxChangedNodes is the size of an edit beyond which it is quicker to look at
// every rule and vanity path than to find out which ones it affects.
const maxChangedNodes = 10_000

// A changeScope is what an edit could alter in one environment, in the terms in
// which a request or a link would come across it. It holds in both directions.
// The nil scope stands for an edit that could alter everything.
type changeScope struct {
	before, after *Resolver
	*changeSet
}

func newChangeScope(before, after *Resolver) *changeScope {
	return &changeScope{before, after, after.changesSince(before)}
}

// A changeSet is the part of a changeScope that is cached. It must refer to no
// Resolver and no Tree; see affectedCache.
type changeSet struct {
	// The prefixes of the entries that differ. Each is nil if there are none.
	incoming, outgoing, vanities *prefixSet

	vanityKeys []string        // those whose claims differ
	names      map[string]bool // the base names under which a look-up may find something else
	unshared   map[string]bool // the base names of the nodes that differ, or hold one that does
	nodeCount  int             // the nodes that differ; past maxChangedNodes, the names are incomplete

	changesConfRef bool // a node names another configuration below /conf

	// What follows from the above.
	ruleBatches        lazy[[]ruleBatch]
	entriesIntoChanges lazy[map[*entry]bool]
	affectedPrefixes   lazy[*prefixSet]
	forwarderPrefixes  lazy[*prefixSet]
	affectedVanityKeys lazy[[]string]
	pointsBefore       lazy[[]entryPoint]
	pointsAfter        lazy[[]entryPoint]
	topNamesAfter      lazy[*topNameIndex]
	rehostedTrees      lazy[map[string]bool]
}

// A prefixSet is a set of the literal beginnings of patterns. Each prefix is its own value.
type prefixSet = prefix.Trie[prefix.Prefix]

func findChanges(before, after *Resolver) *changeSet {
	c := &changeSet{
		incoming: changedPrefixes(before.rules.incoming, after.rules.incoming),
		outgoing: changedPrefixes(before.rules.outgoing, after.rules.outgoing),
		names:    map[string]bool{},
		unshared: map[string]bool{},
	}
	c.collectVanities(before.tree, after.tree)
	pmap.Diff(&before.tree.redirectingPages, &after.tree.redirectingPages, func(oldPage, newPage string) {
		addBaseNames(c.names, before.tree.Node(cmp.Or(oldPage, newPage)))
	})
	c.collectNames(nil, Difference{"/", before.tree.Root(), after.tree.Root()})
	return c
}

// changedPrefixes returns the prefixes under which two tables have different entries.
func changedPrefixes(a, b table) *prefixSet {
	changed := map[prefix.Prefix]prefix.Prefix{}
	addUnshared := func(listed, other table) {
		for bucket := range listed.buckets.Unshared(other.buckets) {
			start := bucket.entries[0].pattern.Prefix()
			if other.buckets.Get(start) != bucket {
				changed[start] = start
			}
		}
	}
	addUnshared(a, b)
	addUnshared(b, a)
	return prefix.NewTrie(changed)
}

// collectVanities notes the vanity keys whose claims differ. Each counts on
// every host, even if its claims are bound to one.
func (c *changeSet) collectVanities(before, after *Tree) {
	anyHost := prefix.Prefix([]byte{prefix.Segment, '/', prefix.Segment})
	changed := map[prefix.Prefix]prefix.Prefix{}
	pmap.Diff(&before.vanities, &after.vanities, func(oldGroup, newGroup *vanityGroup) {
		key := cmp.Or(oldGroup, newGroup).key
		c.vanityKeys = append(c.vanityKeys, key)
		start := anyHost + prefix.Prefix(key)
		changed[start] = start
	})
	c.vanities = prefix.NewTrie(changed)
}

// collectNames notes the names that changed at and below a node. The parent is
// nil for the root.
func (c *changeSet) collectNames(parent *Difference, node Difference) {
	c.nodeCount++
	if c.nodeCount > maxChangedNodes {
		return
	}
	if parent != nil {
		c.collectNodeNames(*parent, node)
		addBaseNames(c.unshared, node.Before)
		addBaseNames(c.unshared, node.After)
	}
	c.collectPropertyNames(node)
	for _, name := range [...]string{PropConf, PropConfigRef} {
		if node.Before.Props().Text(name) != node.After.Props().Text(name) {
			c.changesConfRef = true
		}
	}
	for child := range node.changedChildren {
		c.collectNames(&node, child)
	}
}

// collectNodeNames notes all names of a node if it came, went, moved or changed
// its aliases. It does so too if the node got its first child or lost its last:
// the linter takes an empty folder for one that was not imported. And a visit that
// ends at a bare folder may be unknown.
func (c *changeSet) collectNodeNames(parent, node Difference) {
	oldAliases := node.Before.Aliases()
	newAliases := node.After.Aliases()
	wasEmpty := node.Before.Len() == 0
	isEmpty := node.After.Len() == 0
	sameKind := wasEmpty == isEmpty && node.Before.isBareFolder() == node.After.isBareFolder()
	if !node.placeChanged() && slices.Equal(oldAliases, newAliases) && sameKind {
		return
	}
	addBaseNames(c.names, node.Before)
	addBaseNames(c.names, node.After)
	// A sibling that loses or inherits one of the aliases gets another link.
	for _, alias := range slices.Concat(oldAliases, newAliases) {
		addBaseNames(c.names, parent.Before.AliasOwner(alias))
		addBaseNames(c.names, parent.After.AliasOwner(alias))
	}
}

// collectPropertyNames notes the properties that a node gained or lost, because
// a URL can name a property as it does a child.
func (c *changeSet) collectPropertyNames(node Difference) {
	if node.Before == nil || node.After == nil {
		return // The node's own name covers its properties.
	}
	before := node.Before.Props()
	after := node.After.Props()
	for _, name := range before.Changed(after) {
		if before.Has(name) != after.Has(name) {
			c.names[baseName(name)] = true
		}
	}
}

// addBaseNames adds those of the name and the aliases of a node, which may be nil.
func addBaseNames(names map[string]bool, node *Node) {
	if node == nil {
		return
	}
	names[baseName(node.name)] = true
	for _, alias := range node.Aliases() {
		names[baseName(alias)] = true
	}
}

// baseName cuts a path segment at its first dot, semicolon or bracket. A look-up
// may cut off extensions, path parameters and the index "[1]", so a segment can
// find only a node whose name has the same base name.
func baseName(segment string) string {
	for i := range len(segment) {
		if segment[i] == '.' || segment[i] == ';' || segment[i] == '[' {
			return segment[:i]
		}
	}
	return segment
}

// needsFullScan reports whether every rule and vanity path has to be looked at.
func (c *changeScope) needsFullScan() bool { return c == nil || c.nodeCount > maxChangedNodes }

// mayReassignRedirects reports whether other rules of the Redirect Manager may apply to
// some subtree, although the rules themselves are the same.
func (c *changeScope) mayReassignRedirects() bool {
	return c.before.redirectManager != nil && (c.changesConfRef || c.needsFullScan())
}

// rulesDiffer reports whether the edit touched the map tree.
func (c *changeScope) rulesDiffer() bool { return c.before.rules != c.after.rules }

// mayMatch reports whether a changed rule or vanity path could match this lookup key.
func (c *changeScope) mayMatch(lookupKey string) bool {
	return c == nil || c.incoming.MayMatch(lookupKey) || c.vanities.MayMatch(lookupKey)
}

// mayMatchPrefix reports whether a changed rule or vanity path could match some
// lookup key that begins with start.
func (c *changeScope) mayMatchPrefix(start string) bool {
	return c == nil || c.incoming.MayMatchPrefix(start) || c.vanities.MayMatchPrefix(start)
}

// mentionsChangedName reports whether a segment of the path has a changed base
// name. If none has, any path made of these segments finds the same in both trees.
func (c *changeScope) mentionsChangedName(path string) bool {
	if len(c.names) == 0 {
		return false
	}
	for segment := range strings.SplitSeq(path, "/") {
		if segment != "" && c.names[baseName(segment)] {
			return true
		}
	}
	return false
}

// sharesSubtree reports whether a path is certain to lead to the same subtree in both
// versions, or to none. That is so if it comes to a name that no differing node has before
// it comes to a changed one. A relative path starts from two versions of one node.
func (c *changeScope) sharesSubtree(path string) bool {
	for segment := range strings.SplitSeq(path, "/") {
		if segment == "" {
			continue
		}
		name := baseName(segment)
		if name == "" || c.names[name] {
			return false
		}
		if !c.unshared[name] {
			return true
		}
	}
	return false
}
