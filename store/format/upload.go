package format

import (
	"archive/zip"
	"bytes"
	"io"
	"io/fs"
	"strconv"
	"strings"

	"github.com/waymark/waymark/store"
)

// maxUploadEntries is the most files and folders in an upload.
const maxUploadEntries = 200_000

// An Upload gathers files in memory to make a Source of them. Names are
// relative and slash-separated. The caller limits how many bytes it is given.
// The zero value is empty.
type Upload struct {
	// An archive without compression is the standard library's file system in
	// memory. Each input has a folder in it, named by its index.
	buffer  bytes.Buffer
	archive *zip.Writer
	inputs  Source
	entries int
}

// AddFolder starts an input that is a folder.
func (u *Upload) AddFolder(name string) error {
	u.inputs = append(u.inputs, Input{Name: name, Path: name})
	_, err := u.create(name + "/")
	return err
}

// AddFile adds a file to the folder last started, if its name lies in that
// folder, and else as an input of its own. A final slash makes an empty folder.
func (u *Upload) AddFile(name string, content io.Reader) error {
	if n := len(u.inputs); n == 0 || !strings.HasPrefix(name, u.inputs[n-1].Path+"/") {
		u.inputs = append(u.inputs, Input{Name: name, Path: name})
	}
	w, err := u.create(name)
	if err != nil || strings.HasSuffix(name, "/") {
		return err
	}
	_, err = io.Copy(w, content)
	return err
}

func (u *Upload) create(name string) (io.Writer, error) {
	const maxNameLength = 4096
	if clean := strings.TrimSuffix(name, "/"); !fs.ValidPath(clean) || clean == "." || len(name) > maxNameLength {
		return nil, store.Errorf(store.Invalid, "%.80q cannot be the name of an upload: give a relative path, such as map.json", name)
	}
	if u.entries++; u.entries > maxUploadEntries {
		return nil, store.Errorf(store.TooLarge, "an upload holds at most %d files: import them in parts", maxUploadEntries)
	}
	if u.archive == nil {
		u.archive = zip.NewWriter(&u.buffer)
	}
	return u.archive.CreateHeader(&zip.FileHeader{Name: strconv.Itoa(len(u.inputs)-1) + "/" + name, Method: zip.Store})
}

// Source ends the upload and returns what it holds.
func (u *Upload) Source() (Source, error) {
	if u.archive == nil {
		return nil, store.Errorf(store.Invalid, "the upload holds no file")
	}
	if err := u.archive.Close(); err != nil {
		return nil, err
	}
	files, err := zip.NewReader(bytes.NewReader(u.buffer.Bytes()), int64(u.buffer.Len()))
	if err != nil {
		return nil, err
	}
	for i := range u.inputs {
		if u.inputs[i].FS, err = fs.Sub(files, strconv.Itoa(i)); err != nil {
			return nil, err
		}
	}
	return u.inputs, nil
}
