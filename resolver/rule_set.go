package resolver

import (
	"cmp"
	"slices"
	"sync"

	"github.com/waymark/waymark/resolver/internal/prefix"
)

// A ruleSet is the compiled map tree and settings of one environment. Resolvers
// share it for as long as only pages change.
type ruleSet struct {
	root               mapNode
	incoming, outgoing table
	pluginCount        int             // how many rules name a plugin
	forwarders         map[Source]bool // those of the incoming entries that mayForward

	// Indexes that only some callers need, each built on first use.
	hostList    *hostList         // shared with other versions whose keys name the same hosts
	formIndex   *lazy[*formIndex] // likewise, if they differ only in plain rules
	targets     func() *prefix.Trie[[]ruleTarget]
	openHosts   func() []Request
	entryPoints func() *entryPointSet
	hostCovers  func() []hostCover
	pointIndex  lazy[*pointIndex]
	targetPaths lazy[*targetPaths]
}

// newRuleSet compiles everything, as an edit of an empty set. The environment's
// path becomes the source of the entries that its settings give.
func newRuleSet(tree *Tree, settings *Settings, ext *extensions, environmentPath string) *ruleSet {
	edit := newRuleSetEdit(settings, ext)
	edit.changesForms = true
	edit.changesHosts = true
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
	pluginsAdded       int  // less those removed
	changesForms       bool // an entry has come or gone that isInFormIndex
	changesHosts       bool // a node has come or gone where a key may name a host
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

	r.forwarders = edit.forwardersAfter(old.forwarders)
	r.hostList = old.hostList
	if edit.changesHosts {
		r.hostList = &hostList{variables: edit.settings.Variables}
	}
	r.formIndex = old.formIndex
	if edit.changesForms {
		r.formIndex = new(lazy[*formIndex])
	}
	r.targets = sync.OnceValue(r.indexTargets)
	r.openHosts = sync.OnceValue(r.findOpenHosts)
	r.entryPoints = sync.OnceValue(r.findEntryPoints)
	r.hostCovers = sync.OnceValue(r.findHostCovers)
	return r
}

// forwardersAfter returns an edited copy of a rule set's forwarders.
func (edit *ruleSetEdit) forwardersAfter(old map[Source]bool) map[Source]bool {
	forwarders := map[Source]bool{}
	for source := range old {
		if !edit.incoming.removed[source] {
			forwarders[source] = true
		}
	}
	for _, added := range edit.incoming.touched {
		for _, e := range added {
			if e.mayForward() {
				forwarders[e.source] = true
			}
		}
	}
	return forwarders
}

func (edit *ruleSetEdit) compareChildren(before, after mapNode) {
	variables := edit.settings.Variables
	mayNameHosts := sync.OnceValue(func() bool { return len(after.hosts()) == 0 })
	for d := range (Difference{Before: before.Node, After: after.Node}).changedChildren {
		oldRule := before.child(d.Before, variables)
		newRule := after.child(d.After, variables)
		if oldRule.standsLike(newRule) {
			edit.compare(oldRule, newRule)
			continue
		}
		// Everything below has a new key or a new place in the order.
		edit.changesHosts = edit.changesHosts || mayNameHosts()
		edit.compare(oldRule, mapNode{})
		edit.compare(mapNode{}, newRule)
	}
}

// compare collects the changes at and below one rule. Either version may be absent.
func (edit *ruleSetEdit) compare(before, after mapNode) {
	if before.Props() != after.Props() {
		edit.remove(before)
		edit.add(after)
	}
	edit.compareChildren(before, after)
}

func (edit *ruleSetEdit) add(rule mapNode) {
	// A rule whose plugin cannot be built gives no entries. Resolver.Rule says why.
	incoming, outgoing, _ := rule.drafts(edit.extensions)
	edit.incoming.add(edit.compileIncoming(incoming))
	edit.outgoing.add(compileDrafts(outgoing))
	if rule.Props().Has(PropPlugin) {
		edit.pluginsAdded++
	}
}

// remove compiles the old rule again, to learn under which prefixes it is filed.
func (edit *ruleSetEdit) remove(rule mapNode) {
	incoming, outgoing, _ := rule.drafts(edit.extensions)
	edit.incoming.remove(edit.compileIncoming(incoming))
	edit.outgoing.remove(compileDrafts(outgoing))
	if rule.Props().Has(PropPlugin) {
		edit.pluginsAdded--
	}
}

// compileIncoming compiles the incoming entries of a rule that is added or removed.
func (edit *ruleSetEdit) compileIncoming(drafts []draft) []*entry {
	entries := compileDrafts(drafts)
	edit.changesForms = edit.changesForms || slices.ContainsFunc(entries, (*entry).isInFormIndex)
	return entries
}
