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
	Rank  int64 // orders it among its siblings
	Props resolver.Props
}

// nodeKey returns a node's key: its path with NUL for each slash. NUL sorts before
// all else, so a subtree is one run of keys, with its top first.
func nodeKey(path string) []byte { return replaceByte([]byte(path), '/', 0) }

// nodePath undoes nodeKey.
func nodePath(key []byte) string {
	var scratch [256]byte // Most paths fit, and their copy then stays on the stack.
	path := append(scratch[:0], key...)
	return string(replaceByte(path, 0, '/'))
}

// replaceByte changes text in place, and returns it.
func replaceByte(text []byte, from, to byte) []byte {
	for i, c := range text {
		if c == from {
			text[i] = to
		}
	}
	return text
}

// addRootEdit returns the edit that adds the root, which a store has from revision 0 on.
func addRootEdit() edit { return edit{key: nodeKey("/"), after: binary.AppendVarint(nil, 0)} }

// subtreePrefix returns what the keys of all nodes below a node begin with.
func subtreePrefix(key []byte) []byte {
	if len(key) == 1 { // The root's key is one NUL already.
		return []byte{0}
	}
	return append(bytes.Clone(key), 0)
}

// encodeNode returns a node's stored value: its rank, and then its properties. The
// value is empty only for an absent node.
func encodeNode(node *resolver.Node) ([]byte, error) {
	if node == nil {
		return nil, nil
	}
	return node.Props().AppendBinary(binary.AppendVarint(nil, node.Rank()))
}

// splitNode returns the two parts of a stored value, without decoding the properties.
func splitNode(value []byte) (rank int64, props []byte, ok bool) {
	rank, n := binary.Varint(value)
	if n <= 0 {
		return 0, value, false
	}
	return rank, value[n:], true
}

func decodeNode(key, value []byte) (NodeState, error) {
	rank, props, ok := splitNode(value)
	state := NodeState{Rank: rank}
	if !ok || state.Props.UnmarshalBinary(props) != nil {
		return NodeState{}, damagedErrorf("the node %.200q cannot be read", nodePath(key))
	}
	return state, nil
}

// checksum returns the checksum of one node, or 0 for an absent one. bbolt has none
// for its data pages, so the store keeps the sum of these over all nodes. A change can
// update that sum without reading the nodes that it leaves alone.
func checksum(key, value []byte) uint64 {
	if len(value) == 0 {
		return 0
	}
	table := crc32.MakeTable(crc32.Castagnoli)
	return uint64(crc32.Update(crc32.Checksum(key, table), table, value))
}

// A storedTree names the bucket of a tree's nodes, and the one that holds their checksum.
type storedTree struct{ nodes, meta bucket }

var (
	ownTree    = storedTree{nodesBucket, metaBucket}
	serverTree = storedTree{serverNodesBucket, serverBucket}
)

func (t storedTree) storedChecksum(tx *bbolt.Tx) uint64 {
	return decodeNumber(t.meta.in(tx).Get([]byte(metaChecksum)))
}

func (t storedTree) load(tx *bbolt.Tx) (*resolver.Tree, error) {
	editor := new(resolver.Tree).Edit()
	var sum uint64
	err := t.nodes.in(tx).ForEach(func(key, value []byte) error {
		sum += checksum(key, value)
		state, err := decodeNode(key, value)
		if err != nil {
			return err
		}
		if err := editor.Place(nodePath(key), state.Rank, state.Props); err != nil {
			return damagedErrorf("%v", err)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if sum != t.storedChecksum(tx) {
		return nil, damagedErrorf("its nodes do not match their checksum")
	}
	return editor.Commit(), nil
}

// bulkFillPercent is how full to leave pages that are written in order, in
// place of bbolt's half.
const bulkFillPercent = 0.9

// write applies edits to the stored nodes and to their checksum.
func (t storedTree) write(tx *bbolt.Tx, edits []edit) error {
	nodes := t.nodes.in(tx)
	if len(edits) > chunkLength {
		nodes.FillPercent = bulkFillPercent
	}
	sum := t.storedChecksum(tx)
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
	return t.meta.in(tx).Put([]byte(metaChecksum), encodeNumber(sum))
}
