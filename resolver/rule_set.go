package resolver

import (
	"cmp"
	"sync"

	"github.com/waymark/waymark/resolver/internal/prefix"
)

// A ruleSet is the compiled map tree and settings of one environment. Resolvers
// share it for as long as only pages change.
type ruleSet struct {
	root               mapNode
	incoming, outgoing table
	pluginCount        int // how many rules name a plugin

	// Indexes that only some callers need, each built on first use.
	hosts       func() []Host
	forwarders  func() map[Source]bool
	targets     func() *prefix.Trie[[]ruleTarget]
	openHosts   func() []Request
	entryPoints func() *entryPointSet
	origins     func() []Request
	hostCovers  func() []hostCover
	pointIndex  lazy[*pointIndex]
}

// newRuleSet compiles everything, as an edit of an empty set. The environment's
// path becomes the source of the entries that its settings give.
func newRuleSet(tree *Tree, settings *Settings, ext *extensions, environmentPath string) *ruleSet {
	edit := newRuleSetEdit(settings, ext)
	incoming, outgoing := settingDrafts(settings, environmentPath)
	edit.incoming.add(compileDrafts(incoming))
	edit.outgoing.add(compileDrafts(outgoing))
	return edit.apply(new(ruleSet), tree)
}

// next returns the rules of another tree under the same settings. It compiles
// only the map nodes that differ.
func (r *ruleSet) next(tree *Tree, settings *Settings, ext *extensions) *ruleSet {
	if mapRoot(tree, settings).Node == r.root.Node {
		return r
	}
	return newRuleSetEdit(settings, ext).apply(r, tree)
}

// A ruleSetEdit collects the entries in which two versions of a map tree differ.
type ruleSetEdit struct {
	settings           *Settings
	extensions         *extensions
	incoming, outgoing tableEdit
	pluginsAdded       int // less those removed
}

func newRuleSetEdit(settings *Settings, ext *extensions) *ruleSetEdit {
	return &ruleSetEdit{settings: settings, extensions: ext, incoming: newTableEdit(), outgoing: newTableEdit()}
}

// apply returns the rules of tree, which share with old all that is unchanged.
func (edit *ruleSetEdit) apply(old *ruleSet, tree *Tree) *ruleSet {
	r := &ruleSet{root: mapRoot(tree, edit.settings)}
	edit.compareChildren(old.root, r.root)
	r.pluginCount = old.pluginCount + edit.pluginsAdded

	// Entries with the same pattern stand in the order in which Sling reads them.
	inReadingOrder := func(a, b *entry) int {
		if a.source.Kind == FromRule && b.source.Kind == FromRule {
			return cmp.Or(tree.childrenFirst(a.source.Path, b.source.Path), a.arrival-b.arrival)
		}
		// The map tree comes first, and "rule" sorts before "setting".
		return cmp.Or(cmp.Compare(a.source.Kind, b.source.Kind), a.arrival-b.arrival)
	}
	r.incoming = edit.incoming.apply(old.incoming, inReadingOrder, nil)
	r.outgoing = edit.outgoing.apply(old.outgoing, inReadingOrder, mergeOutgoing)

	variables := edit.settings.Variables
	r.hosts = sync.OnceValue(func() []Host { return findHosts(r.root, variables) })
	r.forwarders = sync.OnceValue(r.findForwarders)
	r.targets = sync.OnceValue(r.indexTargets)
	r.openHosts = sync.OnceValue(r.findOpenHosts)
	r.entryPoints = sync.OnceValue(r.findEntryPoints)
	r.origins = sync.OnceValue(r.findOrigins)
	r.hostCovers = sync.OnceValue(r.findHostCovers)
	return r
}

func (edit *ruleSetEdit) compareChildren(before, after mapNode) {
	variables := edit.settings.Variables
	for d := range (Difference{Before: before.Node, After: after.Node}).changedChildren {
		edit.compare(before.child(d.Before, variables), after.child(d.After, variables))
	}
}

// compare collects the changes at and below one rule. Either version may be absent.
func (edit *ruleSetEdit) compare(before, after mapNode) {
	if before.Node != nil && after.Node != nil {
		sameKey := before.key == after.key && before.named == after.named
		if !sameKey || before.rank != after.rank {
			// Everything below has a new key or a new place in the order.
			edit.compare(before, mapNode{})
			edit.compare(mapNode{}, after)
			return
		}
	}
	if before.Props() != after.Props() {
		edit.remove(before)
		edit.add(after)
	}
	edit.compareChildren(before, after)
}

func (edit *ruleSetEdit) add(rule mapNode) {
	// A rule whose plugin cannot be built gives no entries. Resolver.Rule says why.
	incoming, outgoing, _ := rule.drafts(edit.extensions)
	edit.incoming.add(compileDrafts(incoming))
	edit.outgoing.add(compileDrafts(outgoing))
	if rule.Props().Has(PropPlugin) {
		edit.pluginsAdded++
	}
}

// remove compiles the old rule again, to learn under which prefixes it is filed.
func (edit *ruleSetEdit) remove(rule mapNode) {
	incoming, outgoing, _ := rule.drafts(edit.extensions)
	edit.incoming.remove(compileDrafts(incoming))
	edit.outgoing.remove(compileDrafts(outgoing))
	if rule.Props().Has(PropPlugin) {
		edit.pluginsAdded--
	}
}
