package upload

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"mime"
	"mime/multipart"
	"net/textproto"
	"strings"

	"github.com/waymark/waymark/store"
)

// The most files in one upload. They are counted while copying, since each is kept
// with a header that may be far longer than the one sent.
const (
	adminFiles  = 200_000 // as many as format.ReadForm takes
	authorFiles = 100
)

// The fields of a form.
const (
	fileField   = "file"   // a file, for format.ReadForm
	folderField = "folder" // the name of the folder whose files follow, for format.ReadForm
	treeField   = "tree"   // a browser fills it with every file below a chosen folder
)

// copyBody copies a request's body into a form for format.ReadForm. A body that
// is not itself a form becomes one file, called name.
func copyBody(to *multipart.Writer, body io.Reader, contentType, name string, maxFiles int) error {
	mediaType, params, _ := mime.ParseMediaType(contentType) // A file is known by its content, whatever this says.
	if mediaType == "multipart/form-data" {
		if name != "" {
			return store.Errorf(store.Invalid, `the files of a form have names of their own: leave out the parameter "name"`)
		}
		return copyForm(to, multipart.NewReader(body, params["boundary"]), maxFiles)
	}
	content := bufio.NewReader(body)
	_, err := content.Peek(1)
	if errors.Is(err, io.EOF) {
		return store.Errorf(store.Invalid, "the upload holds no file")
	}
	if err != nil {
		return err
	}
	return copyFile(to, fileField, cmp.Or(name, "upload"), "", content)
}

// copyForm turns a browser's form into one for format.ReadForm. It leaves out a
// file input in which nothing was chosen, and names each folder before its files.
func copyForm(to *multipart.Writer, from *multipart.Reader, maxFiles int) error {
	var folder string // the last that was named
	copied := 0
	for parts := 0; ; parts++ {
		part, err := from.NextPart()
		ended := err == io.EOF // A wrapped EOF means that the form was cut short.
		switch {
		case ended && copied == 0:
			return store.Errorf(store.Invalid, "the upload holds no file: choose one")
		case ended:
			return nil
		case err != nil:
			return err
		case parts == maxFiles:
			return store.Errorf(store.TooLarge, "an upload holds at most %d files: import them in parts", maxFiles)
		}

		// Part.FileName would drop the folders from the name.
		_, params, _ := mime.ParseMediaType(part.Header.Get("Content-Disposition"))
		name, isFile := params["filename"]
		if isFile && name == "" {
			continue
		}
		field := part.FormName()
		if field == treeField {
			field = fileField
			if top, _, inFolder := strings.Cut(name, "/"); inFolder && top != folder {
				folder = top
				if err := to.WriteField(folderField, folder); err != nil {
					return err
				}
			}
		}
		if err := copyFile(to, field, name, part.Header.Get("Content-Type"), part); err != nil {
			return err
		}
		copied++
	}
}

// copyFile adds a file to a form. It keeps the content type, which tells a
// symbolic link from an empty file.
func copyFile(to *multipart.Writer, field, name, contentType string, content io.Reader) error {
	disposition := mime.FormatMediaType("form-data", map[string]string{"name": field, "filename": name})
	header := textproto.MIMEHeader{"Content-Disposition": {disposition}, "Content-Type": {contentType}}
	part, err := to.CreatePart(header)
	if err != nil {
		return err
	}
	_, err = io.Copy(part, content)
	return err
}
