package deploy

import (
	"fmt"
	"maps"
	"slices"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/sling/mirror"
)

const conflictReason = "It was changed both here and on the server. An admin has to choose one."

// A planner decides which items to send.
type planner struct {
	state  mirror.State
	ours   *resolver.Tree
	items  []mirror.Item          // each node of a new subtree of rules is one
	held   map[mirror.Item]string // with the reason
	unread []string               // as in [reading]
}

func newPlanner(state mirror.State, ours *resolver.Tree) *planner {
	p := &planner{state: state, ours: ours, held: map[mirror.Item]string{}}
	for _, item := range state.Differences(ours) {
		if item.Kind == mirror.Rule && state.Base.Node(item.Path) == nil {
			p.addNewRules(item.Path, ours.Node(item.Path))
		} else {
			p.items = append(p.items, item)
		}
	}

	namespaces := resolver.ReadSettings(ours.Node(state.Scope.SettingsPath()).Props()).Namespaces
	for _, item := range p.items {
		node := ours.Node(item.Path)
		switch {
		case item.Kind == mirror.Rule && node != nil:
			p.hold(item, whyNotStorable(node, namespaces))
		case item.Kind == mirror.Property && slices.Contains(mirror.URLProps(), item.Prop):
			p.hold(item, whyTypeRefuses(state.Base.Node(item.Path), item.Prop))
		}
	}
	for _, conflict := range state.OpenConflicts(ours) {
		p.hold(conflict.Item, conflictReason)
		p.holdDeletionAbove(conflict.Item)
	}
	return p
}

// holdDeletionAbove holds the deletion of a folder of rules, if that would settle a conflict in it unasked.
func (p *planner) holdDeletionAbove(conflict mirror.Item) {
	for _, path := range pathAndAncestors(conflict.Path) {
		if conflict.Kind == mirror.Rule && p.ours.Node(path) == nil {
			p.hold(mirror.Item{Kind: mirror.Rule, Path: path}, conflictReason)
		}
	}
}

func (p *planner) addNewRules(path string, node *resolver.Node) {
	p.items = append(p.items, mirror.Item{Kind: mirror.Rule, Path: path})
	for child := range node.Children() {
		if !mirror.IsAccessControl(child.Name()) {
			p.addNewRules(resolver.Join(path, child.Name()), child)
		}
	}
}

// hold keeps an item back, unless the reason is "". The first reason stands.
func (p *planner) hold(item mirror.Item, reason string) {
	if reason != "" && p.held[item] == "" {
		p.held[item] = reason
	}
}

// changes gives each item its status.
func (p *planner) changes() []Change {
	changes := make([]Change, len(p.items))
	for i, item := range p.items {
		changes[i] = Change{Item: item, Before: item.Text(p.state.Base), After: item.Text(p.ours)}
		changes[i].Status, changes[i].Reason = p.status(item)
	}
	return changes
}

func (p *planner) status(item mirror.Item) (status Status, reason string) {
	if reason := p.held[item]; reason != "" {
		return Held, reason
	}
	switch {
	case item.Kind == mirror.Setting:
		return LeftOut, "A deploy changes no settings. Export them as OSGi configuration."
	case item.Kind == mirror.Page && p.ours.Node(item.Path) == nil:
		return LeftOut, "The server still has this page, and a deploy moves and deletes none. Do that on the server."
	case item.Kind == mirror.Page:
		return LeftOut, "The server lacks this node, and a deploy creates none. Create it there, and its URLs can follow; or delete it here."
	case item.Kind == mirror.Property && !slices.Contains(mirror.URLProps(), item.Prop):
		return LeftOut, "A deploy writes only the URL properties of a page. Change this one on the server."
	case item.Kind == mirror.Rule && item.Path == p.state.Scope.MapLocation && p.ours.Node(item.Path) == nil:
		return LeftOut, "A deploy does not delete the map tree itself. Delete the rules in it instead."
	case item.Kind == mirror.Rule && p.ours.Node(item.Path).Props().Has(resolver.PropPlugin):
		return LeftOut, "Sling does not run this rule's plugin. Serve it through Waymark's gateway."
	case item.Kind != mirror.Rule || p.state.Base.Node(item.Path) != nil:
		return Planned, ""
	}
	// A new rule needs its new parent.
	parent, _ := resolver.Split(item.Path)
	if p.state.Base.Node(parent) != nil || parent == "/" {
		return Planned, ""
	}
	return p.status(mirror.Item{Kind: mirror.Rule, Path: parent})
}

