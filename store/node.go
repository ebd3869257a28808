package store

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"

	"go.etcd.io/bbolt"

	"github.com/waymark/waymark/resolver"
)

// A NodeState is what is stored of a node, apart from its path.
type NodeState struct {
	Rank  int64
	Props resolver.Props
}

// nodeKey writes a path with NUL for each slash. NUL sorts before all else, so
// a subtree is one run of keys, with its top first.
func nodeKey(path string) []byte { return swap([]byte(path), '/', 0) }

func nodePath(key []byte) string {
	var scratch [256]byte
	return string(swap(append(scratch[:0], key...), 0, '/'))
}

func swap(text []byte, from, to byte) []byte {
	for i, c := range text {
		if c == from {
			text[i] = to
		}
	}
	return text
}

// blankRoot adds the root, which a store has from revision 0 on.
func blankRoot() edit { return edit{key: nodeKey("/"), after: binary.AppendVarint(nil, 0)} }

// subtreePrefix is what the keys of all nodes below a node begin with.
func subtreePrefix(key []byte) []byte {
	if len(key) == 1 {
		return []byte{0}
	}
	return append(bytes.Clone(key), 0)
}

// encodeNode returns nil for an absent node, and never for another.
func encodeNode(node *resolver.Node) ([]byte, error) {
	if node == nil {
		return nil, nil
	}
	return node.Props().AppendBinary(binary.AppendVarint(nil, node.Rank()))
}

func splitNode(value []byte) (rank int64, props []byte, ok bool) {
	rank, n := binary.Varint(value)
	return rank, value[max(n, 0):], n > 0
}

func decodeNode(key, value []byte) (state NodeState, err error) {
	rank, props, ok := splitNode(value)
	if !ok || state.Props.UnmarshalBinary(props) != nil {
		return state, damaged("the node %.200q cannot be read", nodePath(key))
	}
	state.Rank = rank
	return state, nil
}

// checksum is a node's share in the sum over all nodes. bbolt has none for
// its data pages, and a sum can be kept up at the cost of each change.
func checksum(key, value []byte) uint64 {
	if len(value) == 0 {
		return 0
	}
	table := crc32.MakeTable(crc32.Castagnoli)
	return uint64(crc32.Update(crc32.Checksum(key, table), table, value))
}

func loadTree(tx *bbolt.Tx) (*resolver.Tree, error) {
	editor := new(resolver.Tree).Edit()
	var sum uint64
	err := nodesBucket.in(tx).ForEach(func(key, value []byte) error {
		sum += checksum(key, value)
		state, err := decodeNode(key, value)
		if err != nil {
			return err
		}
		if err := editor.Place(nodePath(key), state.Rank, state.Props); err != nil {
			return damaged("%v", err)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if sum != readMeta(tx, metaChecksum) {
		return nil, damaged("its nodes do not match their checksum")
	}
	return editor.Commit(), nil
}

// bulkFill is how full to leave pages that are written in order, in place of
// bbolt's half.
const bulkFill = 0.9

func writeNodes(tx *bbolt.Tx, edits []edit) error {
	nodes := nodesBucket.in(tx)
	if len(edits) > chunkLength {
		nodes.FillPercent = bulkFill
	}
	sum := readMeta(tx, metaChecksum)
	for _, e := range edits {
		sum += checksum(e.key, e.after) - checksum(e.key, e.before)
		var err error
		if len(e.after) == 0 {
			err = nodes.Delete(e.key)
		} else {
			err = nodes.Put(e.key, e.after)
		}
		if err != nil {
			return err
		}
	}
	return writeMeta(tx, metaChecksum, sum)
}
