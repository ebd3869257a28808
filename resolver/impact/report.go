package impact

import (
	"cmp"
	"hash/maphash"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// A Kind is a kind of difference.
type Kind string

// The kinds of difference, the gravest first.
const (
	Broken      Kind = "broken"     // a URL stops working
	Retargeted  Kind = "retargeted" // a URL leads elsewhere, or by another way
	LinkChanged Kind = "link"       // a page gets another link
)

var kinds = [...]Kind{Broken, Retargeted, LinkChanged}

// A Row is one difference. If it is the same in several environments, it is
// counted and listed once, under that with the most hits, or else the first by name.
type Row struct {
	Kind        Kind            `json:"kind"`
	Environment string          `json:"env"`
	Subject     string          `json:"subject"`          // the URL or, for a link, the page
	Header      resolver.Header `json:"headers,omitzero"` // with which the URL is asked for
	Before      Outcome         `json:"before"`
	After       Outcome         `json:"after"`
	Hits        uint64          `json:"hits,omitempty"` // of an observed URL
}

// Question returns the subject, with the headers that tell it from other rows.
func (r Row) Question() string {
	return strings.Join(append([]string{r.Subject}, r.Header.Lines()...), " with ")
}

// A Report is what differs between two versions of a site.
type Report struct {
	Broken       int   `json:"broken"`
	Retargeted   int   `json:"retargeted"`
	LinksChanged int   `json:"linksChanged"`
	Rows         []Row `json:"rows"` // the first: those with hits, then by kind, hits and subject
	// Environments are those in which something differs, sorted.
	Environments []string `json:"environments,omitempty"`
	// BrokenObserved is how many of the broken URLs were observed, and BrokenHits their hits.
	BrokenObserved int    `json:"brokenObserved,omitempty"`
	BrokenHits     uint64 `json:"brokenHits,omitempty"`
	// Partial means that there may be more: the comparison was stopped, or a page
	// has too many spellings to try them all.
	Partial bool `json:"partial,omitempty"`
}

// Total returns the number of differences.
func (r Report) Total() int { return r.Broken + r.Retargeted + r.LinksChanged }

var seed = maphash.MakeSeed()

// A tally counts rows by their hashes, so that millions take little room, and
// keeps only the first ones whole.
type tally struct {
	maxRows int
	hashes  [len(kinds)][]uint64
	rows    []Row
	last    *Row // no later row can be among the first

	environments []string

	brokenObserved []uint64 // hashes too
	brokenHits     uint64
}

func (t *tally) add(row Row) {
	kind := slices.Index(kinds[:], row.Kind)
	hash := maphash.Comparable(seed, row.anywhere())
	t.hashes[kind] = append(t.hashes[kind], hash)
	if !slices.Contains(t.environments, row.Environment) {
		t.environments = append(t.environments, row.Environment)
	}
	if row.Kind == Broken && row.Hits > 0 {
		t.brokenObserved, t.brokenHits = append(t.brokenObserved, hash), t.brokenHits+row.Hits
	}
	if t.maxRows == 0 || t.last != nil && compareRows(row, *t.last) > 0 {
		return
	}
	if t.rows = append(t.rows, row); t.maxRows > 0 && len(t.rows) > 2*t.maxRows {
		t.trim()
	}
}

func (r Row) anywhere() Row {
	r.Environment, r.Hits = "", 0
	return r
}

func (t *tally) merge(other *tally) {
	for kind := range t.hashes {
		t.hashes[kind] = append(t.hashes[kind], other.hashes[kind]...)
	}
	t.rows, t.environments = append(t.rows, other.rows...), append(t.environments, other.environments...)
	t.brokenObserved, t.brokenHits = append(t.brokenObserved, other.brokenObserved...), t.brokenHits+other.brokenHits
}

func (t *tally) trim() {
	slices.SortFunc(t.rows, compareRows)
	seen := make(map[Row]bool, len(t.rows))
	t.rows = slices.DeleteFunc(t.rows, func(row Row) bool {
		repeat := seen[row.anywhere()]
		seen[row.anywhere()] = true
		return repeat
	})
	if t.maxRows > 0 && len(t.rows) >= t.maxRows {
		t.rows = t.rows[:t.maxRows]
		t.last = new(t.rows[t.maxRows-1])
	}
}

func compareRows(a, b Row) int {
	if a.Hits != b.Hits && (a.Kind == b.Kind || a.Hits == 0 || b.Hits == 0) {
		return cmp.Compare(b.Hits, a.Hits)
	}
	if a.Kind != b.Kind {
		return slices.Index(kinds[:], a.Kind) - slices.Index(kinds[:], b.Kind)
	}
	return cmp.Or(strings.Compare(a.Subject, b.Subject), strings.Compare(a.Header.String(), b.Header.String()), strings.Compare(a.Environment, b.Environment))
}

func (t *tally) report() Report {
	t.trim()
	slices.Sort(t.environments)
	var counts [len(kinds)]int
	for kind, hashes := range t.hashes {
		counts[kind] = countDistinct(hashes)
	}
	return Report{
		Broken: counts[0], Retargeted: counts[1], LinksChanged: counts[2], Rows: append([]Row{}, t.rows...),
		Environments:   slices.Compact(t.environments),
		BrokenObserved: countDistinct(t.brokenObserved), BrokenHits: t.brokenHits,
	}
}

func countDistinct(hashes []uint64) int {
	slices.Sort(hashes)
	return len(slices.Compact(hashes))
}
