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

// An edit is the stored form of a [NodeEdit]: what a revision did to one node.
// Lists of edits are sorted by key.
type edit struct {
	key           []byte // from nodeKey
	before, after []byte // from encodeNode, and so empty where the node is absent
}

// chunkLength is how many edits are compressed together. A chunk is stored under
// its revision's number and its last edit's key. Finding an edit, by position or
// by path, therefore unpacks a single chunk.
const chunkLength = 256

// diffEdits returns the edits that lead from one tree to another.
func diffEdits(before, after *resolver.Tree) ([]edit, error) {
	var edits []edit
	for d := range resolver.Diff(before, after) {
		oldValue, err := encodeNode(d.Before)
		if err != nil {
			return nil, err
		}
		newValue, err := encodeNode(d.After)
		if err != nil {
			return nil, err
		}
		if len(edits) == cap(edits) {
			// Growing by a quarter, as append does, copies a large import five times.
			edits = slices.Grow(edits, len(edits))
		}
		edits = append(edits, edit{key: nodeKey(d.Path), before: oldValue, after: newValue})
	}
	slices.SortFunc(edits, func(a, b edit) int { return bytes.Compare(a.key, b.key) })
	return edits, nil
}

func (e edit) effect() effect {
	if len(e.before) == 0 {
		return added
	}
	if len(e.after) == 0 {
		return removed
	}
	oldRank, oldProps, _ := splitNode(e.before)
	newRank, newProps, _ := splitNode(e.after)
	var effects effect
	if oldRank != newRank {
		effects |= reordered
	}
	if !bytes.Equal(oldProps, newProps) {
		effects |= edited
	}
	return effects
}

func (e edit) decode() (NodeEdit, error) {
	decoded := NodeEdit{Path: nodePath(e.key)}
	if len(e.before) > 0 {
		state, err := decodeNode(e.key, e.before)
		if err != nil {
			return NodeEdit{}, err
		}
		decoded.Before = &state
	}
	if len(e.after) > 0 {
		state, err := decodeNode(e.key, e.after)
		if err != nil {
			return NodeEdit{}, err
		}
		decoded.After = &state
	}
	return decoded, nil
}

func chunkKey(revision uint64, lastKey []byte) []byte {
	return append(encodeNumber(revision), lastKey...)
}

// writeEdits stores a revision's edits in compressed chunks.
func writeEdits(tx *bbolt.Tx, revision uint64, edits []edit) error {
	chunks := editsBucket.in(tx)
	chunks.FillPercent = bulkFillPercent
	compressor, err := zlib.NewWriterLevel(nil, zlib.BestSpeed)
	if err != nil {
		return err
	}
	var plain []byte
	for chunk := range slices.Chunk(edits, chunkLength) {
		plain = appendEdits(plain[:0], chunk)
		var packed bytes.Buffer // bbolt holds on to it until the commit, so each chunk needs its own.
		compressor.Reset(&packed)
		if _, err := compressor.Write(plain); err != nil {
			return err
		}
		if err := compressor.Close(); err != nil {
			return err
		}
		last := chunk[len(chunk)-1]
		if err := chunks.Put(chunkKey(revision, last.key), packed.Bytes()); err != nil {
			return err
		}
	}
	return nil
}

// appendEdits appends the three fields of each edit, each after its length.
func appendEdits(plain []byte, edits []edit) []byte {
	for _, e := range edits {
		for _, field := range [][]byte{e.key, e.before, e.after} {
			plain = binary.AppendUvarint(plain, uint64(len(field)))
			plain = append(plain, field...)
		}
	}
	return plain
}

// splitEdits undoes appendEdits. The revision is for its error.
func splitEdits(revision uint64, plain []byte) ([]edit, error) {
	var edits []edit
	for len(plain) > 0 {
		var e edit
		for _, field := range []*[]byte{&e.key, &e.before, &e.after} {
			length, n := binary.Uvarint(plain)
			if n <= 0 || length > uint64(len(plain)-n) {
				return nil, damagedErrorf("the edits of revision %d are cut short", revision)
			}
			plain = plain[n:]
			*field = plain[:length]
			plain = plain[length:]
		}
		edits = append(edits, e)
	}
	return edits, nil
}

func decodeChunk(revision uint64, packed []byte) ([]edit, error) {
	plain, err := decompress(packed)
	if err != nil {
		return nil, damagedErrorf("the edits of revision %d cannot be read: %v", revision, err)
	}
	return splitEdits(revision, plain)
}

func decompress(packed []byte) ([]byte, error) {
	reader, err := zlib.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil, err
	}
	return io.ReadAll(reader)
}

// readEdits returns up to limit of a revision's edits, from offset on.
func readEdits(tx *bbolt.Tx, revision uint64, offset, limit int) ([]edit, error) {
	var edits []edit
	prefix := encodeNumber(revision)
	cursor := editsBucket.in(tx).Cursor()
	for key, packed := cursor.Seek(prefix); bytes.HasPrefix(key, prefix); key, packed = cursor.Next() {
		if len(edits) >= limit {
			break
		}
		if offset >= chunkLength {
			offset -= chunkLength
			continue
		}
		chunk, err := decodeChunk(revision, packed)
		if err != nil {
			return nil, err
		}
		edits = append(edits, chunk[min(offset, len(chunk)):]...)
		offset = 0
	}
	return edits[:min(limit, len(edits))], nil
}

// searchEdits finds a key, or its place, in a sorted list of edits.
func searchEdits(edits []edit, key []byte) (int, bool) {
	return slices.BinarySearchFunc(edits, key, func(e edit, key []byte) int { return bytes.Compare(e.key, key) })
}

// readChunkFor returns the only chunk of a revision that can hold this key, if any.
func readChunkFor(tx *bbolt.Tx, revision uint64, key []byte) ([]edit, error) {
	found, packed := editsBucket.in(tx).Cursor().Seek(chunkKey(revision, key))
	if !bytes.HasPrefix(found, encodeNumber(revision)) {
		return nil, nil
	}
	return decodeChunk(revision, packed)
}

// hasEdit reports whether a revision holds an edit of the node with this key.
func hasEdit(tx *bbolt.Tx, revision uint64, key []byte) (bool, error) {
	chunk, err := readChunkFor(tx, revision, key)
	if err != nil {
		return false, err
	}
	_, found := searchEdits(chunk, key)
	return found, nil
}

// countEditsBefore returns how many of a revision's edits sort before a key.
func countEditsBefore(tx *bbolt.Tx, revision uint64, key []byte) (int, error) {
	// Go to the chunk that the key falls in, or else the last. All before it are full.
	prefix := encodeNumber(revision)
	bound := chunkKey(revision, key)
	cursor := editsBucket.in(tx).Cursor()
	var lastPacked []byte
	chunksSeen := 0
	for found, packed := cursor.Seek(prefix); bytes.HasPrefix(found, prefix); found, packed = cursor.Next() {
		lastPacked = packed
		chunksSeen++
		if bytes.Compare(found, bound) >= 0 {
			break
		}
	}
	chunk, err := decodeChunk(revision, lastPacked)
	if err != nil {
		return 0, err
	}
	inChunk, _ := searchEdits(chunk, key)
	return (chunksSeen-1)*chunkLength + inChunk, nil
}
