package pull

import (
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/sling/mirror"
)

// waymarkConfig holds Waymark's own environments and checks, which no server has.
const waymarkConfig = "/conf/waymark"

func checkScope(scope mirror.Scope) error {
	for _, path := range append([]string{scope.MapLocation}, scope.Roots...) {
		if err := resolver.CheckPath(path); err != nil {
			return store.Errorf(store.Invalid, "%v", err)
		}
		if resolver.Within(waymarkConfig, path) || resolver.Within(path, waymarkConfig) {
			return store.Errorf(store.Invalid, "%s cannot be pulled, since it overlaps Waymark's own %s: name a tree of pages, such as /content", path, waymarkConfig)
		}
	}
	for _, root := range scope.Roots {
		if resolver.Within(root, scope.MapLocation) {
			return store.Errorf(store.Invalid, "%s lies in the map tree, which is always pulled: name a tree of pages", root)
		}
	}
	return nil
}

// manyNodes is the number above which losing half of a tree is suspect.
const manyNodes = 20

// checkLosses refuses a reading that looks like one with too few rights. Sling shows
// what a user may not read as if it did not exist.
func checkLosses(before mirror.State, read reading, ours *resolver.Tree, moves []mirror.Move) error {
	movedAway := map[string]bool{}
	for _, move := range moves {
		movedAway[move.From] = true
	}
	for _, root := range append([]string{read.scope.MapLocation}, read.scope.Roots...) {
		had := mirror.CountNodes(before.Base.Node(root)) - 1 // below the root
		lost := countLost(root, before.Base.Node(root), read.tree.Node(root), ours.Node(root), movedAway)
		isEmptied := read.tree.Node(root).Len() == 0
		switch {
		case lost == 0:
		case read.user != before.User:
			return lossErrorf("%d nodes below %s that %s could read are missing for %s",
				lost, root, before.User, read.user)
		case isEmptied || (lost > manyNodes && lost > had/2):
			return lossErrorf("%d of the %d nodes below %s are missing for %s", lost, had, root, read.user)
		}
	}
	return nil
}

func lossErrorf(format string, args ...any) error {
	const remedy = ", so nothing was pulled: check that user's right to read them or, if they were deleted, pull with force"
	return store.Errorf(store.Conflict, format+remedy, args...)
}

// countLost returns how many nodes of a subtree are gone, other than by a move, or have come
// without their content. What ours lacks too is no loss: an unfinished deploy may have deleted it.
func countLost(path string, before, after, ours *resolver.Node, movedAway map[string]bool) int {
	if movedAway[path] || ours == nil || before.Name() == resolver.ContentNode {
		return 0
	}
	lost := 0
	if isHidden(before, after) || isHidden(before.Child(resolver.ContentNode), after.Child(resolver.ContentNode)) {
		lost++
	}
	for child := range before.Children() {
		name := child.Name()
		lost += countLost(resolver.Join(path, name), child, after.Child(name), ours.Child(name), movedAway)
	}
	return lost
}

// isHidden reports whether a node is gone, or shows not even its type, as it does to a user who may read no properties.
func isHidden(before, after *resolver.Node) bool {
	hadType := before.Props().Has(resolver.PropPrimaryType)
	return before != nil && (after == nil || (hadType && !after.Props().Has(resolver.PropPrimaryType)))
}
