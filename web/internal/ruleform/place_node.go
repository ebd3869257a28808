package ruleform

import (
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/mapkey"
	"github.com/waymark/waymark/store"
)

// write stores a rule with some padding, and sets p.Path to the node that holds
// it. The rule stays in its node if it can. This is one step of [Plan]: the
// package's doc shows the properties that a redirect rule becomes.
func (p *planner) write(rule plainRule, pads int) {
	node := p.node(p.Path)
	old, wasPlain := readRule(p.After, p.Path)
	onlyTreesDiffer := old.coverage == rule.coverage && old.serves() && rule.serves()
	// If only its trees change, the rule keeps its node and pattern.
	if wasPlain && onlyTreesDiffer && pads == 0 {
		p.apply(store.Set{Path: p.Path, Props: rule.effectProps(isNamed(node))})
		return
	}

	host := findHost(p.After, rule.origin)
	match := rule.match(pads)
	// A leaf is rewritten in place. Any other node's key is part of its children's.
	isLeaf := node != nil && node.Len() == 0 && p.Path != host
	if isLeaf && !p.belongsOnHost(match, host) {
		parent, _ := resolver.Split(p.Path)
		if part, ok := strings.CutPrefix(rule.origin.Key()+match, childKeyPrefix(p.After, parent)); ok {
			p.setRule(p.Path, withMatch(rule.effectProps(false), part))
			return
		}
	}

	// Otherwise the rule moves: onto the host's own node, or into a new child of it.
	otherProps := p.removeRule(host)
	if host == "" {
		host = p.addHost(rule.origin)
	}
	if p.belongsOnHost(match, host) {
		p.setRule(host, otherProps.Merge(rule.effectProps(true)))
		return
	}
	path := freePath(p.After, host, rule.nodeName())
	p.setRule(path, withMatch(otherProps.Merge(rule.effectProps(false)), match))
}

// belongsOnHost reports whether a rule needs no pattern, and the host's own node
// can hold it.
func (p *planner) belongsOnHost(match, host string) bool {
	return match == "" && host != "" && isNamed(p.node(host))
}

// setRule replaces the effect of the node at path, and makes that the plan's node.
func (p *planner) setRule(path string, props resolver.Props) {
	p.Path = path
	p.apply(store.Set{Path: path, Props: props, Remove: effectPropNames()})
}

// removeRule takes the rule out of the plan's node. A node that has children, or
// is the given host, stays. Any other is deleted, and its unrelated properties are
// returned, to go with the rule.
func (p *planner) removeRule(host string) (otherProps resolver.Props) {
	node := p.node(p.Path)
	switch {
	case node == nil:
		return resolver.Props{}
	case node.Len() > 0 || p.Path == host:
		p.apply(store.Set{Path: p.Path, Remove: effectPropNames()})
		return resolver.Props{}
	}
	p.apply(store.Delete{Path: p.Path})
	otherProps = node.Props().Without(resolver.PropMatch)
	for _, name := range effectPropNames() {
		otherProps = otherProps.Without(name)
	}
	return otherProps
}

// addHost creates the origin's node, and returns its path.
func (p *planner) addHost(origin mapkey.Origin) string {
	path, props := p.newHostNode(origin)
	p.apply(store.Set{Path: path, Props: props})
	return path
}

// newHostNode returns a free path for the origin's node, and the properties that
// give it the right key there.
func (p *planner) newHostNode(origin mapkey.Origin) (path string, props resolver.Props) {
	folder := resolver.Join(p.After.MapRoot(), origin.Scheme)
	path = freePath(p.After, folder, origin.NodeName())
	if _, name := resolver.Split(path); name != origin.NodeName() {
		props = withMatch(props, origin.NodeName())
	}
	return path, props
}

// renameHost takes all of a host's rules along to its new origin, unless that
// has rules of its own.
func (p *planner) renameHost(from, to mapkey.Origin) {
	oldPath := findHost(p.After, from)
	if oldPath == "" || !resolver.Within(p.Path, oldPath) || findHost(p.After, to) != "" {
		return
	}
	newPath, props := p.newHostNode(to)
	p.addParent(newPath)

	otherRules := p.node(oldPath).Len()
	if p.Path != oldPath {
		otherRules-- // One child is the rule that is being edited.
	}
	if otherRules > 0 {
		p.note("The other rules of %s move to %s too.", from, to)
	}
	p.apply(
		store.Move{Path: oldPath, To: newPath},
		store.Set{Path: newPath, Props: props, Remove: []string{resolver.PropMatch}},
	)
	p.Path = newPath + strings.TrimPrefix(p.Path, oldPath)
}

// addParent creates the parent of path if it is missing, as a move to path needs.
func (p *planner) addParent(path string) {
	if parent, _ := resolver.Split(path); p.node(parent) == nil {
		p.apply(store.Set{Path: parent})
	}
}
