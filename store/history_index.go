package store

import (
	"bytes"
	"iter"

	"go.etcd.io/bbolt"

	"github.com/waymark/waymark/resolver"
)

// An effect is a set of things that a revision did to a node. The bits are stored.
type effect byte

const (
	edited    effect = 1 << iota // its properties changed
	reordered                    // its rank changed
	added                        // with all below it
	removed                      // with all below it

	addedOrRemoved = added | removed
	anyEffect      = edited | reordered | addedOrRemoved
)

// has reports whether e includes any of the effects.
func (e effect) has(effects effect) bool { return e&effects != 0 }

// verb names an effect in a message, as in "editor-de reordered /content/a".
func (e effect) verb() string {
	switch e {
	case added:
		return "added"
	case removed:
		return "moved or deleted"
	case reordered:
		return "reordered"
	default:
		return "changed"
	}
}

// An indexEntry is an entry in the history's index, which leads from a path to the
// revisions that changed it. Of a subtree that was added or removed only the top has
// one, so an import costs a few entries.
type indexEntry struct {
	path     string
	revision uint64
	effect   effect
}

// indexPrefix returns what the keys of a node's own entries begin with. It looks
// like a child with no name, so they sort before those of the nodes below.
func indexPrefix(path string) []byte { return append(subtreePrefix(nodeKey(path)), 0) }

func (e indexEntry) key() []byte { return append(indexPrefix(e.path), encodeNumber(e.revision)...) }

func decodeIndexEntry(key, value []byte) indexEntry {
	revisionStart := len(key) - numberLength
	// Two NULs follow the path. For the root, the first of them is the path itself.
	pathEnd := max(revisionStart-2, 1)
	return indexEntry{
		path:     nodePath(key[:pathEnd]),
		revision: decodeNumber(key[revisionStart:]),
		effect:   effect(value[0]),
	}
}

// indexEntriesOf yields the entries that stand for a revision's edits.
func indexEntriesOf(revision uint64, edits []edit) iter.Seq[indexEntry] {
	return func(yield func(indexEntry) bool) {
		var skipPrefix []byte // of the last subtree that was added or removed
		for _, e := range edits {
			if skipPrefix != nil && bytes.HasPrefix(e.key, skipPrefix) {
				continue
			}
			entry := indexEntry{path: nodePath(e.key), revision: revision, effect: e.effect()}
			if entry.effect.has(addedOrRemoved) {
				skipPrefix = subtreePrefix(e.key)
			}
			if !yield(entry) {
				return
			}
		}
	}
}

func writeIndex(tx *bbolt.Tx, revision uint64, edits []edit) error {
	index := historyIndexBucket.in(tx)
	for entry := range indexEntriesOf(revision, edits) {
		if err := index.Put(entry.key(), []byte{byte(entry.effect)}); err != nil {
			return err
		}
	}
	return nil
}

// An indexQuery selects the entries that have one of some effects on a node. It
// also selects those that added or removed an ancestor, since such an entry stands
// for its whole subtree.
type indexQuery struct {
	path    string
	effects effect
	below   bool // select the entries of the nodes below as well
}

// anythingWithin returns the query for every change to a node or below it.
func anythingWithin(path string) indexQuery {
	return indexQuery{path: path, effects: anyEffect, below: true}
}

// searchIndex yields the entries after revision base that match a query.
func searchIndex(tx *bbolt.Tx, base uint64, query indexQuery) iter.Seq[indexEntry] {
	return func(yield func(indexEntry) bool) {
		cursor := historyIndexBucket.in(tx).Cursor()
		// scan yields the matches whose keys have a prefix, and reports whether to go on.
		scan := func(path string, prefix []byte, effects effect) bool {
			start := indexEntry{path: path, revision: base + 1}.key()
			for key, value := cursor.Seek(start); bytes.HasPrefix(key, prefix); key, value = cursor.Next() {
				entry := decodeIndexEntry(key, value)
				matches := entry.revision > base && entry.effect.has(effects)
				if matches && !yield(entry) {
					return false
				}
			}
			return true
		}

		prefix := indexPrefix(query.path)
		if query.below {
			prefix = subtreePrefix(nodeKey(query.path))
		}
		if !scan(query.path, prefix, query.effects) {
			return
		}
		// The root is left out, since it is never added or removed.
		for ancestor := parentOf(query.path); len(ancestor) > len("/"); ancestor = parentOf(ancestor) {
			if !scan(ancestor, indexPrefix(ancestor), addedOrRemoved) {
				return
			}
		}
	}
}

func parentOf(path string) string {
	parent, _ := resolver.Split(path)
	return parent
}
