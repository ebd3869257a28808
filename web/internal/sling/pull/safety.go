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
func checkLosses(before mirror.State, read reading, moves []mirror.Move) error {
	movedAway := map[string]bool{}
	for _, move := range moves {
		movedAway[move.From] = true
	}
	for _, root := range append([]string{read.scope.MapLocation}, read.scope.Roots...) {
		had := mirror.CountNodes(before.Base.Node(root)) - 1 // below the root
		lost := countLost(root, before.Base.Node(root), read.tree.Node(root), movedAway)
		isEmptied := read.tree.Node(root).Len() == 0 && root != read.scope.MapLocation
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

// countLost returns how many nodes of a subtree are gone, other than by a move.
func countLost(path string, before, after *resolver.Node, movedAway map[string]bool) int {
	if movedAway[path] {
		return 0
	}
	if after == nil {
		return mirror.CountNodes(before)
	}
	lost := 0
	for child := range before.Children() {
		lost += countLost(resolver.Join(path, child.Name()), child, after.Child(child.Name()), movedAway)
	}
	return lost
}
