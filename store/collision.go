package store

import (
	"cmp"
	"maps"
	"slices"

	"go.etcd.io/bbolt"
)

// A Collision is a later revision that changed what a [Reversal] would put back.
type Collision struct {
	Revision Revision
	Path     string // the first node at which they meet
	Did      string // what it did to that node: "added", "changed sling:alias of"...
}

// A blame finds the revisions that account for what is no longer as one of them
// left it. It keeps its first error.
type blame struct {
	tx          *bbolt.Tx
	after, upTo uint64
	found       map[uint64]Collision
	chunks      map[uint64][]edit // the last one read of each revision: questions come in order
	err         error
}

func newBlame(tx *bbolt.Tx, after, upTo uint64) *blame {
	return &blame{tx: tx, after: after, upTo: upTo, found: map[uint64]Collision{}, chunks: map[uint64][]edit{}}
}

// presence blames those that added or removed a node.
func (b *blame) presence(path string) { b.search(path, addedOrRemoved, "") }

// rank blames those that gave a node its place among its siblings.
func (b *blame) rank(path string) { b.search(path, reordered|addedOrRemoved, "") }

// property blames those that gave a property its value.
func (b *blame) property(path, name string) { b.search(path, edited|addedOrRemoved, name) }

func (b *blame) search(path string, effects effect, prop string) {
	for t := range touchesSince(b.tx, b.after, assumption{path: path, effects: effects}) {
		if _, known := b.found[t.revision]; known || t.revision > b.upTo || b.err != nil {
			continue
		}
		e, ok := b.edit(t.revision, path)
		switch {
		case !ok: // An ancestor came or went without this node.
		case t.effect&addedOrRemoved != 0 || prop == "":
			b.found[t.revision] = Collision{Path: path, Did: (t.effect & effects).verb()}
		case slices.Contains(e.Before.Props.Changed(e.After.Props), prop):
			b.found[t.revision] = Collision{Path: path, Did: "changed " + prop + " of"}
		}
	}
}

func (b *blame) edit(revision uint64, path string) (e NodeEdit, ok bool) {
	key := nodeKey(path)
	i, ok := searchEdits(b.chunks[revision], key)
	if !ok {
		b.chunks[revision], b.err = chunkWith(b.tx, revision, key)
		if i, ok = searchEdits(b.chunks[revision], key); !ok {
			return e, false
		}
	}
	e, b.err = b.chunks[revision][i].decode()
	return e, b.err == nil
}

func (b *blame) collisions() (collisions []Collision, err error) {
	for _, number := range slices.SortedFunc(maps.Keys(b.found), func(x, y uint64) int { return cmp.Compare(y, x) }) {
		c := b.found[number]
		if c.Revision, err = readRevision(b.tx, number); err != nil {
			return nil, err
		}
		collisions = append(collisions, c)
	}
	return collisions, b.err
}
