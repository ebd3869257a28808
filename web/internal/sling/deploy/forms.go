package deploy

import (
	"fmt"
	"slices"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/web/internal/sling/client"
	"github.com/waymark/waymark/web/internal/sling/mirror"
)

// A form is one transaction on the server.
type form []client.Field

// A writing is the forms of a plan, in order, and all that they may leave behind.
type writing struct {
	forms  []form
	writes []mirror.Write
}

// A writer turns the planned items into forms.
type writer struct {
	*planner
	writing
	groups []form // each has to stay in one form
}

// write returns the forms that take the server from before to after. It holds an item that no form can express.
func (p *planner) write(before, after, target *resolver.Tree) writing {
	w := &writer{planner: p}
	properties := slices.DeleteFunc(p.planned(), func(item mirror.Item) bool { return item.Kind != mirror.Property })
	handedOver := w.releaseAliases(properties, before, target)
	w.endForms()

	location := p.state.Scope.MapLocation
	w.writeRule(location, before.Node(location), after.Node(location))
	for _, item := range properties {
		handedOver = slices.DeleteFunc(handedOver, func(other mirror.Item) bool { return other == item })
	}
	for _, item := range slices.Concat(properties, handedOver) {
		fields := propertyFields(item.Path, item.Prop, before.Node(item.Path).Props(), target.Node(item.Path).Props())
		w.groups = append(w.groups, fields)
		w.note(item, item.Text(target))
	}
	w.endForms()
	return w.writing
}

// endForms packs the groups so far into as few forms as Sling's limit allows.
func (w *writer) endForms() {
	var current form
	for _, group := range w.groups {
		if len(current) > 0 && len(current)+len(group) > client.MaxFields {
			w.forms = append(w.forms, current)
			current = nil
		}
		current = append(current, group...)
	}
	if len(current) > 0 {
		w.forms = append(w.forms, current)
	}
	w.groups = nil
}

func (w *writer) note(item mirror.Item, values ...string) {
	w.writes = append(w.writes, mirror.Write{Item: item, Values: values})
}

// aliasTakers returns the aliases, as items, of the pages that will have an alias which a
// sibling gives up, and the aliases that are given up among each parent's children.
func aliasTakers(properties []mirror.Item, base, target *resolver.Tree) ([]mirror.Item, map[string][]string) {
	var takers []mirror.Item
	givenUp := map[string][]string{}
	for _, item := range properties {
		if item.Prop != resolver.PropAlias {
			continue
		}
		parent, _ := resolver.Split(resolver.PageOf(item.Path))
		for _, alias := range base.Node(item.Path).Props().Texts(item.Prop) {
			owner := target.Node(parent).AliasOwner(alias)
			if owner == nil || slices.Contains(target.Node(item.Path).Props().Texts(item.Prop), alias) {
				continue
			}
			givenUp[parent] = append(givenUp[parent], alias)
			page := resolver.Join(parent, owner.Name())
			for _, path := range []string{page, resolver.Join(page, resolver.ContentNode)} {
				taker := mirror.Item{Kind: mirror.Property, Path: path, Prop: item.Prop}
				hasAlias := slices.Contains(target.Node(path).Props().Texts(item.Prop), alias)
				if hasAlias && !slices.Contains(takers, taker) {
					takers = append(takers, taker)
				}
			}
		}
	}
	return takers, givenUp
}

// releaseAliases takes each alias that passes to a sibling off every page that has it, in a
// form of its own. Sling loses an alias that is handed over in one transaction, and does not
// give a shared one to the page that is left with it. It returns the items to write again.
func (w *writer) releaseAliases(properties []mirror.Item, before, target *resolver.Tree) []mirror.Item {
	takers, givenUp := aliasTakers(properties, w.state.Base, target)
	takers = slices.DeleteFunc(takers, func(item mirror.Item) bool {
		return w.held[item] != "" || before.Node(item.Path) == nil || item.Differs(w.state.Base, before)
	})
	isReleased := map[mirror.Item]bool{}
	for _, item := range slices.Concat(properties, takers) {
		parent, _ := resolver.Split(resolver.PageOf(item.Path))
		props := before.Node(item.Path).Props()
		had := props.Texts(resolver.PropAlias)
		isGivenUp := func(alias string) bool { return slices.Contains(givenUp[parent], alias) }
		kept := slices.DeleteFunc(slices.Clone(had), isGivenUp)
		if item.Prop != resolver.PropAlias || len(kept) == len(had) || isReleased[item] {
			continue
		}
		isReleased[item] = true
		between := props.With(resolver.PropAlias, resolver.Texts(kept...))
		w.groups = append(w.groups, propertyFields(item.Path, item.Prop, props, between))
		w.note(item, mirror.ValueText(between, item.Prop))
	}
	return takers
}

