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
// counted and listed once, under the first of them by name.
type Row struct {
	Kind        Kind            `json:"kind"`
	Environment string          `json:"env"`
	Subject     string          `json:"subject"`          // the URL or, for a link, the page
	Header      resolver.Header `json:"headers,omitzero"` // with which the URL is asked for
	Before      Outcome         `json:"before"`
	After       Outcome         `json:"after"`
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
	Rows         []Row `json:"rows"` // the first by kind and subject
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
}

func (t *tally) add(row Row) {
	kind := slices.Index(kinds[:], row.Kind)
	t.hashes[kind] = append(t.hashes[kind], maphash.Comparable(seed, row.anywhere()))
	if t.maxRows == 0 || t.last != nil && compareRows(row, *t.last) > 0 {
		return
	}
	if t.rows = append(t.rows, row); t.maxRows > 0 && len(t.rows) > 2*t.maxRows {
		t.trim()
	}
}

func (r Row) anywhere() Row {
	r.Environment = ""
	return r
}

func (t *tally) merge(other *tally) {
	for kind := range t.hashes {
		t.hashes[kind] = append(t.hashes[kind], other.hashes[kind]...)
	}
	t.rows = append(t.rows, other.rows...)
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
	if a.Kind != b.Kind {
		return slices.Index(kinds[:], a.Kind) - slices.Index(kinds[:], b.Kind)
	}
	return cmp.Or(strings.Compare(a.Subject, b.Subject), strings.Compare(a.Header.String(), b.Header.String()), strings.Compare(a.Environment, b.Environment))
}

func (t *tally) report() Report {
	t.trim()
	var counts [len(kinds)]int
	for kind, hashes := range t.hashes {
		slices.Sort(hashes)
		counts[kind] = len(slices.Compact(hashes))
	}
	return Report{Broken: counts[0], Retargeted: counts[1], LinksChanged: counts[2], Rows: append([]Row{}, t.rows...)}
}
