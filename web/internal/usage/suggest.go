package usage

import (
	"cmp"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// The limits on a search for a similar name.
const (
	maxSearchedNodes = 2000
	nearbyDepth      = 3 // how many levels down a page counts as nearby
	lettersPerTypo   = 4
	maxTypos         = 3
)

// A location is a node with its path. The zero location means none.
type location struct {
	path string
	node *resolver.Node
}

func (l location) enter(child *resolver.Node) location {
	return location{resolver.Join(l.path, child.Name()), child}
}

// suggest returns the page that a missing path may mean, or "". It corrects typos
// segment by segment. Where that fails, it looks nearby for a page whose name is
// like the last segment.
//
// The last typedSegments of the path came from the URL, and a rule put the others
// in front. A suggestion stays below those, since other pages are another host's.
func suggest(tree *resolver.Tree, missing string, typedSegments int) string {
	segments := segmentsOf(missing)
	if len(segments) == 0 || typedSegments == 0 {
		return ""
	}
	ruleSegments := max(0, len(segments)-typedSegments)
	last := len(segments) - 1
	segments[last], _, _ = strings.Cut(segments[last], ".") // without selectors and extension

	ancestors := []location{{"/", tree.Root()}} // ancestors[i] is where i segments lead
	for i, segment := range segments {
		parent := ancestors[i]
		if child := cmp.Or(parent.node.Child(segment), parent.node.AliasOwner(segment)); child != nil {
			ancestors = append(ancestors, parent.enter(child))
			continue
		}
		if i < ruleSegments {
			return ""
		}
		if similar := mostSimilarPage(segment, parent, 1); similar.node != nil {
			ancestors = append(ancestors, similar)
			continue
		}
		if nearby := mostSimilarPage(segments[last], parent, nearbyDepth); nearby.node != nil {
			return nearby.path
		}
		grandparent := ancestors[max(ruleSegments, i-1)]
		return mostSimilarPage(segments[last], grandparent, nearbyDepth).path
	}
	if end := ancestors[len(segments)]; isPage(end.node) {
		return end.path
	}
	return ""
}

func segmentsOf(path string) []string {
	return strings.FieldsFunc(path, func(r rune) bool { return r == '/' })
}

func isPage(node *resolver.Node) bool {
	return node.Child(resolver.ContentNode) != nil || node.Title() != "" || len(node.Aliases()) > 0
}

// mostSimilarPage returns the page, at most depth levels below from, whose name or
// alias is the fewest typos away from name. Of equally similar pages, it returns
// the first in breadth-first order.
func mostSimilarPage(name string, from location, depth int) location {
	var best location
	wanted := []rune(strings.ToLower(name))
	allowed := min(len(wanted)/lettersPerTypo, maxTypos)
	searched := 0
	level := []location{from}
	for range depth {
		var nextLevel []location
		for _, parent := range level {
			for child := range parent.node.Children() {
				searched++
				if searched > maxSearchedNodes {
					return best
				}
				if child.Name() == resolver.ContentNode {
					continue
				}
				here := parent.enter(child)
				nextLevel = append(nextLevel, here)
				for _, known := range append(child.Aliases(), child.Name()) {
					typos := editDistance(wanted, []rune(strings.ToLower(known)), allowed)
					if typos <= allowed && isPage(child) {
						best = here
						allowed = typos - 1 // Only a better match may replace it.
					}
				}
			}
		}
		level = nextLevel
	}
	return best
}

// editDistance counts the letters that are added, lost, mistyped or swapped
// between two names. If there are more than limit, it returns some number above it.
func editDistance(a, b []rune, limit int) int {
	for len(a) > 0 && len(b) > 0 && a[0] == b[0] {
		a = a[1:]
		b = b[1:]
	}
	switch {
	case len(a) == 0 || len(b) == 0:
		return len(a) + len(b)
	case limit <= 0:
		return 1
	}
	lost := editDistance(a[1:], b, limit-1)
	added := editDistance(a, b[1:], limit-1)
	mistyped := editDistance(a[1:], b[1:], limit-1)
	fewest := min(lost, added, mistyped)
	if swapped := len(a) > 1 && len(b) > 1 && a[0] == b[1] && a[1] == b[0]; swapped {
		fewest = min(fewest, editDistance(a[2:], b[2:], limit-1))
	}
	return 1 + fewest
}
