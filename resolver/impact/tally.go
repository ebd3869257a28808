package impact

import (
	"cmp"
	"hash/maphash"
	"slices"
	"strings"
)

// kinds lists the kinds in the order of a report.
var kinds = [...]Kind{Broken, Retargeted, LinkChanged}

func (k Kind) rank() int { return slices.Index(kinds[:], k) }

var rowSeed = maphash.MakeSeed()

// A tally sums rows up. It counts them by their hashes, so that millions take
// little room and a repeat counts once, and keeps only the first ones whole.
type tally struct {
	maxRows int   // negative for all
	rows    []Row // candidates for the first maxRows, in order only after trim
	cutoff  *Row  // a row that sorts after this one cannot be among them

	hashes       [len(kinds)][]uint64 // by the rank of the rows' kind
	environments []string

	brokenObserved []uint64 // the hashes of the broken rows that have hits
	brokenHits     uint64
}

func (t *tally) add(row Row) {
	hash := maphash.Comparable(rowSeed, row.identity())
	rank := row.Kind.rank()
	t.hashes[rank] = append(t.hashes[rank], hash)
	if !slices.Contains(t.environments, row.Environment) {
		t.environments = append(t.environments, row.Environment)
	}
	if row.Kind == Broken && row.Hits > 0 {
		t.brokenObserved = append(t.brokenObserved, hash)
		t.brokenHits += row.Hits
	}

	pastCutoff := t.cutoff != nil && compareRows(row, *t.cutoff) > 0
	if t.maxRows == 0 || pastCutoff {
		return
	}
	t.rows = append(t.rows, row)
	// Waiting for twice as many rows keeps sorting rare.
	if t.maxRows > 0 && len(t.rows) > 2*t.maxRows {
		t.trim()
	}
}

// identity returns what is left of a row when its environment does not matter.
func (r Row) identity() Row {
	r.Environment = ""
	r.Hits = 0
	return r
}

func (t *tally) merge(other *tally) {
	for rank := range t.hashes {
		t.hashes[rank] = append(t.hashes[rank], other.hashes[rank]...)
	}
	t.rows = append(t.rows, other.rows...)
	t.environments = append(t.environments, other.environments...)
	t.brokenObserved = append(t.brokenObserved, other.brokenObserved...)
	t.brokenHits += other.brokenHits
}

// trim sorts the rows, and drops repeats and all after the first maxRows.
func (t *tally) trim() {
	slices.SortFunc(t.rows, compareRows)
	seen := make(map[Row]bool, len(t.rows))
	t.rows = slices.DeleteFunc(t.rows, func(row Row) bool {
		repeat := seen[row.identity()]
		seen[row.identity()] = true
		return repeat
	})
	if t.maxRows > 0 && len(t.rows) >= t.maxRows {
		t.rows = t.rows[:t.maxRows]
		t.cutoff = new(t.rows[t.maxRows-1])
	}
}

// compareRows puts rows with hits first, then goes by kind, most hits and subject.
func compareRows(a, b Row) int {
	bothOrNeitherObserved := (a.Hits > 0) == (b.Hits > 0)
	if bothOrNeitherObserved && a.Kind != b.Kind {
		return cmp.Compare(a.Kind.rank(), b.Kind.rank())
	}
	return cmp.Or(
		cmp.Compare(b.Hits, a.Hits),
		strings.Compare(a.Subject, b.Subject),
		strings.Compare(a.Header.String(), b.Header.String()),
		strings.Compare(a.Environment, b.Environment),
	)
}

func (t *tally) report() Report {
	t.trim()
	slices.Sort(t.environments)
	return Report{
		Broken:         countDistinct(t.hashes[Broken.rank()]),
		Retargeted:     countDistinct(t.hashes[Retargeted.rank()]),
		LinksChanged:   countDistinct(t.hashes[LinkChanged.rank()]),
		Rows:           append([]Row{}, t.rows...), // never nil, so that JSON has []
		Environments:   slices.Compact(t.environments),
		BrokenObserved: countDistinct(t.brokenObserved),
		BrokenHits:     t.brokenHits,
	}
}

func countDistinct(hashes []uint64) int {
	slices.Sort(hashes)
	return len(slices.Compact(hashes))
}
