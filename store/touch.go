package store

import (
	"bytes"
	"iter"

	"go.etcd.io/bbolt"

	"github.com/waymark/waymark/resolver"
)

// A touch is an entry in the index from paths to revisions. Of a subtree that
// was added or removed only the top has one, so an import costs a few entries.
type touch struct {
	path     string
	revision uint64
	effect   effect
}

// touchPrefix begins the keys of a node's own touches, which end in their
// revision. It looks like a child with no name, so it sorts first in the subtree.
func touchPrefix(path string) []byte { return append(subtreePrefix(nodeKey(path)), 0) }

func (t touch) key() []byte { return append(touchPrefix(t.path), encodeNumber(t.revision)...) }

func decodeTouch(key, value []byte) touch {
	end := len(key) - numberLength
	path := nodePath(key[:max(end-len("\x00\x00"), 1)])
	return touch{path: path, revision: decodeNumber(key[end:]), effect: effect(value[0])}
}

// touchesOf yields the index entries that stand for a revision's edits.
func touchesOf(revision uint64, edits []edit) iter.Seq[touch] {
	return func(yield func(touch) bool) {
		var covered []byte
		for _, e := range edits {
			if covered != nil && bytes.HasPrefix(e.key, covered) {
				continue
			}
			t := touch{path: nodePath(e.key), revision: revision, effect: e.effect()}
			if t.effect&addedOrRemoved != 0 {
				covered = subtreePrefix(e.key)
			}
			if !yield(t) {
				return
			}
		}
	}
}

func writeTouches(tx *bbolt.Tx, revision uint64, edits []edit) error {
	index := touchesBucket.in(tx)
	for t := range touchesOf(revision, edits) {
		if err := index.Put(t.key(), []byte{byte(t.effect)}); err != nil {
			return err
		}
	}
	return nil
}

// touchesSince yields the touches after revision base that break an assumption.
func touchesSince(tx *bbolt.Tx, base uint64, a assumption) iter.Seq[touch] {
	return func(yield func(touch) bool) {
		cursor := touchesBucket.in(tx).Cursor()
		scan := func(path string, prefix []byte, effects effect) bool {
			start := touch{path: path, revision: base + 1}.key()
			for key, value := cursor.Seek(start); bytes.HasPrefix(key, prefix); key, value = cursor.Next() {
				if t := decodeTouch(key, value); t.revision > base && t.effect&effects != 0 && !yield(t) {
					return false
				}
			}
			return true
		}
		prefix := touchPrefix(a.path)
		if a.below {
			prefix = subtreePrefix(nodeKey(a.path))
		}
		more := scan(a.path, prefix, a.effects)
		for path, _ := resolver.Split(a.path); more && len(path) > 1; path, _ = resolver.Split(path) {
			more = scan(path, touchPrefix(path), addedOrRemoved)
		}
	}
}
