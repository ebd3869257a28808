package resolver

import (
	"errors"
	"slices"
	"strings"
)

// aliasPaths steps through the variants of a found path: the ways to write it
// with each segment as one of its aliases or as its name. Aliases come before
// names, and the leftmost segment changes fastest. If a has the alias x and b
// has the alias y, the variants of /a/b are /x/y, /a/y, /x/b and /a/b.
//
// Each variant ends in the path info. Sling drops the first variant that equals
// the found path, unless that was written in a roundabout way. Those who step
// through them do so too.
type aliasPaths struct {
	segments   []segmentNames
	found      foundPath
	roundabout bool // that of the position
}

// segmentNames are the ways to write one segment: its aliases, then its name.
type segmentNames struct {
	names   []string
	current int // the index of the name in the current variant
}

// newAliasPaths starts at the first variant of the resource at p.
func newAliasPaths(p position, found foundPath) *aliasPaths {
	paths := &aliasPaths{segments: make([]segmentNames, 0, len(p.nodes)), found: found, roundabout: p.roundabout}
	names := make([]string, 0, len(p.nodes)+4) // one array for all segments
	for i, node := range p.nodes[1:] {
		start := len(names)
		names = appendOwnedAliases(names, p.nodes[i], node)
		names = append(names, node.name)
		paths.segments = append(paths.segments, segmentNames{names: names[start:]})
	}
	// A property has only its name, and the root has only the empty one.
	if p.property != "" || len(paths.segments) == 0 {
		_, name := Split(found.path)
		names = append(names, name)
		paths.segments = append(paths.segments, segmentNames{names: names[len(names)-1:]})
	}
	return paths
}

// hasAliases reports whether the resource or one of its ancestors owns an alias.
func (p position) hasAliases() bool {
	for i, node := range p.nodes[1:] {
		if len(appendOwnedAliases(make([]string, 0, 4), p.nodes[i], node)) > 0 {
			return true
		}
	}
	return false
}

// current returns the current variant.
func (a *aliasPaths) current() string {
	text := make([]byte, 0, 256)
	for _, segment := range a.segments {
		text = append(text, '/')
		text = append(text, segment.names[segment.current]...)
	}
	return string(append(text, a.found.info...))
}

// next goes to the next variant. After the last it reports false, and is back
// at the first.
func (a *aliasPaths) next() bool {
	for i := range a.segments {
		segment := &a.segments[i]
		segment.current++
		if segment.current < len(segment.names) {
			return true
		}
		segment.current = 0
	}
	return false
}

// list returns up to limit variants, less the first that equals the found path,
// and reports whether those are all.
func (a *aliasPaths) list(limit int) (variants []string, complete bool) {
	drops := !a.roundabout
	for len(variants) < limit {
		variant := a.current()
		if drops && variant == a.found.path {
			drops = false
		} else {
			variants = append(variants, variant)
		}
		if !a.next() {
			return variants, true
		}
	}
	return variants, false
}

// maxSearchSteps bounds a search through patterns that cannot be ruled out
// early, such as those with look-around.
const maxSearchSteps = 5000

var errTooManyVariants = errors.New("its pattern would have to be tried on too many variants of this path")

// search returns the first variant that an entry of the table matches. It does
// not list the variants, whose number grows exponentially with the path's depth.
func (a *aliasPaths) search(t table) (variant string, ok bool, err error) {
	parts := make([][]string, len(a.segments), len(a.segments)+1)
	for i, segment := range a.segments {
		for _, name := range segment.names {
			parts[i] = append(parts[i], "/"+name)
		}
	}
	parts = append(parts, []string{a.found.info})

	var entries []*entry
	for _, b := range t.buckets.PossibleMatches(parts) {
		entries = append(entries, b.entries...)
	}
	slices.SortStableFunc(entries, comparePatterns)

	search := variantSearch{
		parts:     parts,
		foundPath: a.found.path,
		drops:     !a.roundabout,
		stepsLeft: maxSearchSteps,
	}
	return search.chooseName(len(a.segments)-1, entries)
}

// A variantSearch is a backtracking search for the first variant that matches.
// It chooses names from the rightmost segment to the leftmost, which meets the
// variants in their order, and abandons a choice once no entry could match.
type variantSearch struct {
	parts     [][]string // the options left for each segment, then the path info
	foundPath string
	drops     bool // the variant that equals foundPath has yet to be dropped
	stepsLeft int
}

// chooseName tries each name of one segment. Those to its right are chosen.
func (s *variantSearch) chooseName(segment int, entries []*entry) (variant string, ok bool, err error) {
	entries = slices.DeleteFunc(slices.Clone(entries), func(e *entry) bool { return !e.pattern.MayMatch(s.parts) })
	if len(entries) == 0 {
		return "", false, nil
	}
	s.stepsLeft--
	if s.stepsLeft < 0 {
		return "", false, &RuleError{entries[0].source, errTooManyVariants}
	}
	if segment < 0 {
		return s.tryChosen(entries)
	}

	options := s.parts[segment]
	defer func() { s.parts[segment] = options }()
	for i := range options {
		s.parts[segment] = options[i : i+1]
		if variant, ok, err := s.chooseName(segment-1, entries); ok || err != nil {
			return variant, ok, err
		}
	}
	return "", false, nil
}

// tryChosen runs the entries on the one variant that is left.
func (s *variantSearch) tryChosen(entries []*entry) (variant string, ok bool, err error) {
	variant = strings.Join(slices.Concat(s.parts...), "")
	if s.drops && variant == s.foundPath {
		s.drops = false
		return "", false, nil
	}
	_, winner, err := firstMatch(nil, entries, variant)
	return variant, winner.entry != nil, err
}
