package resolver

import (
	"errors"
	"slices"

	"github.com/waymark/waymark/resolver/internal/javaregex"
)

// keptPerPattern is how many pages a crowd keeps for one pattern: the winner,
// and a few losers for the trace to name.
const keptPerPattern = 1 + maxNotesOfKind

// A vanityCrowd is the entries that matter among the many of one vanity key,
// under one pair of allow and deny lists. It makes a request cost the same
// whether ten pages claim the key or ten thousand.
type vanityCrowd struct {
	filters []vanityFilter
	entries []*entry     // sorted
	table   table        // the same, indexed
	next    *vanityCrowd // for other filters
}

// crowdOf returns the crowd for this environment, which it builds on first use.
// Vanity paths must be switched on.
func (r *Resolver) crowdOf(compiled *vanityEntries) *vanityCrowd {
	known := compiled.crowds.Load()
	for crowd := known; crowd != nil; crowd = crowd.next {
		if slices.Equal(crowd.filters, r.vanityFilters) {
			return crowd
		}
	}
	entries := leadingEntries(r.appendAllowed(nil, compiled.entries))
	edit := newTableEdit()
	edit.add(entries)
	crowd := &vanityCrowd{
		filters: r.vanityFilters,
		entries: entries,
		table:   edit.apply(table{}, compareVanityOrder, nil),
		next:    known,
	}
	compiled.crowds.CompareAndSwap(known, crowd) // A caller that loses a race builds it again later.
	return crowd
}

// leadingEntries takes sorted vanity entries, and keeps those of the first few
// pages for each pattern. Entries that Sling skips for a malformed target are
// counted apart, so that they never push the winner out.
func leadingEntries(sorted []*entry) []*entry {
	type class struct {
		pattern   string
		malformed bool
	}
	var kept []*entry
	pages := map[class][]string{}
	for _, e := range sorted {
		err := e.pattern.CheckReplacement(e.replacements[0])
		c := class{e.pattern.String(), errors.Is(err, javaregex.ErrMalformed)}
		if len(pages[c]) < keptPerPattern && !slices.Contains(pages[c], e.source.Path) {
			pages[c] = append(pages[c], e.source.Path)
			kept = append(kept, e)
		}
	}
	return kept
}