// planned returns the items that are to be sent.
func (p *planner) planned() []mirror.Item {
	return slices.DeleteFunc(slices.Clone(p.items), func(item mirror.Item) bool {
		status, _ := p.status(item)
		return status != Planned
	})
}

func (p *planner) plannedSet() map[mirror.Item]bool {
	isPlanned := map[mirror.Item]bool{}
	for _, item := range p.planned() {
		isPlanned[item] = true
	}
	return isPlanned
}

// holdUnread holds the items below the nodes whose children cannot be read.
func (p *planner) holdUnread() {
	for _, folder := range p.unread {
		reason := fmt.Sprintf("Sling cannot be asked what lies below %s, because of a character in that name. Rename the node, and put the pattern in sling:match.", folder)
		for _, item := range p.items {
			isFolderItself := item.Kind == mirror.Rule && item.Path == folder
			if resolver.Within(item.Path, folder) && !isFolderItself {
				p.hold(item, reason)
			}
		}
	}
}

// holdChangedOnServer holds each item that is no longer on the server as it was last seen.
func (p *planner) holdChangedOnServer(server *resolver.Tree) {
	const reason = "It has changed on the server since the last pull. Pull, and then deploy again."
	base := p.state.Base
	for _, item := range p.planned() {
		parent, _ := resolver.Split(item.Path)
		var isChanged bool
		switch {
		case item.Kind == mirror.Rule && p.ours.Node(item.Path) == nil:
			isChanged = !mirror.SameRules(base.Node(item.Path), server.Node(item.Path))
		case item.Kind == mirror.Rule:
			lostParent := base.Node(parent) != nil && server.Node(parent) == nil
			isChanged = lostParent || item.Differs(base, server)
		case item.Kind == mirror.Property:
			isChanged = isGoneOrReplaced(item.Path, base, server) || item.Differs(base, server)
		default:
			isChanged = server.Node(item.Path) == nil || item.Differs(base, server)
		}
		if isChanged {
			p.hold(item, reason)
		}
	}
}

// alreadyOn returns the planned items that the server has as we want them, whoever wrote them.
func (p *planner) alreadyOn(server *resolver.Tree) []mirror.Item {
	return slices.DeleteFunc(p.planned(), func(item mirror.Item) bool {
		lacksNode := item.Kind != mirror.Rule && server.Node(item.Path) == nil
		return lacksNode || item.Differs(p.ours, server)
	})
}

// withPlanned returns a tree in which the planned items are as in ours. The new rules
// of a folder take their places in our order, unless that order is itself held.
func (p *planner) withPlanned(tree *resolver.Tree) (*resolver.Tree, error) {
	var ops []store.Op
	folders := map[string]bool{}
	for _, item := range p.planned() {
		if item.Kind == mirror.RuleOrder {
			folders[item.Path] = true
			continue
		}
		ops = append(ops, item.CopyNodeOps(p.ours, tree)...)
		if item.Kind == mirror.Rule && tree.Node(item.Path) == nil {
			parent, _ := resolver.Split(item.Path)
			folders[parent] = true
		}
	}
	tree, err := store.Apply(tree, ops)
	if err != nil {
		return nil, err
	}
	ops = nil
	for _, folder := range slices.Sorted(maps.Keys(folders)) {
		order := mirror.Item{Kind: mirror.RuleOrder, Path: folder}
		if p.held[order] == "" && !p.isReorderedOnlyThere(order, tree) {
			ops = append(ops, order.CopyOps(p.ours, tree)...)
		}
	}
	return store.Apply(tree, ops)
}

// isReorderedOnlyThere reports whether a tree has a new order that no edit here asks to change.
func (p *planner) isReorderedOnlyThere(order mirror.Item, tree *resolver.Tree) bool {
	return order.Differs(p.state.Base, tree) && !order.Differs(p.state.Base, p.ours)
}
