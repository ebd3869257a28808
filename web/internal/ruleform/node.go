package ruleform

import (
	"strconv"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/mapkey"
)

// hasEffect reports whether a node is a rule, and not just a folder of rules.
func hasEffect(node *resolver.Node) bool {
	props := node.Props()
	hasTarget := props.Has(resolver.PropRedirect) || props.Has(resolver.PropInternalRedirect)
	return hasTarget || props.Has(resolver.PropPlugin)
}

// isNamed reports whether a node's name is part of its key, as it is when the
// node has no sling:match.
func isNamed(node *resolver.Node) bool { return !node.Props().Has(resolver.PropMatch) }

// keyPart returns what a node adds to its parent's key.
func keyPart(node *resolver.Node) string {
	if isNamed(node) {
		return node.Name() + "/"
	}
	return node.Props().Text(resolver.PropMatch)
}

// childKeyPrefix returns the text that the keys of a node's children begin with.
// If that names a host, the host is written as [mapkey.Origin.Key] writes it.
func childKeyPrefix(r *resolver.Resolver, path string) string {
	compiled, _ := r.Rule(path)
	key := compiled.Key
	if !isNamed(r.Tree().Node(path)) {
		key += "/"
	}
	if origin, rest, ok := mapkey.CutKey(key); ok {
		return origin.Key() + rest
	}
	return key
}

// hasPlaceholder reports whether a node's key depends on the environment's variables.
func hasPlaceholder(r *resolver.Resolver, path string) bool {
	for path != r.MapRoot() {
		if strings.Contains(keyPart(r.Tree().Node(path)), "$[") {
			return true
		}
		path, _ = resolver.Split(path)
	}
	return false
}

// findHost returns the node below which an origin's rules go, or "".
func findHost(r *resolver.Resolver, origin mapkey.Origin) string {
	folder := resolver.Join(r.MapRoot(), origin.Scheme)
	isHost := func(path string) bool {
		return r.Tree().Node(path) != nil && childKeyPrefix(r, path) == origin.Key() && !hasPlaceholder(r, path)
	}
	for _, name := range []string{origin.NodeName(), origin.Host} {
		if path := resolver.Join(folder, name); isHost(path) {
			return path
		}
	}
	// The node may have any name, with the host in its sling:match.
	for node := range r.Tree().Node(folder).Children() {
		match := strings.ReplaceAll(node.Props().Text(resolver.PropMatch), `\.`, ".")
		if !strings.HasPrefix(match, origin.Host) {
			continue
		}
		if path := resolver.Join(folder, node.Name()); isHost(path) {
			return path
		}
	}
	return ""
}

// catchAllName names the child that redirects a whole host. The pattern cannot
// be on the host's node, where it would become part of every rule below.
const catchAllName = "everything"

// catchAll returns the child that holds the rule for the whole host at path, or
// path itself if there is no such child.
func catchAll(r *resolver.Resolver, path string) string {
	node := r.Tree().Node(path)
	if hasEffect(node) || node.Child(catchAllName) == nil {
		return path
	}
	child := resolver.Join(path, catchAllName)
	if rule, ok := readRule(r, child); !ok || !rule.isWholeHost() {
		return path
	}
	return child
}

// Owner returns the node under which the console shows the rule at path. That is
// the host's node for the child that redirects the whole host, and else path itself.
func Owner(r *resolver.Resolver, path string) string {
	if parent, _ := resolver.Split(path); catchAll(r, parent) == path {
		return parent
	}
	return path
}

// freePath returns the path of a new child, with a number after its name if that
// is taken.
func freePath(r *resolver.Resolver, parent, name string) string {
	path := resolver.Join(parent, name)
	for n := 2; r.Tree().Node(path) != nil; n++ {
		path = resolver.Join(parent, name+"-"+strconv.Itoa(n))
	}
	return path
}

// nodeName returns the name for the node of a new rule with this coverage.
func (c coverage) nodeName() string {
	if c.isWholeHost() {
		return catchAllName
	}
	return mapkey.RuleName(c.path)
}
