package mirror

import (
	"slices"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// CopyOps returns the ops that make the item in one tree as it is in another. A node
// that is missing comes with all below it.
func (item Item) CopyOps(from, to *resolver.Tree) []store.Op {
	if !item.Differs(from, to) {
		return nil
	}
	source := from.Node(item.Path)
	destination := to.Node(item.Path)
	switch {
	case item.Kind == Setting || item.Kind == Property:
		return []store.Op{copyProps(item.Path, source.Props(), []string{item.Prop})}
	case source == nil:
		return []store.Op{store.Delete{Path: item.Path}}
	case destination == nil:
		return []store.Op{store.Graft{Path: item.Path, Node: source}}
	case item.Kind == RuleOrder:
		return []store.Op{orderOp(item.Path, destination, interleave(source, destination))}
	default:
		return []store.Op{copyProps(item.Path, source.Props(), ChangedRuleProps(source.Props(), destination.Props()))}
	}
}

// CopyNodeOps is [Item.CopyOps], except that a missing rule comes without its children.
func (item Item) CopyNodeOps(from, to *resolver.Tree) []store.Op {
	source := from.Node(item.Path)
	if item.Kind == Rule && source != nil && to.Node(item.Path) == nil {
		return []store.Op{copyProps(item.Path, source.Props(), ChangedRuleProps(source.Props(), resolver.Props{}))}
	}
	return item.CopyOps(from, to)
}

// copyProps returns the op that gives a node the named properties of another, or their absence.
func copyProps(path string, from resolver.Props, names []string) store.Set {
	set := store.Set{Path: path}
	for _, name := range names {
		if value, ok := from.Get(name); ok {
			set.Props = set.Props.With(name, value)
		} else {
			set.Remove = append(set.Remove, name)
		}
	}
	return set
}

// ChangedRuleProps returns the properties in which two map nodes differ, of those that are kept in step.
func ChangedRuleProps(a, b resolver.Props) []string {
	return slices.DeleteFunc(a.Changed(b), func(name string) bool { return !IsRuleProp(name) || SameValue(a, b, name) })
}
