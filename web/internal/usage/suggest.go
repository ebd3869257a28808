package usage

import (
	"cmp"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// searchBudget is how many nodes one search for a name looks at.
const searchBudget = 2000

// A place is a node with its path.
type place struct {
	path string
	node *resolver.Node
}

func (p place) enter(child *resolver.Node) place {
	return place{resolver.Join(p.path, child.Name()), child}
}

// suggest returns the page that a missing path may mean, or "". It mends the path
// name by name, and failing that looks nearby for a page like its last name. The
// last typed names are the visitor's: what a rule put before them is never left.
func suggest(tree *resolver.Tree, missing string, typed int) string {
	names := namesIn(missing)
	if len(names) == 0 || typed == 0 {
		return ""
	}
	last, fixed := len(names)-1, max(0, len(names)-typed)
	names[last], _, _ = strings.Cut(names[last], ".")
	trail := []place{{"/", tree.Root()}}
	for i, name := range names {
		at := trail[i]
		if child := cmp.Or(at.node.Child(name), at.node.AliasOwner(name)); child != nil {
			trail = append(trail, at.enter(child))
		} else if i < fixed {
			return ""
		} else if similar := mostLike(name, at, 1); similar.node != nil {
			trail = append(trail, similar)
		} else {
			const depth = 3
			return cmp.Or(mostLike(names[last], at, depth), mostLike(names[last], trail[max(fixed, i-1)], depth)).path
		}
	}
	if end := trail[len(names)]; isPage(end.node) {
		return end.path
	}
	return ""
}

func namesIn(path string) []string {
	return strings.FieldsFunc(path, func(r rune) bool { return r == '/' })
}

func isPage(node *resolver.Node) bool {
	return node.Child(resolver.ContentNode) != nil || node.Title() != "" || len(node.Aliases()) > 0
}

// mostLike returns the page, at most depth levels down, whose name or alias takes
// the fewest slips to get from name: one for every four letters, and three at most.
func mostLike(name string, from place, depth int) (best place) {
	wanted := []rune(strings.ToLower(name))
	allowed, budget := min(len(wanted)/4, 3), searchBudget
	level := []place{from}
	for range depth {
		var next []place
		for _, parent := range level {
			for child := range parent.node.Children() {
				if budget--; budget < 0 {
					return best
				}
				if child.Name() == resolver.ContentNode {
					continue
				}
				here := parent.enter(child)
				next = append(next, here)
				for _, known := range append(child.Aliases(), child.Name()) {
					if n := slips(wanted, []rune(strings.ToLower(known)), allowed); n <= allowed && isPage(child) {
						best, allowed = here, n-1
					}
				}
			}
		}
		level = next
	}
	return best
}

// slips counts the letters that are added, lost, mistyped or swapped between two
// names. Past limit it returns just some greater number.
func slips(a, b []rune, limit int) int {
	for len(a) > 0 && len(b) > 0 && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	switch {
	case len(a) == 0 || len(b) == 0:
		return len(a) + len(b)
	case limit <= 0:
		return 1
	}
	fewest := min(slips(a[1:], b, limit-1), slips(a, b[1:], limit-1), slips(a[1:], b[1:], limit-1))
	if len(a) > 1 && len(b) > 1 && a[0] == b[1] && a[1] == b[0] {
		fewest = min(fewest, slips(a[2:], b[2:], limit-1))
	}
	return 1 + fewest
}
