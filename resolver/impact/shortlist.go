package impact

import "slices"

// A shortlist keeps the first rows of a report, while differences come in any order.
type shortlist struct {
	limit  int           // negative for all
	kept   []*difference // candidates for the first rows, in order only after trim
	cutoff *difference   // one that sorts after this cannot be among them
	trimAt int           // the length of kept at which it is trimmed next
}

func (s *shortlist) add(d *difference) {
	pastCutoff := s.cutoff != nil && compareDifferences(d, s.cutoff) > 0
	if s.limit == 0 || pastCutoff {
		return
	}
	s.kept = append(s.kept, new(*d))
	// Waiting for twice as many keeps sorting rare.
	if s.limit > 0 && len(s.kept) > max(s.trimAt, 2*s.limit) {
		s.trim()
		s.trimAt = 2 * len(s.kept)
	}
}

// trim sorts the differences, and returns the first rows. It drops those that come
// after them, and all but the first for each slot. A row that an earlier
// environment has too is kept but not returned, so that its slot stays taken.
func (s *shortlist) trim() []Row {
	slices.SortFunc(s.kept, compareDifferences)
	var rows []Row
	taken := make(map[uint64]bool, len(s.kept))
	listed := make(map[uint64]bool, len(s.kept))
	kept := s.kept[:0]
	for _, d := range s.kept {
		if taken[d.mark.slot] {
			continue
		}
		if !listed[d.mark.row] {
			if len(rows) == s.limit {
				s.cutoff = d
				break
			}
			rows = append(rows, d.Row)
		}
		taken[d.mark.slot] = true
		listed[d.mark.row] = true
		kept = append(kept, d)
	}
	s.kept = kept
	return rows
}
