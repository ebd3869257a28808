package nearmiss

import (
	"cmp"
	"iter"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// The limits on the search for a page that is in another place.
const (
	maxNearbyNodes = 2000
	nearbyDepth    = 3
)

// A location is a node with its path.
type location struct {
	path string
	node *resolver.Node
}

func (l location) enter(child *resolver.Node) location {
	return location{resolver.Join(l.path, child.Name()), child}
}

func isPage(node *resolver.Node) bool {
	return node.Child(resolver.ContentNode) != nil || node.Title() != "" || len(node.Aliases()) > 0
}

// correctPageNames corrects the first segment that names nothing, in each of the paths
// at which Sling has looked for a hop's page.
func (s *search) correctPageNames(hop resolver.Hop) []candidate {
	if hop.Result.Path == "" {
		return nil
	}
	var candidates []candidate
	for _, path := range s.pathsLookedUp(hop) {
		segments := segmentsOf(path)
		ancestors := s.follow(segments)
		missing := len(ancestors) - 1
		// Rules have put the first segments there. Pages above those are another host's.
		ruleSegments := max(0, len(segments)-len(segmentsOf(hop.Request.Path)))
		if missing == len(segments) {
			continue
		}
		parent := ancestors[missing]
		matches := s.similarNames(segments[missing], siblings{page: parent.node}, s.childNames(parent.node))
		candidates = append(candidates, replaceSegment(hop.Request, segments[missing], matches)...)
		if len(matches) == 0 && missing >= ruleSegments {
			grandparent := ancestors[max(ruleSegments, missing-1)]
			wanted := newName(segments[len(segments)-1].stem())
			candidates = append(candidates, s.findElsewhere(hop, wanted, parent, grandparent)...)
		}
	}
	return candidates
}

// pathsLookedUp returns the path of a hop's result, and those in the other trees that
// its rule or the environment's mappings fall back on.
func (s *search) pathsLookedUp(hop resolver.Hop) []string {
	paths := []string{hop.Result.Path}
	rule, _ := s.env.Rule(hop.Result.Source.Path)
	for _, entry := range rule.Incoming {
		var trees []string
		for _, replacement := range entry.Replacements {
			tree, _, _ := strings.Cut(replacement, "$")
			trees = append(trees, tree)
		}
		for i := 1; i < len(trees); i++ {
			if rest, ok := strings.CutPrefix(hop.Result.Path, trees[0]); ok {
				paths = append(paths, trees[i]+"/"+rest)
			}
		}
	}
	for _, text := range s.env.Settings().Mappings {
		mapping := resolver.ParseMapping(text)
		if rest, ok := strings.CutPrefix(hop.SlingRequest().Path, mapping.Outside); ok && mapping.Incoming {
			if path := mapping.Inside + rest; !slices.Contains(paths, path) {
				paths = append(paths, path)
			}
		}
	}
	return paths
}

// follow returns the root, and then the node of each segment as far as there is one.
func (s *search) follow(segments []segment) []location {
	at := location{"/", s.env.Tree().Root()}
	way := []location{at}
	for _, segment := range segments {
		stem := segment.stem()
		child := cmp.Or(at.node.Child(segment.text), at.node.Child(stem), at.node.AliasOwner(stem))
		if child == nil {
			break
		}
		at = at.enter(child)
		way = append(way, at)
	}
	return way
}

// childNames yields the aliases and the names of a node's children, while the search may compare more.
func (s *search) childNames(parent *resolver.Node) iter.Seq[string] {
	return func(yield func(string) bool) {
		for child := range parent.Children() {
			if !s.spendName() {
				return
			}
			if child.Name() == resolver.ContentNode {
				continue
			}
			for _, alias := range child.Aliases() {
				if !yield(alias) {
					return
				}
			}
			if !yield(child.Name()) {
				return
			}
		}
	}
}

// A nearbyQuery is the arguments of mostSimilarBelow.
type nearbyQuery struct{ path, name string }

// findElsewhere returns the link to a page with a name like wanted, below the first of
// some places that has one.
func (s *search) findElsewhere(hop resolver.Hop, wanted name, places ...location) []candidate {
	for _, place := range slices.Compact(places) {
		key := nearbyQuery{place.path, wanted.text}
		page, searched := s.nearby[key] // Many of a search's candidates get stuck in one place.
		if !searched {
			page = s.mostSimilarBelow(place, wanted)
			s.nearby[key] = page
		}
		if page.name == "" {
			continue
		}
		link, err := s.env.Link(resolver.PagePath(page.name), hop.SlingRequest())
		if strings.HasPrefix(link, "/") {
			link = hop.Request.Origin() + link
		}
		linked, parseErr := resolver.ParseRequest(link)
		if err == nil && parseErr == nil && linked.Host == hop.Request.Host {
			d := differs(elsewhereCost, "A page of this name is in another place.").plus(page.difference)
			return []candidate{withPath(hop.Request, linked.Path, d)}
		}
	}
	return nil
}

// mostSimilarBelow returns the nearby page whose name or alias is most like wanted, with its
// path for a name, or the zero match. Of equally similar pages, it returns the first in
// breadth-first order.
func (s *search) mostSimilarBelow(top location, wanted name) (best match) {
	searched := 0
	level := []location{top}
	for range nearbyDepth {
		var nextLevel []location
		for _, parent := range level {
			for i := range parent.node.Len() {
				searched++
				if searched > maxNearbyNodes || !s.spendName() {
					return best
				}
				child := parent.node.ChildAt(i)
				if child.Name() == resolver.ContentNode {
					continue
				}
				if child.Len() > 0 {
					nextLevel = append(nextLevel, parent.enter(child))
				}
				d, alike := wanted.compareWithPage(child)
				if isBetter := best.name == "" || d.cost < best.cost; alike && isBetter && isPage(child) {
					best = match{parent.enter(child).path, d}
				}
			}
		}
		level = nextLevel
	}
	return best
}

// compareWithPage is [name.compare] for the most similar of a page's aliases and its name.
func (typed name) compareWithPage(page *resolver.Node) (best difference, found bool) {
	consider := func(known string) {
		if d, alike := typed.compare(known); alike && (!found || d.cost < best.cost) {
			best = d
			found = true
		}
	}
	for _, alias := range page.Aliases() {
		consider(alias)
	}
	consider(page.Name())
	return best, found
}
