package format

import (
	"archive/zip"
	"bytes"
	"io"
	"io/fs"
	"mime"
	"mime/multipart"
	"net/textproto"
	"strconv"
	"strings"

	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/store/format/internal/archive"
)

// The limits on a form, besides its size.
const (
	maxFormParts  = 200_000
	maxNameLength = 4096
)

// The fields of a form. A file belongs to the folder before it if its name lies
// in that folder, and is else an input of its own. A file's name with a final
// slash stands for an empty folder.
const (
	fileField   = "file"
	folderField = "folder"
)

// linkType marks a part as a link, lest it be read as an empty file.
const linkType = "inode/symlink"

// WriteForm writes the whole form from which [ReadForm] makes a source that
// reads the same. Of the files that Read skips, only the names are sent.
func (s Source) WriteForm(form *multipart.Writer) error {
	for _, in := range s {
		entries, err := in.entries()
		if err == nil && !in.isFile(entries) {
			err = form.WriteField(folderField, in.Path)
		}
		for i := 0; err == nil && i < len(entries); i++ {
			err = in.writeEntry(form, entries[i])
		}
		if err != nil {
			return err
		}
	}
	return form.Close()
}

func (in Input) writeEntry(form *multipart.Writer, e entry) (err error) {
	var data []byte
	mediaType := "application/octet-stream"
	switch {
	case e.kind == emptyFolder:
		e.path += "/"
	case e.kind == link:
		mediaType = linkType
	case e.kind.isRead():
		if data, err = in.readFile(e.path); err != nil {
			return err
		}
	}
	part, err := form.CreatePart(textproto.MIMEHeader{
		"Content-Disposition": {multipart.FileContentDisposition(fileField, e.path)},
		"Content-Type":        {mediaType},
	})
	if err == nil {
		_, err = part.Write(data)
	}
	return err
}

// ReadForm reads an upload into memory, so the caller limits its size. An error
// of the form's reader is returned as it is; any other is a *store.Error.
func ReadForm(form *multipart.Reader) (Source, error) {
	var buffer bytes.Buffer
	u := upload{archive: zip.NewWriter(&buffer)}
	for range maxFormParts + 1 {
		part, err := form.NextPart()
		if err == io.EOF { //nolint:errorlint // A wrapped EOF means that the form was cut short.
			return u.finish(&buffer)
		}
		if err == nil {
			err = u.add(part)
		}
		if err != nil {
			return nil, err
		}
	}
	return nil, store.Errorf(store.TooLarge, "an upload holds at most %d files: import them in parts", maxFormParts)
}

// An upload gathers files in an archive without compression, which is the
// standard library's file system in memory. Each input has a folder in it,
// named by its index, so two inputs may have one name.
type upload struct {
	archive *zip.Writer
	inputs  Source
}

func (u *upload) add(part *multipart.Part) error {
	name, err := partName(part)
	if err != nil {
		return err
	}
	name = strings.ReplaceAll(name, `\`, "/") // as the archive would
	bare, isFolder := strings.CutSuffix(name, "/")
	if !fs.ValidPath(bare) || bare == "." || len(bare) > maxNameLength {
		return store.Errorf(store.Invalid, "%.80q cannot name an upload: give a relative path, such as map.json", bare)
	}
	if n := len(u.inputs); n == 0 || part.FormName() == folderField || !u.inputs[n-1].holds(bare) {
		u.inputs = append(u.inputs, Input{Name: bare, Path: bare})
	}
	header := &zip.FileHeader{Name: strconv.Itoa(len(u.inputs)-1) + "/" + name, Method: zip.Store}
	if part.Header.Get("Content-Type") == linkType {
		header.SetMode(fs.ModeSymlink)
	}
	file, err := u.archive.CreateHeader(header)
	if err == nil && !isFolder {
		_, err = io.Copy(file, part)
	}
	return err
}

// partName returns a part's whole path, with a final slash for a folder.
func partName(part *multipart.Part) (string, error) {
	switch part.FormName() {
	case folderField:
		name, err := io.ReadAll(io.LimitReader(part, maxNameLength+1))
		return strings.TrimSuffix(string(name), "/") + "/", err
	case fileField:
		// FileName would drop the folders, and with them the run modes.
		_, params, err := mime.ParseMediaType(part.Header.Get("Content-Disposition"))
		return params["filename"], err
	}
	return "", store.Errorf(store.Invalid, "%.40q is not a field of an upload: use %q and %q", part.FormName(), fileField, folderField)
}

func (u *upload) finish(buffer *bytes.Buffer) (Source, error) {
	if len(u.inputs) == 0 {
		return nil, store.Errorf(store.Invalid, "the upload holds no file")
	}
	if err := u.archive.Close(); err != nil {
		return nil, err
	}
	files, err := new(archive.Budget).Open(buffer.Bytes(), 0)
	if err != nil {
		return nil, fileError("the upload", err)
	}
	for i := 0; err == nil && i < len(u.inputs); i++ {
		u.inputs[i].FS, err = fs.Sub(files, strconv.Itoa(i))
	}
	return u.inputs, err
}
