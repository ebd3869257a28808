package resolver

import (
	"slices"
	"sort"
	"strings"
)

const (
	// maxExamples is how many pages stand for all those in one tree below the target
	// of a redirect, and maxShortExamples how many for the rules there, and for
	// the vanity paths.
	maxExamples      = 32
	maxShortExamples = 128
	// maxVanitiesTried is how many vanity keys are tried on the host of such a target.
	maxVanitiesTried = 1024
)

// requestsSentOn runs a redirect, or a rule that hands requests on to a URL,
// backwards from a few addresses below its target. A made-up sample of such a
// rule mostly ends at no page, and so cannot show that the rule breaks.
func (s *Survey) requestsSentOn(e *entry, sample Request) []Request {
	replacement := e.replacements[0]
	target, isLiteral := replacementPrefix(replacement)
	takesOneURL := isLiteral && strings.HasSuffix(e.pattern.String(), "$")
	if takesOneURL || e.plugin != nil || (!e.external && !hasScheme(target)) {
		return nil
	}
	folder := target[:strings.LastIndexByte(target, '/')+1]
	if isLiteral || originPart(target) == target {
		folder = strings.TrimSuffix(target, "/") + "/"
	}

	examples := examplePages(s.listed.tree.Node(strings.TrimSuffix(folder, "/")))
	if req, err := sample.followLink(folder, ParseRequest); err == nil {
		examples = append(examples, s.examplesBelow(req)...)
	}
	var requests []Request
	invert := e.pattern.Inverse(replacement)
	for _, rest := range withoutRepeats(examples) {
		for _, key := range e.invertPage(invert, replacement, folder+rest) {
			if req, ok := parseLookupKey(key); ok {
				requests = append(requests, req)
			}
		}
	}
	return requests
}

// examplesBelow returns the relative paths of a few addresses below a request for
// a folder: pages in each tree that it is looked up in, rules and vanity paths.
func (s *Survey) examplesBelow(folder Request) []string {
	var examples []string
	for _, path := range s.listed.pathsLookedUp(s.listed.Follow(withEnding(folder, anyName)).Last().Request) {
		if parent, ok := strings.CutSuffix(path, anyName); ok {
			examples = append(examples, examplePages(s.listed.nodeAt(parent))...)
		}
	}
	paths := s.listed.shortPathsOn(folder)
	first, _ := slices.BinarySearch(paths, folder.Path)
	paths = slices.Concat(paths[first:min(first+maxShortExamples, len(paths))], s.listed.vanityKeysBelow(folder))
	slices.Sort(paths)
	for _, path := range paths {
		if rest, isBelow := strings.CutPrefix(path, folder.Path); isBelow && rest != "" {
			examples = append(examples, strings.TrimSuffix(rest, ".html"))
		}
	}
	return examples
}

// shortPathsOn returns, sorted, the paths of the rules' samples on a host, and of some
// pages that patterns lead to.
func (r *Resolver) shortPathsOn(host Request) []string {
	origin := host.Origin()
	if cached, ok := r.affected.shortPaths.Load(origin); ok {
		return cached.([]string)
	}
	paths := slices.Concat(r.samplePathsOn(host), r.patternPathsOn(host))
	slices.Sort(paths)
	paths = slices.Compact(paths)
	r.affected.shortPaths.Store(origin, paths)
	return paths
}

// vanityKeysBelow returns some vanity keys below a folder that work on its host.
func (r *Resolver) vanityKeysBelow(folder Request) []string {
	groups := r.tree.sortedVanityGroups()
	first := sort.Search(len(groups), func(i int) bool { return groups[i].key >= folder.Path })
	groups = groups[first:]
	count := sort.Search(len(groups), func(i int) bool { return !strings.HasPrefix(groups[i].key, folder.Path) })
	step := 1 + count/maxVanitiesTried // Neighbours are often bound to the same host.
	var keys []string
	for i := 0; i < count && len(keys) < maxShortExamples; i += step {
		req := folder
		req.Path = groups[i].key + ".html"
		if result, _ := r.Resolve(req); result.Source.Kind == FromVanity {
			keys = append(keys, groups[i].key)
		}
	}
	return keys
}

// patternPathsOn returns the paths of the first pages behind each entry point on a
// host, apart from those that serve the whole host.
func (r *Resolver) patternPathsOn(host Request) []string {
	var paths []string
	everything := r.Survey(nil)
	points := r.rules.entryPoints().all
	for i := range points {
		point := &points[i]
		servesHost := point.kind == toSubtree && point.start.Path == "/"
		if servesHost || point.kind == toOnePage || !haveSameOrigin(point.start, host) {
			continue
		}
		limit := len(paths) + maxExamples
		for address := range everything.pageAddresses(point) {
			paths = append(paths, address.Request.Path)
			if len(paths) == limit {
				break
			}
		}
	}
	return paths
}

// samplePathsOn returns the paths of the entries' samples that are on a host.
func (r *Resolver) samplePathsOn(host Request) []string {
	var paths []string
	host.Path = "/"
	for bucket := range r.rules.incoming.buckets.Candidates(host.Subject()) {
		for _, e := range bucket.entries {
			for _, sample := range e.analyze().samples {
				if haveSameOrigin(sample, host) {
					paths = append(paths, sample.Path)
				}
			}
		}
	}
	return paths
}

// haveSameOrigin compares the host names first, which spares building most origins.
func haveSameOrigin(a, b Request) bool { return a.Host == b.Host && a.Origin() == b.Origin() }

// examplePages returns the relative paths of the first pages below a node, which
// may be nil, level by level and under each of their names.
func examplePages(root *Node) []string {
	type folder struct {
		node *Node
		path string // with a final slash, unless it is ""
	}
	var pages []string
	for queue := []folder{{root, ""}}; len(queue) > 0; queue = queue[1:] {
		for child := range queue[0].node.Children() {
			if len(pages) >= maxExamples {
				return pages
			}
			if child.name == ContentNode {
				continue
			}
			for _, name := range append(child.Aliases(), child.name) {
				path := queue[0].path + name
				pages = append(pages, path)
				queue = append(queue, folder{child, path + "/"})
			}
		}
	}
	return pages
}
