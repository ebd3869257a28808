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

// maxRecordedMoves is the most moves in a revision's record. Further ones read as
// removals and additions.
const maxRecordedMoves = 1000

// A moveRecord notes a move in a revision's record. The edits alone say what happened,
// as removals and additions; this says which of them to show as one move.
type moveRecord struct {
	From string `json:"from"`
	To   string `json:"to"`
}

// movesOf returns the moves that operations make, in order.
func movesOf(ops []Op) []moveRecord {
	var moves []moveRecord
	for _, op := range ops {
		switch op := op.(type) {
		case Move:
			moves = append(moves, moveRecord{From: op.Path, To: op.To})
		case revertOp:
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
	var edits []foldedEdit
	err = s.view(func(tx *bbolt.Tx) error {
		record, err := readRevisionRecord(tx, number)
		if err != nil {
			return err
		}
		if len(record.Moves) == 0 {
			edits, total, err = readPageWithoutMoves(tx, number, path, offset, limit)
			return err
		}
		all, err := readEdits(tx, number, 0, record.Nodes)
		if err != nil {
			return err
		}
		edits = foldMoves(all, record.Moves)
		edits = slices.DeleteFunc(edits, func(e foldedEdit) bool { return !e.concerns(path) })
		total = len(edits)
		edits = edits[min(offset, total):]
		edits = edits[:min(limit, len(edits))]
		return nil
	})
	if err != nil {
		return nil, 0, err
	}
	for _, e := range edits {
		decoded, err := e.decode()
		if err != nil {
			return nil, 0, err
		}
		page = append(page, Difference{NodeEdit: decoded, MovedFrom: e.movedFrom, Carried: e.carried})
	}
	return page, total, nil
}

// readPageWithoutMoves returns a page of the edits within a subtree, and how many
// there are on all pages. They are one run of keys, so it reads only the run's two
// ends and the page.
func readPageWithoutMoves(
	tx *bbolt.Tx, revision uint64, path string, offset, limit int,
) (page []foldedEdit, total int, err error) {
	start, err := countEditsBefore(tx, revision, nodeKey(path))
	if err != nil {
		return nil, 0, err
	}
	end, err := countEditsBefore(tx, revision, keyAfterSubtree(nodeKey(path)))
	if err != nil {
		return nil, 0, err
	}
	total = end - start
	if offset >= total {
		return nil, total, nil
	}
	edits, err := readEdits(tx, revision, start+offset, min(limit, total-offset))
	if err != nil {
		return nil, 0, err
	}
	return foldMoves(edits, nil), total, nil
}

// keyAfterSubtree returns the lowest key that sorts after a node and all below it.
func keyAfterSubtree(key []byte) []byte {
	after := subtreePrefix(key)
	after[len(after)-1]++
	return after
}

// A foldedEdit is a [Difference] whose nodes are not decoded yet.
type foldedEdit struct {
	edit
	movedFrom string
	carried   int
}

// showsNothing reports whether folding has left the edit with nothing to show: it
// was a move's removal, or is of a node that was carried along unchanged.
func (e foldedEdit) showsNothing() bool { return e.movedFrom == "" && bytes.Equal(e.before, e.after) }

// concerns reports whether the edit belongs in the history of the subtree at path.
// A move also does if it carried that subtree along.
func (e foldedEdit) concerns(path string) bool {
	if e.movedFrom == "" {
		return resolver.Within(nodePath(e.key), path)
	}
	overlaps := func(top string) bool { return resolver.Within(top, path) || resolver.Within(path, top) }
	return overlaps(e.movedFrom) || overlaps(nodePath(e.key))
}

// foldMoves turns each node that a move removed, and the one that it added, into one edit.
func foldMoves(edits []edit, moves []moveRecord) []foldedEdit {
	folded := make([]foldedEdit, len(edits))
	for i, e := range edits {
		folded[i].edit = e
	}
	// foldInto hands the old value of the removal at oldKey to an addition, if they are such.
	foldInto := func(addition *foldedEdit, oldKey []byte) bool {
		i, found := searchEdits(edits, oldKey)
		if !found {
			return false
		}
		removal := &folded[i]
		isAddition := len(addition.before) == 0 && len(addition.after) > 0
		isRemoval := len(removal.after) == 0 && !removal.showsNothing()
		if !isAddition || !isRemoval {
			return false
		}
		addition.before = removal.before
		removal.before = nil
		return true
	}

	for _, move := range moves {
		fromKey := nodeKey(move.From)
		toKey := nodeKey(move.To)
		top, found := searchEdits(edits, toKey)
		if !found || !foldInto(&folded[top], fromKey) {
			continue
		}
		folded[top].movedFrom = move.From
		below := subtreePrefix(toKey)
		for i := top + 1; i < len(edits) && bytes.HasPrefix(edits[i].key, below); i++ {
			oldKey := slices.Concat(fromKey, edits[i].key[len(toKey):])
			if foldInto(&folded[i], oldKey) {
				folded[top].carried++
			}
		}
	}
	return slices.DeleteFunc(folded, foldedEdit.showsNothing)
}
