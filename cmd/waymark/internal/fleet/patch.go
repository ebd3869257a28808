package fleet

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"crypto/rand"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/waymark/waymark/resolver"
)

// A version names one state of the tree for good. A revision's number alone
// would not: a console that is restored from a backup gives it out again.
type version struct {
	Epoch    string `json:"epoch"` // new at each start of the console
	Revision uint64 `json:"revision"`
}

// newEpoch returns a unique name that sorts by time.
func newEpoch() string { return fmt.Sprintf("%016x%s", time.Now().UnixNano(), rand.Text()[:8]) }

// A state is a tree with its version.
type state struct {
	version
	tree *resolver.Tree
}

// A patch turns one tree into another, and a snapshot is the patch from the empty
// tree. Both are compressed with gzip, whose checksum detects damage. Inside are:
//
//	signature, epoch, revision        the version that results
//	path, nodeRemoved                 for each subtree that is removed
//	path, nodePlaced, rank, props     for each node that is added or changed
//
// Numbers are varints, and each text follows its length.
const signature = "waymark patch 1\n"

// The kinds of record.
const (
	nodeRemoved byte = iota
	nodePlaced
)

var errTooLarge = errors.New("the patch is too large")

func emptyTree() *resolver.Tree { return new(resolver.Tree) }

// encodePatch gives up with errTooLarge once the patch has more than limit bytes.
func encodePatch(from *resolver.Tree, to state, limit int) ([]byte, error) {
	var patch bytes.Buffer
	compressor, err := gzip.NewWriterLevel(&patch, gzip.BestSpeed)
	if err != nil {
		return nil, err
	}
	out := bufio.NewWriter(compressor) // It keeps its first error for Flush.
	header := appendText([]byte(signature), to.Epoch)
	header = binary.AppendUvarint(header, to.Revision)
	_, _ = out.Write(header)
	var props []byte
	var removed string // the last removed node, whose descendants need no records
	for d := range resolver.Diff(from, to.tree) {
		if patch.Len() > limit {
			return nil, errTooLarge
		}
		if removed != "" && resolver.Within(d.Path, removed) {
			continue
		}
		record := appendText(out.AvailableBuffer(), d.Path)
		if d.After == nil {
			record = append(record, nodeRemoved)
			removed = d.Path
		} else {
			if props, err = d.After.Props().AppendBinary(props[:0]); err != nil {
				return nil, err
			}
			record = append(record, nodePlaced)
			record = binary.AppendVarint(record, d.After.Rank())
			record = appendText(record, props)
		}
		_, _ = out.Write(record)
	}
	if err := errors.Join(out.Flush(), compressor.Close()); err != nil {
		return nil, err
	}
	if patch.Len() > limit {
		return nil, errTooLarge
	}
	return patch.Bytes(), nil
}

func appendText[T string | []byte](dst []byte, text T) []byte {
	return append(binary.AppendUvarint(dst, uint64(len(text))), text...)
}

// applyPatch returns what the patch makes of a tree, which stays as it is.
func applyPatch(tree *resolver.Tree, patch []byte) (state, error) {
	decompressor, err := gzip.NewReader(bytes.NewReader(patch))
	if err != nil {
		return state{}, fmt.Errorf("not a snapshot or patch: %w", err)
	}
	in := patchReader{Reader: bufio.NewReader(decompressor)}
	reached, err := in.header()
	editor := tree.Edit()
	for err == nil {
		if _, end := in.Peek(1); errors.Is(end, io.EOF) {
			return state{reached, editor.Commit()}, nil
		}
		err = in.applyRecord(editor)
	}
	return state{}, fmt.Errorf("unreadable snapshot or patch: %w", err)
}

type patchReader struct {
	*bufio.Reader
	buffer bytes.Buffer
}

func (r *patchReader) header() (v version, err error) {
	line, err := r.ReadSlice('\n')
	if err != nil {
		return v, err
	}
	if string(line) != signature {
		return v, errors.New("it has an unknown format: run the same release as the console")
	}
	epoch, err := r.text()
	if err != nil {
		return v, err
	}
	v.Epoch = string(epoch)
	v.Revision, err = binary.ReadUvarint(r)
	return v, err
}

// text reads a text, which is valid until the next call. The buffer grows only as bytes
// arrive, so a damaged length cannot reserve much memory.
func (r *patchReader) text() ([]byte, error) {
	length, err := binary.ReadUvarint(r)
	if err != nil {
		return nil, err
	}
	if length > math.MaxInt32 {
		return nil, fmt.Errorf("a text claims %d bytes", length)
	}
	r.buffer.Reset()
	_, err = io.CopyN(&r.buffer, r.Reader, int64(length))
	return r.buffer.Bytes(), err
}

func (r *patchReader) applyRecord(editor *resolver.Editor) error {
	text, err := r.text()
	if err != nil {
		return err
	}
	path := string(text)
	kind, err := r.ReadByte()
	if err != nil {
		return err
	}
	if kind == nodeRemoved {
		return editor.Delete(path)
	}
	if kind != nodePlaced {
		return fmt.Errorf("the record of %q has the unknown kind %d", path, kind)
	}
	rank, err := binary.ReadVarint(r)
	if err != nil {
		return err
	}
	if text, err = r.text(); err != nil {
		return err
	}
	var props resolver.Props
	if err := props.UnmarshalBinary(text); err != nil {
		return err
	}
	return editor.Place(path, rank, props)
}
