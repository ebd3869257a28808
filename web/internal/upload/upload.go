// Package upload takes files from a request and imports them, for the console
// and the API alike.
//
// An [Upload] waits in a temporary file, so that a slow client costs no memory.
// An [Importer] reads one upload at a time, against the store as it then is.
// [Jobs] keeps each console user's upload between the preview and the decision,
// and does the work in the background.
package upload

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"mime/multipart"
	"net/http"
	"os"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/store/format"
)

// The most bytes in one upload.
const (
	adminLimit  = 256 << 20
	authorLimit = 16 << 20 // Authors import only lists.
)

// Limit returns the most bytes that a user may upload: 0 if they may import nothing.
func Limit(rights policy.Rights) int64 {
	switch {
	case rights.Admin():
		return adminLimit
	case len(rights.Grants()) > 0:
		return authorLimit
	default:
		return 0
	}
}

// An Upload is the files of one request, kept on disk as a multipart form.
// Close it after use.
type Upload struct {
	file     *os.File
	boundary string
	size     int64
}

// Receive takes a multipart form, or else the whole body as one file, which is
// called name if that is not empty. It refuses what it can without reading.
func Receive(w http.ResponseWriter, r *http.Request, rights policy.Rights, name string) (*Upload, error) {
	limit := Limit(rights)
	if limit == 0 {
		return nil, store.Errorf(store.Forbidden, "only admins and authors of pages can import files: ask an admin")
	}
	errTooLarge := store.Errorf(store.TooLarge, "the upload is larger than %d MiB: import it in parts", limit>>20)
	if r.ContentLength > limit {
		return nil, errTooLarge
	}
	maxFiles := authorFiles
	if rights.Admin() {
		maxFiles = adminFiles
	}
	u, err := writeToDisk(func(form *multipart.Writer) error {
		return copyBody(form, http.MaxBytesReader(w, r.Body, limit), r.Header.Get("Content-Type"), name, maxFiles)
	})
	if _, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return nil, errTooLarge
	}
	if _, ok := errors.AsType[*os.PathError](err); ok {
		return nil, fmt.Errorf("keeping an upload: %w", err)
	}
	if store.KindOf(err) == store.Internal { // The disk is fine, so the request is not.
		return nil, store.Errorf(store.Invalid, "the upload is malformed or broke off (%v): send it again", err)
	}
	return u, err
}

// writeToDisk returns an Upload of the parts that writeParts adds to a form.
func writeToDisk(writeParts func(*multipart.Writer) error) (_ *Upload, err error) {
	file, err := os.CreateTemp("", "waymark-upload-")
	if err != nil {
		return nil, err
	}
	// An open file with no name is not left behind even by a crash. Windows
	// refuses this, so there Close removes the file.
	_ = os.Remove(file.Name())

	buffered := bufio.NewWriter(file)
	form := multipart.NewWriter(buffered)
	u := &Upload{file: file, boundary: form.Boundary()}
	defer func() {
		if err != nil {
			u.Close()
		}
	}()
	if err := writeParts(form); err != nil {
		return nil, err
	}
	if err := cmp.Or(form.Close(), buffered.Flush()); err != nil {
		return nil, err
	}
	u.size, err = file.Seek(0, io.SeekCurrent)
	if err != nil {
		return nil, err
	}
	return u, nil
}

// Close gives the upload's disk space back. It may be called more than once.
func (u *Upload) Close() {
	_ = u.file.Close() // Nothing in it is wanted any more.
	_ = os.Remove(u.file.Name())
}

// source reads the upload's files into memory. It stops when ctx ends.
func (u *Upload) source(ctx context.Context) (format.Source, error) {
	content := contextReader{ctx, io.NewSectionReader(u.file, 0, u.size)}
	source, err := format.ReadForm(multipart.NewReader(content, u.boundary))
	if ctx.Err() != nil {
		return nil, ctx.Err() // ReadForm would call the form malformed.
	}
	return source, err
}

// A contextReader fails once its context has ended.
type contextReader struct {
	ctx    context.Context
	reader io.Reader
}

func (r contextReader) Read(p []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	return r.reader.Read(p)
}
