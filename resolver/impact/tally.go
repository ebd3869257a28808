package impact

import (
	"cmp"
	"hash/maphash"
	"slices"
)

// kinds lists the kinds in the order of a report.
var kinds = [...]Kind{Broken, Retargeted, LinkChanged, Restored}

func (k Kind) rank() int { return slices.Index(kinds[:], k) }

var rowSeed = maphash.MakeSeed()

// A tally sums differences up. It counts them by their hashes, so that millions
// take little room and a repeat counts once, and keeps only the first ones whole.
type tally struct {
	rows, restored shortlist
	marks          []mark
	environments   []string

	brokenObserved []uint64 // the hashes of the broken rows that have hits
	brokenHits     uint64
}

func newTally(maxRows int) tally {
	return tally{rows: shortlist{limit: maxRows}, restored: shortlist{limit: maxRows}}
}

// A mark is as much of a difference as counting needs.
type mark struct {
	slot    uint64 // the hash of its slot
	row     uint64 // the hash of its row's identity
	form    int32
	rank    int8
	unknown bool // it is retargeted to where the pages are not loaded
}

// A slot has room for one row: one address in one environment. An address may
// work again in one form and differ in another, so it has a slot for each.
type slot struct {
	environment string
	address     addressKey
	restored    bool
}

func (d *difference) slot() slot { return slot{d.Environment, d.address, d.Kind == Restored} }

// identity returns what is left of a row when its environment does not matter.
func (r Row) identity() Row {
	r.Environment = ""
	r.Hits = 0
	return r
}

func (t *tally) add(d *difference) {
	d.mark = mark{
		slot: maphash.Comparable(rowSeed, d.slot()),
		row:  maphash.Comparable(rowSeed, d.identity()),
		rank: int8(d.Kind.rank()), //nolint:gosec // there are four kinds
		form: int32(d.form),       //nolint:gosec // bounded by the length of a URL

		unknown: d.Kind == Retargeted && d.After.End == Unknown,
	}
	t.marks = append(t.marks, d.mark)
	if d.Kind == Restored {
		t.restored.add(d)
		return
	}
	t.rows.add(d)
	if !slices.Contains(t.environments, d.Environment) {
		t.environments = append(t.environments, d.Environment)
	}
	if d.Kind == Broken && d.Hits > 0 {
		t.brokenObserved = append(t.brokenObserved, d.mark.row)
		t.brokenHits += d.Hits
	}
}

func (t *tally) merge(other *tally) {
	t.marks = append(t.marks, other.marks...)
	t.rows.kept = append(t.rows.kept, other.rows.kept...)
	t.restored.kept = append(t.restored.kept, other.restored.kept...)
	t.environments = append(t.environments, other.environments...)
	t.brokenObserved = append(t.brokenObserved, other.brokenObserved...)
	t.brokenHits += other.brokenHits
}

func (t *tally) report() Report {
	slices.Sort(t.environments)
	counts, unknown := t.counts()
	return Report{
		Broken:         counts[Broken.rank()],
		Retargeted:     counts[Retargeted.rank()],
		LinksChanged:   counts[LinkChanged.rank()],
		Rows:           append([]Row{}, t.rows.trim()...), // never nil, so that JSON has []
		Unknown:        unknown,
		Restored:       counts[Restored.rank()],
		RestoredRows:   t.restored.trim(),
		Environments:   slices.Compact(t.environments),
		BrokenObserved: countDistinct(t.brokenObserved),
		BrokenHits:     t.brokenHits,
	}
}

// counts returns how many rows there are, by the rank of their kind, and how many end unknown.
func (t *tally) counts() (counts [len(kinds)]int, unknown int) {
	slices.SortFunc(t.marks, func(a, b mark) int {
		if a.slot != b.slot {
			return cmp.Compare(a.slot, b.slot)
		}
		return cmp.Or(cmp.Compare(a.rank, b.rank), cmp.Compare(a.form, b.form), cmp.Compare(a.row, b.row))
	})
	var hashes [len(kinds)][]uint64
	var unknownHashes []uint64
	for i, m := range t.marks {
		if i > 0 && t.marks[i-1].slot == m.slot {
			continue
		}
		hashes[m.rank] = append(hashes[m.rank], m.row)
		if m.unknown {
			unknownHashes = append(unknownHashes, m.row)
		}
	}
	for rank := range counts {
		counts[rank] = countDistinct(hashes[rank])
	}
	return counts, countDistinct(unknownHashes)
}

func countDistinct(hashes []uint64) int {
	slices.Sort(hashes)
	return len(slices.Compact(hashes))
}
