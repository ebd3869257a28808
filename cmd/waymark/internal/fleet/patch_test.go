package fleet

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/waymark/waymark/resolver"
)

// editAtRandom skips the edits that the tree refuses.
func editAtRandom(random *rand.Rand, tree *resolver.Tree) *resolver.Tree {
	names := []string{"a", "b", "jcr:content", "größe"}
	path := func() string {
		path := "/"
		for range random.IntN(4) {
			path = resolver.Join(path, names[random.IntN(len(names))])
		}
		return path
	}
	editor := tree.Edit()
	for range 6 {
		switch random.IntN(6) {
		case 0:
			_ = editor.Delete(path())
		case 1:
			_ = editor.Move(path(), path())
		case 2:
			_ = editor.Order(path(), []string{names[random.IntN(2)], names[2+random.IntN(2)]})
		default:
			_ = editor.Put(path(), textProps("sling:alias", fmt.Sprint(random.IntN(5))))
		}
	}
	return editor.Commit()
}

func TestPatchesReproduceAnyEdit(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	original, replica := emptyTree(), emptyTree()
	for revision := range uint64(300) {
		next := state{version{"epoch", revision}, editAtRandom(random, original)}
		patch, err := encodePatch(original, next, math.MaxInt)
		check(t, err)
		got, err := applyPatch(replica, patch)
		check(t, err)
		if got.version != next.version {
			t.Fatalf("reached %v, want %v", got.version, next.version)
		}
		wantSameTree(t, got.tree, next.tree)
		original, replica = next.tree, got.tree
	}
}

func TestDamageNeverGivesAnotherTree(t *testing.T) {
	want := state{version{"epoch", 7}, editAtRandom(rand.New(rand.NewPCG(3, 4)), emptyTree())}
	snapshot, err := encodePatch(emptyTree(), want, math.MaxInt)
	check(t, err)
	for i := range snapshot {
		if _, err := applyPatch(emptyTree(), snapshot[:i]); err == nil {
			t.Errorf("the first %d of %d bytes pass for a snapshot", i, len(snapshot))
		}
		flipped := slices.Clone(snapshot)
		flipped[i] ^= 0x10
		if got, err := applyPatch(emptyTree(), flipped); err == nil {
			wantSameTree(t, got.tree, want.tree)
		}
	}
}

// FuzzPatch works inside the gzip, whose checksum would turn nearly every input away.
func FuzzPatch(f *testing.F) {
	random := rand.New(rand.NewPCG(5, 6))
	base := editAtRandom(random, emptyTree())
	for revision := range uint64(8) {
		patch, err := encodePatch(base, state{version{"epoch", revision}, editAtRandom(random, base)}, math.MaxInt)
		check(f, err)
		unpacker, err := gzip.NewReader(bytes.NewReader(patch))
		check(f, err)
		records, err := io.ReadAll(unpacker)
		check(f, err)
		f.Add(records)
	}
	f.Fuzz(func(t *testing.T, records []byte) {
		var patch bytes.Buffer
		packer, err := gzip.NewWriterLevel(&patch, gzip.NoCompression)
		check(t, err)
		_, err = packer.Write(records)
		check(t, err)
		check(t, packer.Close())
		got, err := applyPatch(base, patch.Bytes())
		if err != nil {
			return
		}
		// Whatever a gateway accepts, it compiles, saves and loads again.
		resolver.NewSnapshot(got.tree)
		snapshot, err := encodePatch(emptyTree(), got, math.MaxInt)
		check(t, err)
		loaded, err := applyPatch(emptyTree(), snapshot)
		check(t, err)
		if loaded.version != got.version {
			t.Errorf("saved %v, loaded %v", got.version, loaded.version)
		}
		wantSameTree(t, loaded.tree, got.tree)
	})
}
