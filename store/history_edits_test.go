package store

import (
	"bytes"
	"errors"
	"testing"

	"github.com/waymark/waymark/resolver"
)

func FuzzEditsComeBack(f *testing.F) {
	edits, err := diffEdits(build(f, set("/a", "x", "1"), set("/b")), build(f, Set{Path: "/a", Props: sampleProps()}, set("/c/d")))
	must(f, err)
	f.Add(appendEdits(nil, edits))
	f.Fuzz(func(t *testing.T, plain []byte) {
		refused := func(err error) bool {
			if err != nil && !errors.Is(err, errDamaged) {
				t.Fatalf("%v is not reported as damage", err)
			}
			return err != nil
		}
		edits, err := splitEdits(1, plain)
		if refused(err) {
			return
		}
		written := appendEdits(nil, edits)
		again, err := splitEdits(1, written)
		must(t, err)
		equal(t, "edits come back", len(again) == len(edits) && bytes.Equal(appendEdits(nil, again), written), true)
		for _, e := range edits {
			state, err := decodeNode(e.key, e.after)
			if refused(err) {
				continue
			}
			editor := new(resolver.Tree).Edit()
			must(t, editor.Place("/a", state.Rank, resolver.Props{}.Merge(state.Props)))
			value, err := encodeNode(editor.Node("/a"))
			must(t, err)
			decoded, err := decodeNode(e.key, value)
			must(t, err)
			equal(t, "node", decoded, state)
		}
	})
}

func FuzzKeysComeBack(f *testing.F) {
	f.Add("/", "/a", uint64(1))
	f.Add("/a", "/a-b/c", uint64(1<<40))
	f.Fuzz(func(t *testing.T, top, path string, revision uint64) {
		if resolver.CheckPath(top) != nil || resolver.CheckPath(path) != nil {
			return
		}
		want := indexEntry{path: path, revision: revision, effect: edited}
		equal(t, "path", nodePath(nodeKey(path)), path)
		equal(t, "entry comes back", decodeIndexEntry(want.key(), []byte{byte(edited)}) == want, true)
		equal(t, "in the subtree's run of keys", bytes.HasPrefix(want.key(), subtreePrefix(nodeKey(top))), resolver.Within(path, top))
		equal(t, "among the node's own entries", bytes.HasPrefix(want.key(), indexPrefix(top)), path == top)
	})
}
