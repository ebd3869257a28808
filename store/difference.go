package store

import (
	"bytes"
	"cmp"
	"slices"

	"go.etcd.io/bbolt"

	"github.com/waymark/waymark/resolver"
)

// A Difference is a [NodeEdit] as people think of it: a move is one difference,
// at the new path, and the nodes that it merely carried along have none.
type Difference struct {
	NodeEdit
	MovedFrom string // where Before stood, if the node was moved
	Carried   int    // how many nodes below it were moved with it
}

// maxRecordedMoves bounds a revision's record. Further moves read as removals
// and additions.
const maxRecordedMoves = 1000

// A moveRecord is a hint for reading a revision's edits, which alone say what happened.
type moveRecord struct {
	From string `json:"from"`
	To   string `json:"to"`
}

func movesOf(ops []Op) (moves []moveRecord) {
	for _, op := range ops {
		switch op := op.(type) {
		case Move:
			moves = append(moves, moveRecord{From: op.Path, To: op.To})
		case restore:
			moves = append(moves, op.moves...)
		}
	}
	return moves
}

// Differences returns up to limit of a revision's differences from offset on,
// sorted by path, and how many there are. A path other than "" keeps them to
// that node and those below it. The cost is that of the page, except that a
// revision with a move is read whole.
func (s *Store) Differences(number uint64, path string, offset, limit int) (page []Difference, total int, err error) {
	path = cmp.Or(path, "/")
	if err := resolver.CheckPath(path); err != nil {
		return nil, 0, invalidAt(path, err)
	}
	if offset < 0 || limit < 0 {
		return nil, 0, Errorf(Invalid, "the offset and the limit cannot be negative")
	}
	var folded []foldedEdit
	err = s.view(func(tx *bbolt.Tx) error {
		record, err := readRevisionRecord(tx, number)
		if err != nil {
			return err
		}
		if len(record.Moves) == 0 {
			folded, total, err = readSubtreeEdits(tx, number, path, offset, limit)
			return err
		}
		edits, err := readEdits(tx, number, 0, record.Nodes)
		folded = slices.DeleteFunc(foldMoves(edits, record.Moves), func(e foldedEdit) bool { return !e.concerns(path) })
		total = len(folded)
		folded = folded[min(offset, total):]
		return err
	})
	if err != nil {
		return nil, 0, err
	}
	for _, e := range folded[:min(limit, len(folded))] {
		decoded, err := e.decode()
		if err != nil {
			return nil, 0, err
		}
		page = append(page, Difference{NodeEdit: decoded, MovedFrom: e.from, Carried: e.carried})
	}
	return page, total, nil
}

func readSubtreeEdits(tx *bbolt.Tx, revision uint64, path string, offset, limit int) (page []foldedEdit, total int, err error) {
	start, err := countEditsBefore(tx, revision, nodeKey(path))
	if err != nil {
		return nil, 0, err
	}
	beyond := subtreePrefix(nodeKey(path))
	beyond[len(beyond)-1]++
	end, err := countEditsBefore(tx, revision, beyond)
	if total = end - start; err != nil || offset >= total {
		return nil, total, err
	}
	edits, err := readEdits(tx, revision, start+offset, min(limit, total-offset))
	return foldMoves(edits, nil), total, err
}

// A foldedEdit is a [Difference] as it is stored. One whose sides are equal and
// that is not a move has been folded into another.
type foldedEdit struct {
	edit
	from    string
	carried int
}

func (e foldedEdit) spent() bool { return e.from == "" && bytes.Equal(e.before, e.after) }

func (e foldedEdit) concerns(path string) bool {
	overlaps := func(top string) bool { return resolver.Within(top, path) || resolver.Within(path, top) }
	if e.from != "" {
		return overlaps(e.from) || overlaps(nodePath(e.key))
	}
	return resolver.Within(nodePath(e.key), path)
}

// foldMoves pairs each node that a move removed with the one that it added.
func foldMoves(edits []edit, moves []moveRecord) []foldedEdit {
	folded := make([]foldedEdit, len(edits))
	for i, e := range edits {
		folded[i].edit = e
	}
	pair := func(to int, fromKey []byte) bool {
		from, ok := searchEdits(edits, fromKey)
		if ok = ok && len(folded[to].before) == 0 && len(folded[to].after) > 0 && len(folded[from].after) == 0 && !folded[from].spent(); ok {
			folded[to].before, folded[from].before = folded[from].before, nil
		}
		return ok
	}
	for _, move := range moves {
		from, to := nodeKey(move.From), nodeKey(move.To)
		top, ok := searchEdits(edits, to)
		if !ok || !pair(top, from) {
			continue
		}
		folded[top].from = move.From
		for i, below := top+1, subtreePrefix(to); i < len(edits) && bytes.HasPrefix(edits[i].key, below); i++ {
			if pair(i, slices.Concat(from, edits[i].key[len(to):])) {
				folded[top].carried++
			}
		}
	}
	return slices.DeleteFunc(folded, foldedEdit.spent)
}
