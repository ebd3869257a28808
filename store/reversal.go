package store

import (
	"bytes"
	"context"
	"slices"

	"go.etcd.io/bbolt"

	"github.com/waymark/waymark/resolver"
)

// A Reversal is what it takes to undo one revision.
type Reversal struct {
	// Op puts back the properties, nodes and order that the revision changed, and
	// leaves the rest. Where a later revision changed the same thing, Op wins.
	Op         Op
	Collisions []Collision // those later revisions, newest first
}

// Reversal works out how to undo a revision from a state, whose number should
// be the Base of the change that does it. It reads all of the revision's edits.
func (s *Store) Reversal(ctx context.Context, state State, number uint64) (reversal Reversal, err error) {
	err = s.view(func(tx *bbolt.Tx) error {
		record, err := readRevisionRecord(tx, number)
		if err != nil {
			return err
		}
		if number > state.Revision {
			return Errorf(Conflict, "revision %d was saved only just now: try again", number)
		}
		r := reverser{tree: state.Snapshot.Tree(), blame: newBlame(tx, number, state.Revision)}
		if r.edits, err = readEdits(tx, number, 0, record.Nodes); err != nil {
			return err
		}
		if err := r.undoAll(ctx); err != nil {
			return err
		}
		for _, move := range slices.Backward(record.Moves) {
			r.op.moves = append(r.op.moves, moveRecord{From: move.To, To: move.From})
		}
		reversal.Op = r.op
		reversal.Collisions, err = r.blame.collisions()
		return err
	})
	return reversal, err
}

// A reverser merges three versions of each node: before the revision, after it, and now.
type reverser struct {
	tree  *resolver.Tree
	edits []edit
	blame *blame
	op    restore

	onlyAdds bool   // the revision removed no node
	deleted  []byte // the prefix of the subtree that op deleted last
}

func (r *reverser) undoAll(ctx context.Context) error {
	r.onlyAdds = !slices.ContainsFunc(r.edits, func(e edit) bool { return e.effect() == removed })
	for _, stored := range r.edits {
		e, err := stored.decode()
		if err != nil {
			return err
		}
		switch now := r.tree.Node(e.Path); {
		case e.After == nil:
			r.undoRemoval(e, now)
		case now == nil:
			r.blame.presence(e.Path)
		case e.Before == nil:
			r.undoAddition(e, now)
		default:
			r.undoChange(e, now)
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

func (r *reverser) edited(path string) bool {
	_, found := searchEdits(r.edits, nodeKey(path))
	return found
}

func (r *reverser) undoRemoval(e NodeEdit, now *resolver.Node) {
	switch parent, _ := resolver.Split(e.Path); {
	case now == nil && r.tree.Node(parent) == nil && !r.edited(parent):
		r.blame.presence(parent)
	case now == nil:
	case now.Props() == e.Before.Props:
		return
	default:
		r.blame.presence(e.Path)
	}
	r.op.placed = append(r.op.placed, placement{e.Path, *e.Before})
}

func (r *reverser) undoAddition(e NodeEdit, now *resolver.Node) {
	if key := nodeKey(e.Path); r.deleted == nil || !bytes.HasPrefix(key, r.deleted) {
		if r.isFolder(e) {
			r.op.pruned = append(r.op.pruned, e.Path)
			return
		}
		r.op.deleted, r.deleted = append(r.op.deleted, e.Path), subtreePrefix(key)
	}
	for _, name := range e.After.Props.Changed(now.Props()) {
		r.blame.property(e.Path, name)
	}
	for child := range now.Children() {
		if path := resolver.Join(e.Path, child.Name()); !r.edited(path) {
			r.blame.presence(path)
		}
	}
}

// isFolder reports whether a node was added only to hold others, as /etc/map is
// with the first rule. Whatever came to use it since is no collision.
func (r *reverser) isFolder(e NodeEdit) bool {
	key := nodeKey(e.Path)
	i, _ := searchEdits(r.edits, key)
	holds := i+1 < len(r.edits) && bytes.HasPrefix(r.edits[i+1].key, subtreePrefix(key))
	return holds && r.onlyAdds && e.After.Props.IsEmpty() && !r.edited(resolver.Join(e.Path, resolver.ContentNode))
}

func (r *reverser) undoChange(e NodeEdit, now *resolver.Node) {
	want := NodeState{Rank: now.Rank(), Props: now.Props()}
	sinceBefore, sinceAfter := e.Before.Props.Changed(now.Props()), e.After.Props.Changed(now.Props())
	for _, name := range e.Before.Props.Changed(e.After.Props) {
		if slices.Contains(sinceBefore, name) && slices.Contains(sinceAfter, name) {
			r.blame.property(e.Path, name)
		}
		if value, had := e.Before.Props.Get(name); had {
			want.Props = want.Props.With(name, value)
		} else {
			want.Props = want.Props.Without(name)
		}
	}
	if e.Before.Rank != e.After.Rank {
		if now.Rank() != e.Before.Rank && now.Rank() != e.After.Rank {
			r.blame.rank(e.Path)
		}
		want.Rank = e.Before.Rank
	}
	r.op.placed = append(r.op.placed, placement{e.Path, want})
}

type placement struct {
	path string
	NodeState
}

// restore is the operation of a [Reversal]. Its lists have parents first.
type restore struct {
	placed  []placement
	deleted []string
	pruned  []string // deleted if that leaves nothing in them
	moves   []moveRecord
}

func (op restore) apply(editor *resolver.Editor) error {
	for _, p := range op.placed {
		if err := editor.Place(p.path, p.Rank, p.Props); err != nil {
			return invalidAt(p.path, err)
		}
	}
	for _, path := range op.deleted {
		if err := (Delete{path}).apply(editor); err != nil {
			return err
		}
	}
	for _, path := range slices.Backward(op.pruned) {
		if node := editor.Node(path); node.Len() == 0 && node.Props().IsEmpty() {
			if err := (Delete{path}).apply(editor); err != nil {
				return err
			}
		}
	}
	return nil
}

func (op restore) assumes() (all []assumption) {
	for _, p := range op.placed {
		all = append(all, assumption{path: p.path, effects: anyEffect})
	}
	for _, path := range op.deleted {
		all = append(all, Delete{path}.assumes()...)
	}
	return all
}
