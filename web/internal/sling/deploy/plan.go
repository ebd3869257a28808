package deploy

import (
	"context"
	"maps"
	"slices"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/sling/mirror"
)

// A Status says what becomes of a change.
type Status string

// The statuses of a change.
const (
	Planned Status = "planned"  // a dry run would send it
	Live    Status = "live"     // it was read back, and the affected URLs agree
	NotLive Status = "not-live" // it was sent, or may have been, and is not seen to work
	Held    Status = "held"     // it is not sent until somebody has acted
	LeftOut Status = "left-out" // a deploy never sends such a change
)

// A Change is one item that differs between Waymark and the server.
type Change struct {
	mirror.Item
	Before string `json:"before,omitempty"` // on the server, as [mirror.Item.Text] gives it
	After  string `json:"after,omitempty"`  // in Waymark
	Status Status `json:"status"`
	Reason string `json:"reason,omitempty"` // sentences, unless it is planned or live
}

// Pending returns the changes that are not live, as far as that can be told without
// asking the server, and with the reasons of the last deploy. The next may hold some of those that are planned here.
func Pending(state mirror.State, ours *resolver.Tree) []Change {
	changes := newPlanner(state, ours).changes()
	listed := map[mirror.Item]bool{}
	for _, change := range changes {
		listed[change.Item] = true
	}
	for _, write := range state.Unconfirmed.Writes {
		if !listed[write.Item] {
			const reason = "It was sent, but is not seen to work yet. Deploy again."
			change := Change{Item: write.Item, After: write.Text(ours), Status: NotLive, Reason: reason}
			changes = append(changes, change)
		}
	}
	holds := map[mirror.Item]mirror.Hold{}
	for _, hold := range state.Holds {
		holds[hold.Item] = hold
	}
	for i, change := range changes {
		hold, ok := holds[change.Item]
		switch {
		case !ok || hold.Value != change.After || hold.Reason == conflictReason:
		case change.Status == Planned:
			changes[i].Status = Held
			changes[i].Reason = hold.Reason
		case change.Status == NotLive:
			changes[i].Reason = hold.Reason
		}
	}
	return changes
}

const conflictReason = "It was changed both here and on the server. An admin has to choose one."

// A planner decides which items to send.
type planner struct {
	state mirror.State
	ours  *resolver.Tree
	items []mirror.Item          // each node of a new subtree of rules is one
	held  map[mirror.Item]string // with the reason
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
		if rule := ours.Node(item.Path); item.Kind == mirror.Rule && rule != nil {
			p.hold(item, whyNotStorable(rule, namespaces))
		}
	}
	for _, conflict := range state.OpenConflicts(ours) {
		p.hold(conflict.Item, conflictReason)
	}
	return p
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
		return LeftOut, "The server lacks this node, and a deploy creates none. Create it there, and its URLs can follow."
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
		default:
			isChanged = server.Node(item.Path) == nil || item.Differs(base, server)
		}
		if isChanged {
			p.hold(item, reason)
		}
	}
}

// adoptWhatIsThere takes into the base each item that the server has as we want it, whoever wrote it.
func adoptWhatIsThere(state mirror.State, ours, server *resolver.Tree) (mirror.State, error) {
	for _, item := range newPlanner(state, ours).planned() {
		isMissingPage := item.Kind != mirror.Rule && server.Node(item.Path) == nil
		if isMissingPage || item.Differs(ours, server) {
			continue
		}
		var err error
		if state.Base, err = store.Apply(state.Base, item.CopyNodeOps(server, state.Base)); err != nil {
			return mirror.State{}, err
		}
	}
	return state, nil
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

// A plan is what one run sends.
type plan struct {
	changes []Change
	writing writing
	urls    []string
}

// makePlan holds one cause after another, until what remains is safe to send.
func makePlan(ctx context.Context, state mirror.State, ours, server *resolver.Tree) (plan, error) {
	p := newPlanner(state, ours)
	p.holdChangedOnServer(server)
	for {
		heldBefore := len(p.held)
		target, err := p.withPlanned(state.Base)
		if err != nil {
			return plan{}, err
		}
		serverAfter, err := p.withPlanned(server)
		if err != nil {
			return plan{}, err
		}
		forms := p.write(server, serverAfter, target)
		if len(p.held) > heldBefore {
			continue
		}
		urls, err := p.checkSafety(ctx, target)
		if err != nil {
			return plan{}, err
		}
		if len(p.held) == heldBefore {
			return plan{p.changes(), forms, urls}, nil
		}
	}
}
