package store

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"io"
	"slices"

	"go.etcd.io/bbolt"

	"github.com/waymark/waymark/resolver"
)

// An edit is one node's part in a revision, as it is stored. Before or after
// is empty where the node is absent. Lists of edits are sorted by key.
type edit struct{ key, before, after []byte }

// chunkLength edits are compressed together, and stored under the revision's
// number and their last key. Finding one by position or by path therefore
// unpacks a single chunk.
const chunkLength = 256

func diffEdits(before, after *resolver.Tree) (edits []edit, err error) {
	for d := range resolver.Diff(before, after) {
		e := edit{key: nodeKey(d.Path)}
		if e.before, err = encodeNode(d.Before); err != nil {
			return nil, err
		}
		if e.after, err = encodeNode(d.After); err != nil {
			return nil, err
		}
		if len(edits) == cap(edits) {
			// Growing by a quarter, as append does, copies a large import five times.
			edits = slices.Grow(edits, len(edits))
		}
		edits = append(edits, e)
	}
	slices.SortFunc(edits, func(a, b edit) int { return bytes.Compare(a.key, b.key) })
	return edits, nil
}

func (e edit) effect() (did effect) {
	switch {
	case len(e.before) == 0:
		return added
	case len(e.after) == 0:
		return removed
	}
	oldRank, oldProps, _ := splitNode(e.before)
	newRank, newProps, _ := splitNode(e.after)
	if oldRank != newRank {
		did |= reordered
	}
	if !bytes.Equal(oldProps, newProps) {
		did |= edited
	}
	return did
}

func chunkKey(revision uint64, key []byte) []byte { return append(encodeNumber(revision), key...) }

func writeEdits(tx *bbolt.Tx, revision uint64, edits []edit) error {
	chunks := editsBucket.in(tx)
	chunks.FillPercent = bulkFill
	compressor, err := zlib.NewWriterLevel(nil, zlib.BestSpeed)
	if err != nil {
		return err
	}
	var plain []byte
	for chunk := range slices.Chunk(edits, chunkLength) {
		plain = appendEdits(plain[:0], chunk)
		var packed bytes.Buffer
		compressor.Reset(&packed)
		if _, err := compressor.Write(plain); err != nil {
			return err
		}
		if err := compressor.Close(); err != nil {
			return err
		}
		if err := chunks.Put(chunkKey(revision, chunk[len(chunk)-1].key), packed.Bytes()); err != nil {
			return err
		}
	}
	return nil
}

func appendEdits(plain []byte, edits []edit) []byte {
	for _, e := range edits {
		for _, field := range [][]byte{e.key, e.before, e.after} {
			plain = append(binary.AppendUvarint(plain, uint64(len(field))), field...)
		}
	}
	return plain
}

func decodeChunk(revision uint64, packed []byte) ([]edit, error) {
	var plain []byte
	reader, err := zlib.NewReader(bytes.NewReader(packed))
	if err == nil {
		plain, err = io.ReadAll(reader)
	}
	if err != nil {
		return nil, damaged("the edits of revision %d cannot be read: %v", revision, err)
	}
	return splitEdits(revision, plain)
}

// splitEdits undoes appendEdits.
func splitEdits(revision uint64, plain []byte) (edits []edit, err error) {
	for len(plain) > 0 {
		var e edit
		for _, field := range []*[]byte{&e.key, &e.before, &e.after} {
			length, n := binary.Uvarint(plain)
			if n <= 0 || length > uint64(len(plain[n:])) {
				return nil, damaged("the edits of revision %d are cut short", revision)
			}
			*field, plain = plain[n:][:length], plain[n:][length:]
		}
		edits = append(edits, e)
	}
	return edits, nil
}

// readEdits returns up to limit of a revision's edits, from offset on.
func readEdits(tx *bbolt.Tx, revision uint64, offset, limit int) (edits []edit, err error) {
	prefix := encodeNumber(revision)
	cursor := editsBucket.in(tx).Cursor()
	for key, packed := cursor.Seek(prefix); bytes.HasPrefix(key, prefix) && len(edits) < limit; key, packed = cursor.Next() {
		if offset >= chunkLength {
			offset -= chunkLength
			continue
		}
		chunk, err := decodeChunk(revision, packed)
		if err != nil {
			return nil, err
		}
		edits, offset = append(edits, chunk[min(offset, len(chunk)):]...), 0
	}
	return edits[:min(limit, len(edits))], nil
}

// searchEdits finds a key, or its place, in a sorted list of edits.
func searchEdits(edits []edit, key []byte) (int, bool) {
	return slices.BinarySearchFunc(edits, key, func(e edit, key []byte) int { return bytes.Compare(e.key, key) })
}

// chunkWith returns the only chunk of a revision that can hold this key, if any.
func chunkWith(tx *bbolt.Tx, revision uint64, key []byte) ([]edit, error) {
	found, packed := editsBucket.in(tx).Cursor().Seek(chunkKey(revision, key))
	if !bytes.HasPrefix(found, encodeNumber(revision)) {
		return nil, nil
	}
	return decodeChunk(revision, packed)
}

// hasEdit reports whether a revision holds an edit of the node with this key.
func hasEdit(tx *bbolt.Tx, revision uint64, key []byte) (bool, error) {
	chunk, err := chunkWith(tx, revision, key)
	_, found := searchEdits(chunk, key)
	return found, err
}

// countEditsBefore returns how many of a revision's edits sort before a key.
func countEditsBefore(tx *bbolt.Tx, revision uint64, key []byte) (int, error) {
	prefix, bound := encodeNumber(revision), chunkKey(revision, key)
	cursor := editsBucket.in(tx).Cursor()
	var last []byte
	skipped := 0
	for found, packed := cursor.Seek(prefix); bytes.HasPrefix(found, prefix); found, packed = cursor.Next() {
		if last != nil {
			skipped += chunkLength
		}
		if last = packed; bytes.Compare(found, bound) >= 0 {
			break
		}
	}
	chunk, err := decodeChunk(revision, last)
	i, _ := searchEdits(chunk, key)
	return skipped + i, err
}
