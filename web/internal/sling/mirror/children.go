package mirror

import (
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// IsAccessControl reports whether a child holds access control, which is never kept in step.
func IsAccessControl(name string) bool { return strings.HasPrefix(name, "rep:") }

// childNames returns a node's children in order, without access control, and without
// the components in a jcr:content. Waymark may have both from an imported package.
func childNames(node *resolver.Node) []string {
	if node.Name() == resolver.ContentNode {
		return nil
	}
	names := make([]string, 0, node.Len())
	for child := range node.Children() {
		if !IsAccessControl(child.Name()) {
			names = append(names, child.Name())
		}
	}
	return names
}

// childrenOfEither returns a's children, and then those that only b has.
func childrenOfEither(a, b *resolver.Node) []string {
	onlyInB := slices.DeleteFunc(childNames(b), func(name string) bool { return a.Child(name) != nil })
	return append(childNames(a), onlyInB...)
}

// sharedChildren returns, in a's order, the children that b has too.
func sharedChildren(a, b *resolver.Node) []string {
	return slices.DeleteFunc(childNames(a), func(name string) bool { return b.Child(name) == nil })
}

// sameOrder reports whether the children that two nodes share stand in the same order.
func sameOrder(a, b *resolver.Node) bool {
	return slices.Equal(sharedChildren(a, b), sharedChildren(b, a))
}

// interleave returns the children of both nodes. Those of leader keep its order.
// Each that only follower has comes after the child that it follows there.
func interleave(leader, follower *resolver.Node) []string {
	followers := map[string][]string{} // by the shared child before them; "" is the start
	previous := ""
	for _, name := range childNames(follower) {
		if leader.Child(name) != nil {
			previous = name
		} else {
			followers[previous] = append(followers[previous], name)
		}
	}
	names := followers[""]
	for _, name := range childNames(leader) {
		names = append(names, name)
		names = append(names, followers[name]...)
	}
	return names
}

// standInOrder reports whether those of the names that a folder has stand there in this order.
func standInOrder(folder *resolver.Node, names []string) bool {
	var ranks []int64
	for _, name := range names {
		if child := folder.Child(name); child != nil {
			ranks = append(ranks, child.Rank())
		}
	}
	return slices.IsSorted(ranks)
}

// orderOp returns the op that gives a folder's children the order of the names, some of which it may lack.
func orderOp(path string, folder *resolver.Node, names []string) store.Order {
	isMissing := func(name string) bool { return folder.Child(name) == nil }
	return store.Order{Path: path, Names: slices.DeleteFunc(slices.Clone(names), isMissing)}
}
