package resolver

import (
	"errors"
	"slices"
	"strings"
)

// A aliasPaths counts through the spellings of a found path like an odometer whose
// leftmost wheel turns fastest. Each wheel holds a segment's aliases and then
// its name, so the plain spelling comes last.
type aliasPaths struct {
	wheels []wheel
	found  foundPath
}

type wheel struct {
	names []string
	at    int
}

func newAliasPaths(p position, found foundPath) *aliasPaths {
	s := &aliasPaths{wheels: make([]wheel, 0, len(p.nodes)), found: found}
	names := make([]string, 0, len(p.nodes)+4)
	for i, node := range p.nodes[1:] {
		start := len(names)
		names = append(appendOwnedAliases(names, p.nodes[i], node), node.name)
		s.wheels = append(s.wheels, wheel{names: names[start:]})
	}
	if p.property != "" || len(s.wheels) == 0 {
		_, name := Split(found.path)
		s.wheels = append(s.wheels, wheel{names: append(names, name)[len(names):]})
	}
	return s
}

// appendOwnedAliases appends the aliases of child that no sibling took first.
func appendOwnedAliases(dst []string, parent, child *Node) []string {
	if !parent.hasAliasedChildren() {
		return dst
	}
	for _, alias := range child.appendAliases(make([]string, 0, 4)) {
		if parent.kids.aliases.Get(alias).owner == child.name {
			dst = append(dst, alias)
		}
	}
	return dst
}

// hasAliases reports whether the resource has more than its plain spelling.
func (p position) hasAliases() bool {
	for i, node := range p.nodes[1:] {
		if len(appendOwnedAliases(make([]string, 0, 4), p.nodes[i], node)) > 0 {
			return true
		}
	}
	return false
}

func (s *aliasPaths) current() string {
	text := make([]byte, 0, 256)
	for _, w := range s.wheels {
		text = append(append(text, '/'), w.names[w.at]...)
	}
	return string(append(text, s.found.info...))
}

// turn goes to the next spelling. After the last it reports false, and is back
// at the first.
func (s *aliasPaths) turn() bool {
	for i := range s.wheels {
		w := &s.wheels[i]
		if w.at++; w.at < len(w.names) {
			return true
		}
		w.at = 0
	}
	return false
}

// list returns up to limit spellings, less the first that equals the found
// path, and reports whether those are all.
func (s *aliasPaths) list(limit int) (spellings []string, complete bool) {
	for dropped := false; !complete && len(spellings) < limit; complete = !s.turn() {
		if spelling := s.current(); !dropped && spelling == s.found.path {
			dropped = true
		} else {
			spellings = append(spellings, spelling)
		}
	}
	return spellings, complete
}

// searchBudget bounds a search through patterns that cannot be ruled out early,
// such as those with look-around.
const searchBudget = 5000

var errTooManySpellings = errors.New("its pattern would have to be tried on too many spellings of this path")

// search returns the first spelling that an entry of the table matches, without
// listing them. It sets the slowest wheel first, and goes on only with entries
// that could still match.
func (s *aliasPaths) search(t table) (spelling string, ok bool, err error) {
	parts := make([][]string, len(s.wheels), len(s.wheels)+1)
	for i, w := range s.wheels {
		for _, name := range w.names {
			parts[i] = append(parts[i], "/"+name)
		}
	}
	search := spellingSearch{parts: append(parts, []string{s.found.info}), plain: s.found.path, budget: searchBudget}
	var entries []*entry
	for _, b := range t.buckets.Reachable(search.parts) {
		entries = append(entries, b.entries...)
	}
	slices.SortStableFunc(entries, comparePatterns)
	return search.from(len(s.wheels)-1, entries)
}

type spellingSearch struct {
	parts   [][]string // the options left for each segment, then the path info
	plain   string
	dropped bool
	budget  int
}

func (s *spellingSearch) from(segment int, entries []*entry) (string, bool, error) {
	entries = slices.DeleteFunc(slices.Clone(entries), func(e *entry) bool { return !e.pattern.MayMatch(s.parts) })
	if len(entries) == 0 {
		return "", false, nil
	}
	if s.budget--; s.budget < 0 {
		return "", false, &RuleError{entries[0].source, errTooManySpellings}
	}
	if segment < 0 {
		spelling := strings.Join(slices.Concat(s.parts...), "")
		if spelling == s.plain && !s.dropped {
			s.dropped = true
			return "", false, nil
		}
		_, won, err := firstMatch(nil, entries, spelling)
		return spelling, won.entry != nil, err
	}
	options := s.parts[segment]
	defer func() { s.parts[segment] = options }()
	for i := range options {
		s.parts[segment] = options[i : i+1]
		if spelling, ok, err := s.from(segment-1, entries); ok || err != nil {
			return spelling, ok, err
		}
	}
	return "", false, nil
}
