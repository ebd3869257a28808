package resolver

import (
	"cmp"
	"sync"

	"github.com/waymark/waymark/resolver/internal/prefix"
)

// rules are the compiled map tree and settings of one environment. Resolvers
// share them for as long as only pages change.
type ruleSet struct {
	root               mapNode
	incoming, outgoing table
	pluginCount        int // how many nodes have one

	// Views that only some callers need, built on first use.
	hosts       func() []Host
	forwarders  func() map[Source]bool
	targets     func() *prefix.Trie[[]ruleTarget]
	openHosts   func() []Request
	entryPoints func() *entryPointSet
}

func newRules(tree *Tree, settings *Settings, x *extensions, environment string) *ruleSet {
	edit := newRulesEdit(settings, x)
	incoming, outgoing := settingDrafts(settings, environment)
	edit.incoming.add(compileDrafts(incoming))
	edit.outgoing.add(compileDrafts(outgoing))
	return edit.apply(new(ruleSet), tree)
}

// next returns the rules of another tree under the same settings. It compiles
// only the map nodes that differ.
func (r *ruleSet) next(tree *Tree, settings *Settings, x *extensions) *ruleSet {
	if mapRoot(tree, settings).Node == r.root.Node {
		return r
	}
	return newRulesEdit(settings, x).apply(r, tree)
}

type rulesEdit struct {
	settings           *Settings
	extensions         *extensions
	incoming, outgoing tableEdit
	plugins            int // those added, less those removed
}

func newRulesEdit(settings *Settings, x *extensions) *rulesEdit {
	return &rulesEdit{settings: settings, extensions: x, incoming: newTableEdit(), outgoing: newTableEdit()}
}

func (edit *rulesEdit) apply(old *ruleSet, tree *Tree) *ruleSet {
	r := &ruleSet{root: mapRoot(tree, edit.settings)}
	edit.gatherChildren(old.root, r.root)
	r.pluginCount = old.pluginCount + edit.plugins
	byArrival := func(a, b *entry) int {
		if a.source.Kind == FromRule && b.source.Kind == FromRule {
			return cmp.Or(tree.childrenFirst(a.source.Path, b.source.Path), a.arrival-b.arrival)
		}
		// The map tree comes first, as "rule" does before "setting".
		return cmp.Or(cmp.Compare(a.source.Kind, b.source.Kind), a.arrival-b.arrival)
	}
	r.incoming = edit.incoming.apply(old.incoming, byArrival, nil)
	r.outgoing = edit.outgoing.apply(old.outgoing, byArrival, mergeOutgoing)
	variables := edit.settings.Variables
	r.hosts = sync.OnceValue(func() []Host { return findHosts(r.root, variables) })
	r.forwarders = sync.OnceValue(r.findForwarders)
	r.targets = sync.OnceValue(r.indexTargets)
	r.openHosts = sync.OnceValue(r.findOpenHosts)
	r.entryPoints = sync.OnceValue(r.findEntryPoints)
	return r
}

func (edit *rulesEdit) gatherChildren(before, after mapNode) {
	for _, d := range (Difference{Before: before.Node, After: after.Node}).changedChildren() {
		edit.gather(before.child(d.Before, edit.settings.Variables), after.child(d.After, edit.settings.Variables))
	}
}

func (edit *rulesEdit) gather(before, after mapNode) {
	both := before.Node != nil && after.Node != nil
	if both && (before.key != after.key || before.named != after.named || before.rank != after.rank) {
		// Everything below has a new key or a new place in the order.
		edit.gather(before, mapNode{})
		edit.gather(mapNode{}, after)
		return
	}
	if before.Props() != after.Props() {
		// A node whose plugin cannot be built gives no entries; Rule says why.
		incoming, outgoing, _ := before.drafts(edit.extensions)
		edit.incoming.remove(compileDrafts(incoming))
		edit.outgoing.remove(compileDrafts(outgoing))
		incoming, outgoing, _ = after.drafts(edit.extensions)
		edit.incoming.add(compileDrafts(incoming))
		edit.outgoing.add(compileDrafts(outgoing))
		if before.Props().Has(PropPlugin) {
			edit.plugins--
		}
		if after.Props().Has(PropPlugin) {
			edit.plugins++
		}
	}
	edit.gatherChildren(before, after)
}