// writeRule adds the fields for a map node that stays, and for all below it.
func (w *writer) writeRule(path string, before, after *resolver.Node) {
	if before == after {
		return
	}
	staying := stayingChildren(before, after)
	var appended []*resolver.Node
	for child := range after.Children() {
		if !staying[child.Name()] && !mirror.IsAccessControl(child.Name()) {
			appended = append(appended, child)
		}
	}

	var fields form
	if !mirror.SameRule(before.Props(), after.Props()) {
		fields = ruleFields(path, before.Props(), after.Props())
		w.note(mirror.Item{Kind: mirror.Rule, Path: path}, mirror.RuleText(after.Props()))
	}
	if needsOpenType(before, after, len(appended) > 0) {
		fields = append(form{typeField(path)}, fields...)
	}
	w.groups = append(w.groups, fields)

	for child := range before.Children() {
		childPath := resolver.Join(path, child.Name())
		switch {
		case staying[child.Name()]:
			w.writeRule(childPath, child, after.Child(child.Name()))
		case after.Child(child.Name()) == nil:
			w.groups = append(w.groups, form{deleteField(childPath)})
			w.note(mirror.Item{Kind: mirror.Rule, Path: childPath}, "")
		}
	}
	for _, child := range appended {
		w.appendRule(resolver.Join(path, child.Name()), before.Child(child.Name()), child)
	}
	if len(appended) > 0 && before.Len() > 0 {
		w.note(mirror.Item{Kind: mirror.RuleOrder, Path: path}, "any")
	}
}

// stayingChildren returns the children that need not be written again. A form can only add
// a child at the end, and Sling's resolver does not notice a change of order alone. So
// these are the longest beginning of the new order that the old one holds in that order.
func stayingChildren(before, after *resolver.Node) map[string]bool {
	staying := map[string]bool{}
	var previous *resolver.Node
	for child := range after.Children() {
		if mirror.IsAccessControl(child.Name()) {
			continue
		}
		old := before.Child(child.Name())
		if old == nil || (previous != nil && old.Rank() < previous.Rank()) {
			break
		}
		staying[child.Name()] = true
		previous = old
	}
	return staying
}

// appendRule writes a subtree at the end of its folder, in place of the old one if there is one.
func (w *writer) appendRule(path string, old, rule *resolver.Node) {
	if old != nil && !canRewrite(old) {
		w.holdOrderBefore(path)
		return
	}
	firstGroup := len(w.groups)
	w.writeNewRule(path, rule, old != nil)
	if old == nil {
		return
	}
	// The subtree must not be missing between two forms, unless it is too large for one.
	groups := append([]form{{deleteField(path)}}, w.groups[firstGroup:]...)
	if whole := slices.Concat(groups...); len(whole) <= client.MaxFields {
		groups = []form{whole}
	}
	w.groups = append(w.groups[:firstGroup], groups...)
	for child := range old.Children() {
		w.noteDeleted(resolver.Join(path, child.Name()), child, rule.Child(child.Name()))
	}
}

func (w *writer) writeNewRule(path string, rule *resolver.Node, replaces bool) {
	w.groups = append(w.groups, append(form{typeField(path)}, ruleFields(path, resolver.Props{}, rule.Props())...))
	values := []string{mirror.RuleText(rule.Props())}
	if replaces {
		values = append(values, "")
	}
	w.note(mirror.Item{Kind: mirror.Rule, Path: path}, values...)
	for child := range rule.Children() {
		w.writeNewRule(resolver.Join(path, child.Name()), child, replaces)
	}
	if replaces && rule.Len() > 1 {
		w.note(mirror.Item{Kind: mirror.RuleOrder, Path: path}, "any")
	}
}

// noteDeleted notes the nodes of a rewritten subtree that do not come back.
func (w *writer) noteDeleted(path string, old, rule *resolver.Node) {
	if rule == nil {
		w.note(mirror.Item{Kind: mirror.Rule, Path: path}, "")
		return
	}
	for child := range old.Children() {
		w.noteDeleted(resolver.Join(path, child.Name()), child, rule.Child(child.Name()))
	}
}

// canRewrite reports whether a subtree holds nothing that deleting it and writing it again
// would lose: access control, a file, or an id that others may refer to.
func canRewrite(node *resolver.Node) bool {
	props := node.Props()
	if props.Has("jcr:uuid") || slices.Contains(props.Texts("jcr:mixinTypes"), "rep:AccessControllable") {
		return false
	}
	for child := range node.Children() {
		if child.Name() == resolver.ContentNode || !canRewrite(child) {
			return false
		}
	}
	return true
}

// holdOrderBefore holds the order of a rule's folder, since the rule cannot be moved back.
// New rules then go to the folder's end.
func (w *writer) holdOrderBefore(path string) {
	folder, _ := resolver.Split(path)
	order := mirror.Item{Kind: mirror.RuleOrder, Path: folder}
	if !slices.Contains(w.items, order) {
		w.items = append(w.items, order)
	}
	w.hold(order, fmt.Sprintf("The new order would lose the access control, file or id that the server keeps in %s. Reorder the rules there, and pull.", path))
}
