package deploy

import (
	"fmt"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/web/internal/sling/client"
	"github.com/waymark/waymark/web/internal/sling/mirror"
)

// A form is one transaction on the server, or a group of fields that has to stay in one.
type form []client.Field

// A writing is some forms, in order, and all that they may leave behind.
type writing struct {
	forms  []form
	writes []mirror.Write
}

// pack puts groups of fields into as few forms as Sling's limit allows.
func pack(groups []form) []form {
	var forms []form
	for _, group := range groups {
		last := len(forms) - 1
		switch {
		case len(group) == 0:
		case last >= 0 && len(forms[last])+len(group) <= client.MaxFields:
			forms[last] = append(forms[last], group...)
		default:
			forms = append(forms, slices.Clone(group))
		}
	}
	return forms
}

// A writer turns the planned items into forms.
type writer struct {
	*planner
	writing
	groups    []form
	later     []form   // the groups that need a transaction after the others
	rewritten []string // the folders in which rules are deleted and written again, to move them back
}

// write returns the forms that take the server from before to after. It holds an item that no form can express.
func (p *planner) write(before, after *resolver.Tree, handOvers []handOver) writing {
	w := &writer{planner: p}
	w.writeRules(before, after)

	isTaker := map[mirror.Item]bool{}
	for _, h := range handOvers {
		isTaker[h.taker] = true
		final := after.Node(h.taker.Path).Props()
		w.writeInTwoSteps(h.taker, before.Node(h.taker.Path).Props(), h.withhold(final), final)
	}
	for _, item := range p.planned() {
		if item.Kind == mirror.Property && !isTaker[item] {
			old := before.Node(item.Path).Props()
			w.groups = append(w.groups, propertyFields(item.Path, item.Prop, old, after.Node(item.Path).Props()))
			w.note(item, item.Value(after))
		}
	}
	return w.finish()
}

func (w *writer) finish() writing {
	w.forms = append(pack(w.groups), pack(w.later)...)
	return w.writing
}

func (w *writer) note(item mirror.Item, values ...string) {
	w.writes = append(w.writes, mirror.Write{Item: item, Values: values})
}

// writeInTwoSteps gives a property one value with the other changes, and another after them.
func (w *writer) writeInTwoSteps(item mirror.Item, before, between, after resolver.Props) {
	if !mirror.SameValue(before, between, item.Prop) {
		w.groups = append(w.groups, propertyFields(item.Path, item.Prop, before, between))
	}
	w.later = append(w.later, propertyFields(item.Path, item.Prop, between, after))
	w.note(item, mirror.ValueText(between, item.Prop), mirror.ValueText(after, item.Prop))
}

// writeRules adds the fields for the map tree. It notes only the planned items: a rule that
// is written again for the sake of an order may hold a change that a pull has yet to bring.
func (w *writer) writeRules(before, after *resolver.Tree) {
	location := w.state.Scope.MapLocation
	w.writeRule(location, before.Node(location), after.Node(location))

	// Between two forms, such a folder is in neither the old order nor the new.
	isUnordered := map[mirror.Item]bool{}
	if len(pack(w.groups)) > 1 {
		for _, folder := range sortedSet(w.rewritten) {
			order := mirror.Item{Kind: mirror.RuleOrder, Path: folder}
			isUnordered[order] = true
			w.note(order, mirror.AnyOrder)
		}
	}
	for _, item := range w.planned() {
		if item.Kind != mirror.Property && !isUnordered[item] {
			w.note(item, item.Value(after))
		}
	}
}

// writeRule adds the fields for a map node that stays, and for all below it.
func (w *writer) writeRule(path string, before, after *resolver.Node) {
	if before == after {
		return
	}
	staying := stayingChildren(before, after)
	appended := slices.Collect(after.Children())[staying:]

	fields := ruleFields(path, before.Props(), after.Props())
	if needsOpenType(before, after, len(appended) > 0) {
		fields = append(form{typeField(path)}, fields...)
	}
	w.groups = append(w.groups, fields)

	for child := range before.Children() {
		if after.Child(child.Name()) == nil {
			w.groups = append(w.groups, form{deleteField(resolver.Join(path, child.Name()))})
		}
	}
	for i := range staying {
		child := after.ChildAt(i)
		w.writeRule(resolver.Join(path, child.Name()), before.Child(child.Name()), child)
	}
	for _, child := range appended {
		childPath := resolver.Join(path, child.Name())
		if old := before.Child(child.Name()); old != nil {
			w.rewriteRule(childPath, old, child)
		} else {
			w.groups = append(w.groups, newRuleGroups(childPath, child)...)
		}
	}
}

// stayingChildren returns how many of the first children need not be written again. A form can only
// add a child at the end, and Sling's resolver does not notice a change of order alone. So
// these are the longest beginning of the new order that the old one holds in that order.
func stayingChildren(before, after *resolver.Node) int {
	var previous *resolver.Node
	for i := range after.Len() {
		old := before.Child(after.ChildAt(i).Name())
		if old == nil || (previous != nil && old.Rank() < previous.Rank()) {
			return i
		}
		previous = old
	}
	return after.Len()
}

// newRuleGroups returns a group of fields for each node of a subtree.
func newRuleGroups(path string, rule *resolver.Node) []form {
	groups := []form{append(form{typeField(path)}, ruleFields(path, resolver.Props{}, rule.Props())...)}
	for child := range rule.Children() {
		groups = append(groups, newRuleGroups(resolver.Join(path, child.Name()), child)...)
	}
	return groups
}

// rewriteRule deletes a subtree and writes it at the end of its folder, in one
// form, so that it is never missing. If it cannot, it holds the folder's order.
func (w *writer) rewriteRule(path string, old, rule *resolver.Node) {
	folder, _ := resolver.Split(path)
	fields := append(form{deleteField(path)}, slices.Concat(newRuleGroups(path, rule)...)...)
	holdsUnread := slices.ContainsFunc(w.unread, func(unread string) bool { return resolver.Within(unread, path) })
	switch {
	case holdsUnread || !canRewrite(old):
		w.holdOrder(folder, fmt.Sprintf("The new order could lose access control, a file, an id or unreadable rules that the server keeps in %s.", path))
	case len(fields) > client.MaxFields:
		w.holdOrder(folder, fmt.Sprintf("The new order would write %s again, which is too large for one transaction.", path))
	default:
		w.groups = append(w.groups, fields)
		w.rewritten = append(w.rewritten, folder)
	}
}

// canRewrite reports whether a subtree holds nothing that deleting it and writing it again
// would lose: access control, a file, or an id that others may refer to.
func canRewrite(node *resolver.Node) bool {
	props := node.Props()
	if props.Has("jcr:uuid") || slices.Contains(props.Texts("jcr:mixinTypes"), "rep:AccessControllable") {
		return false
	}
	for name := range props.All() {
		if strings.HasPrefix(name, ":") { // Sling renders a binary so.
			return false
		}
	}
	for child := range node.Children() {
		if child.Name() == resolver.ContentNode || !canRewrite(child) {
			return false
		}
	}
	return true
}

// holdOrder holds the order of a folder. Its new rules then go to its end.
func (w *writer) holdOrder(folder, reason string) {
	order := mirror.Item{Kind: mirror.RuleOrder, Path: folder}
	if !slices.Contains(w.items, order) {
		w.items = append(w.items, order)
	}
	w.hold(order, reason+" Reorder the rules there, and pull.")
}
