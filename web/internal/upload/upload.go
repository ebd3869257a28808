// Package upload takes files from a request and imports them, for the console
// and the API alike.
//
// An [Upload] waits in a temporary file, so that a slow client costs no
// memory. An [Importer] reads one upload at a time, against
// the store as it then is. A [Jobs] keeps each console user's upload between
// the preview and the decision, and does the work in the background.
package upload

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"os"
	"strings"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/store/format"
)

const (
	adminLimit  = 256 << 20
	authorLimit = 16 << 20 // lists only
	// maxFiles is what [format.ReadForm] takes. Each is kept with a heading that
	// may be far longer than the one that was sent.
	maxFiles = 200_000
)

// The fields that [format.ReadForm] reads, and the one that a browser fills
// with every file below a chosen folder.
const (
	fileField   = "file"
	folderField = "folder"
	treeField   = "tree"
)

// Limit returns the most bytes that a user may upload: 0 if they may import nothing.
func Limit(rights policy.Rights) int64 {
	switch {
	case rights.Admin():
		return adminLimit
	case len(rights.Grants()) > 0:
		return authorLimit
	}
	return 0
}

// An Upload is the files of one request, kept as a form. Close it after use.
type Upload struct {
	file     *os.File
	boundary string
	size     int64
}

// Receive takes a multipart form, or else the whole body as one file, which is
// called name if that is not empty. It refuses what it can without reading.
func Receive(w http.ResponseWriter, r *http.Request, rights policy.Rights, name string) (*Upload, error) {
	limit := Limit(rights)
	tooLarge := store.Errorf(store.TooLarge, "the upload is larger than %d MiB: import it in parts", limit>>20)
	switch {
	case limit == 0:
		return nil, store.Errorf(store.Forbidden, "only admins and authors of pages can import files: ask an admin")
	case r.ContentLength > limit:
		return nil, tooLarge
	}
	u, err := spool(func(form *multipart.Writer) error {
		return copyBody(form, http.MaxBytesReader(w, r.Body, limit), r.Header.Get("Content-Type"), name)
	})
	_, over := errors.AsType[*http.MaxBytesError](err)
	_, diskFailed := errors.AsType[*os.PathError](err)
	switch {
	case over:
		return nil, tooLarge
	case diskFailed:
		return nil, fmt.Errorf("keeping an upload: %w", err)
	case store.KindOf(err) == store.Internal:
		return nil, store.Errorf(store.Invalid, "the upload is malformed or broke off (%v): send it again", err)
	}
	return u, err
}

func spool(write func(*multipart.Writer) error) (*Upload, error) {
	file, err := os.CreateTemp("", "waymark-upload-")
	if err != nil {
		return nil, err
	}
	_ = os.Remove(file.Name()) // Where an open file can lose its name, not even a crash leaves it behind.
	buffered := bufio.NewWriter(file)
	form := multipart.NewWriter(buffered)
	u := &Upload{file: file, boundary: form.Boundary()}
	if err = write(form); err == nil {
		err = cmp.Or(form.Close(), buffered.Flush())
	}
	if err == nil {
		u.size, err = file.Seek(0, io.SeekCurrent)
	}
	if err != nil {
		u.Close()
		return nil, err
	}
	return u, nil
}

// Close gives the upload's disk space back.
func (u *Upload) Close() {
	_ = u.file.Close() // Nothing in it is wanted any more.
	_ = os.Remove(u.file.Name())
}

func (u *Upload) source() (format.Source, error) {
	return format.ReadForm(multipart.NewReader(io.NewSectionReader(u.file, 0, u.size), u.boundary))
}

func copyBody(to *multipart.Writer, body io.Reader, contentType, name string) error {
	kind, params, _ := mime.ParseMediaType(contentType) // A file is known by its content, whatever this says.
	if kind == "multipart/form-data" {
		if name != "" {
			return store.Errorf(store.Invalid, "the files of a form have names of their own: leave out the parameter \"name\"")
		}
		return copyForm(to, multipart.NewReader(body, params["boundary"]))
	}
	content := bufio.NewReader(body)
	head, err := content.Peek(1)
	if len(head) == 0 && errors.Is(err, io.EOF) {
		return store.Errorf(store.Invalid, "the upload holds no file")
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	return copyFile(to, fileField, cmp.Or(name, "upload"), "", content)
}

// copyForm turns a browser's form into one for [format.ReadForm]: it leaves out
// a chooser in which nothing was chosen, and announces each chosen folder.
func copyForm(to *multipart.Writer, from *multipart.Reader) error {
	var folder string
	for files := 0; ; {
		part, err := from.NextPart()
		switch ended := err == io.EOF; { // A wrapped EOF means that the form was cut short.
		case ended && files == 0:
			return store.Errorf(store.Invalid, "the upload holds no file: choose one")
		case ended:
			return nil
		case err != nil:
			return err
		case files == maxFiles:
			return store.Errorf(store.TooLarge, "an upload holds at most %d files: import them in parts", maxFiles)
		}
		_, params, _ := mime.ParseMediaType(part.Header.Get("Content-Disposition")) // FileName would drop the folders.
		field := part.FormName()
		name, isFile := params["filename"]
		if isFile && name == "" {
			continue
		}
		if top, _, inFolder := strings.Cut(name, "/"); field == treeField && inFolder && top != folder {
			folder = top
			if err := to.WriteField(folderField, folder); err != nil {
				return err
			}
		}
		if field == treeField {
			field = fileField
		}
		if err := copyFile(to, field, name, part.Header.Get("Content-Type"), part); err != nil {
			return err
		}
		files++
	}
}

// copyFile keeps the content type, which tells a link from an empty file.
func copyFile(to *multipart.Writer, field, name, contentType string, content io.Reader) error {
	disposition := mime.FormatMediaType("form-data", map[string]string{"name": field, "filename": name})
	part, err := to.CreatePart(map[string][]string{"Content-Disposition": {disposition}, "Content-Type": {contentType}})
	if err == nil {
		_, err = io.Copy(part, content)
	}
	return err
}
