package mirror

import (
	"slices"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// A Merge is the outcome of [State.Merge].
type Merge struct {
	Ops   []store.Op // bring the server's changes into ours; none if it has no news
	State State      // to be saved after them

	Moves        []Move
	Pages, Rules Counts
	Settings     []string // the names of those that change
	NewConflicts int
}

// Counts say what a merge does to one sort of node. A page's jcr:content is part of the page.
type Counts struct{ Added, Changed, Removed int }

// versions is one node in each of the three trees. Any may be nil.
type versions struct {
	path               string
	base, ours, theirs *resolver.Node
}

func (v versions) child(name string) versions {
	return versions{resolver.Join(v.path, name), v.base.Child(name), v.ours.Child(name), v.theirs.Child(name)}
}

// A merger gathers a Merge.
type merger struct {
	Merge
	scope        Scope
	base         *resolver.Tree // with the server's moves made
	newConflicts []Conflict
}

// Merge brings what the server holds now into ours. The scope is what was read of the
// server: roots that were pulled before, and are not in it, stay as they were last seen.
func (s State) Merge(ours, theirs *resolver.Tree, scope Scope) (Merge, error) {
	m := merger{scope: scope}
	var moved *resolver.Tree
	s.Base, moved = m.followMoves(s.Base, ours, theirs)
	s.Unconfirmed = s.Unconfirmed.after(m.Moves)
	s, err := s.AdoptOwnWrites(theirs, scope)
	if err != nil {
		return Merge{}, err
	}
	m.base = s.Base
	at := func(path string) versions {
		return versions{path, m.base.Node(path), moved.Node(path), theirs.Node(path)}
	}
	m.mergeRule(at(scope.MapLocation))
	for _, root := range scope.Roots {
		m.mergePage(at(root))
	}
	if scope.HasSettings {
		m.mergeSettings(at(scope.SettingsPath()))
	}

	merged, err := store.Apply(ours, m.Ops)
	if err != nil {
		return Merge{}, err
	}
	m.State = s
	if m.State.Base, err = replaceScope(m.base, theirs, scope); err != nil {
		return Merge{}, err
	}
	m.State.Scope = scope
	m.State.Scope.Roots = OutermostRoots(slices.Concat(s.Scope.Roots, scope.Roots))
	m.State.Scope.HasSettings = scope.HasSettings || s.Scope.HasSettings
	unconfirmed := s.Unconfirmed.With(movedURLProps(m.Moves, theirs))
	m.State.Unconfirmed = slices.DeleteFunc(unconfirmed, func(write Write) bool {
		return write.Kind == Property && m.State.Base.Node(write.Path) == nil // Its page is gone.
	})
	if len(m.Ops) > 0 || len(m.newConflicts) > 0 { // What kept a change from becoming live may be gone.
		m.State.Holds = nil
		for i := range m.State.Unconfirmed {
			m.State.Unconfirmed[i].Stuck = false
		}
	}
	m.State.Conflicts = m.allConflicts(s.Conflicts)
	m.State.Conflicts = m.State.OpenConflicts(merged)
	for _, conflict := range m.newConflicts {
		if !s.IsInConflict(conflict.Item) {
			m.NewConflicts++
		}
	}
	return m.Merge, nil
}

// replaceScope returns the base with the parts that were read taken from theirs.
// What has not changed stays shared, so that saving it costs little.
func replaceScope(base, theirs *resolver.Tree, scope Scope) (*resolver.Tree, error) {
	paths := append(slices.Clone(scope.Roots), scope.MapLocation)
	if scope.HasSettings {
		paths = append(paths, scope.SettingsPath())
	}
	var ops []store.Op
	for _, path := range paths {
		ops = append(ops, store.Graft{Path: path, Node: theirs.Node(path), Replace: true})
	}
	return store.Apply(base, ops)
}

// allConflicts returns the earlier conflicts, which follow their pages' moves, and then the new ones.
func (m *merger) allConflicts(earlier []Conflict) []Conflict {
	var all []Conflict
	marked := map[Item]bool{}
	for _, conflict := range slices.Concat(earlier, m.newConflicts) {
		conflict.Path = afterMoves(conflict.Path, m.Moves)
		if !marked[conflict.Item] {
			marked[conflict.Item] = true
			all = append(all, conflict)
		}
	}
	return all
}

func (m *merger) conflict(item Item) {
	m.newConflicts = append(m.newConflicts, Conflict{item, item.Text(m.base)})
}

// takesTheirs decides about an item that differs between ours and theirs, and
// records a conflict if both have changed it.
func (m *merger) takesTheirs(item Item, changedHere, changedThere bool) bool {
	if changedHere && changedThere {
		m.conflict(item)
	}
	return changedThere && !changedHere
}

// mergeExistence handles a node that only one of ours and theirs has. Deleting a
// subtree conflicts with any change in it.
func (m *merger) mergeExistence(kind Kind, v versions, counts *Counts) {
	isChanged := func(node *resolver.Node) bool {
		if kind == Rule {
			return !SameRules(v.base, node)
		}
		return m.scope.appendPageDifferences(nil, URLProps(), v.path, v.base, node) != nil
	}
	if !m.takesTheirs(Item{Kind: kind, Path: v.path}, isChanged(v.ours), isChanged(v.theirs)) {
		return
	}
	count := CountNodes
	if kind == Rule {
		count = countRules
	}
	if v.theirs == nil {
		m.Ops = append(m.Ops, store.Delete{Path: v.path})
		counts.Removed += count(v.ours)
	} else {
		m.Ops = append(m.Ops, store.Graft{Path: v.path, Node: v.theirs})
		counts.Added += count(v.theirs)
	}
}

// CountNodes returns the size of a subtree, in which a jcr:content is part of its page.
func CountNodes(node *resolver.Node) int {
	if node == nil || node.Name() == resolver.ContentNode {
		return 0
	}
	count := 1
	for child := range node.Children() {
		count += CountNodes(child)
	}
	return count
}

// countRules returns how many nodes of a subtree have a target. The others are folders.
func countRules(node *resolver.Node) int {
	count := 0
	if props := node.Props(); props.Has(resolver.PropRedirect) || props.Has(resolver.PropInternalRedirect) {
		count++
	}
	for child := range node.Children() {
		count += countRules(child)
	}
	return count
}

func (m *merger) mergeRule(v versions) {
	if v.ours == nil || v.theirs == nil {
		m.mergeExistence(Rule, v, &m.Rules)
		return
	}
	if changed := ChangedRuleProps(v.ours.Props(), v.theirs.Props()); len(changed) > 0 {
		changedHere := !SameRule(v.base.Props(), v.ours.Props())
		changedThere := !SameRule(v.base.Props(), v.theirs.Props())
		if m.takesTheirs(Item{Kind: Rule, Path: v.path}, changedHere, changedThere) {
			m.Ops = append(m.Ops, copyProps(v.path, v.theirs.Props(), changed))
			m.Rules.Changed++
		}
	}

	leader := v.theirs
	if !sameOrder(v.ours, v.theirs) {
		changedHere := !sameOrder(v.base, v.ours)
		// If neither has changed the base's order, they differ about children that both have added.
		changedThere := !sameOrder(v.base, v.theirs) || !changedHere
		if m.takesTheirs(Item{Kind: RuleOrder, Path: v.path}, changedHere, changedThere) {
			m.Rules.Changed++
		} else {
			leader = v.ours
		}
	}
	m.mergeChildren(v, leader, m.mergeRule)
}

func (m *merger) mergePage(v versions) {
	if v.path == m.scope.MapLocation {
		return
	}
	if v.ours == nil || v.theirs == nil {
		m.mergeExistence(Page, v, &m.Pages)
		return
	}
	if v.ours.Props() != v.theirs.Props() {
		m.mergePageProps(v)
	}
	// The order of pages is never deployed, so it is the server's whenever that has changed.
	leader := v.theirs
	if v.base != nil && sameOrder(v.base, v.theirs) && !sameOrder(v.base, v.ours) {
		leader = v.ours
	}
	m.mergeChildren(v, leader, m.mergePage)
}

func (m *merger) mergePageProps(v versions) {
	var taken []string
	for _, name := range URLProps() {
		if SameValue(v.ours.Props(), v.theirs.Props(), name) {
			continue
		}
		changedHere := !SameValue(v.base.Props(), v.ours.Props(), name)
		changedThere := !SameValue(v.base.Props(), v.theirs.Props(), name)
		if m.takesTheirs(Item{Property, v.path, name}, changedHere, changedThere) {
			taken = append(taken, name)
		}
	}
	// A title cannot be deployed, so there is nothing to choose when both have changed it.
	for _, name := range descriptiveProps() {
		changedThere := !SameValue(v.base.Props(), v.theirs.Props(), name)
		if changedThere && !SameValue(v.ours.Props(), v.theirs.Props(), name) {
			taken = append(taken, name)
		}
	}
	if taken != nil {
		m.Ops = append(m.Ops, copyProps(v.path, v.theirs.Props(), taken))
		m.Pages.Changed++
	}
}

// mergeChildren merges each child, and then puts those that remain into the order of
// the leader, which is v.ours or v.theirs.
func (m *merger) mergeChildren(v versions, leader *resolver.Node, merge func(versions)) {
	var remaining []string // in the order that the ops so far leave
	gainsChild := false
	isRemaining := map[string]bool{}
	for _, name := range childrenOfEither(v.ours, v.theirs) {
		child := v.child(name)
		opsBefore := len(m.Ops)
		merge(child)
		exists := child.ours != nil
		if inOneOnly := child.ours == nil || child.theirs == nil; inOneOnly && len(m.Ops) > opsBefore {
			exists = !exists // It was added or deleted.
			gainsChild = gainsChild || exists
		}
		if exists {
			remaining = append(remaining, name)
			isRemaining[name] = true
		}
	}
	if !gainsChild && sameOrder(v.ours, leader) {
		return
	}

	follower := v.ours
	if leader == v.ours {
		follower = v.theirs
	}
	order := slices.DeleteFunc(interleave(leader, follower), func(name string) bool { return !isRemaining[name] })
	if !slices.Equal(order, remaining) {
		m.Ops = append(m.Ops, store.Order{Path: v.path, Names: order})
	}
}

func (m *merger) mergeSettings(v versions) {
	for _, name := range settingNames() {
		if SameValue(settingsOf(v.ours), settingsOf(v.theirs), name) {
			continue
		}
		changedHere := !SameValue(settingsOf(v.base), settingsOf(v.ours), name)
		// Where a server is first seen, even a default is news.
		changedThere := v.base == nil || !SameValue(settingsOf(v.base), settingsOf(v.theirs), name)
		if m.takesTheirs(Item{Setting, v.path, name}, changedHere, changedThere) {
			m.Settings = append(m.Settings, name)
		}
	}
	if m.Settings != nil {
		m.Ops = append(m.Ops, copyProps(v.path, v.theirs.Props(), m.Settings))
	}
}
