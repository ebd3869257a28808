package format

import (
	"errors"
	"path"
	"slices"
	"strings"

	"github.com/waymark/waymark/store/format/internal/apache"
	"github.com/waymark/waymark/store/format/internal/archive"
	"github.com/waymark/waymark/store/format/internal/jsonlist"
	"github.com/waymark/waymark/store/format/internal/netlify"
	"github.com/waymark/waymark/store/format/internal/nginx"
	"github.com/waymark/waymark/store/format/internal/redirect"
	"github.com/waymark/waymark/store/format/internal/rewrite"
	"github.com/waymark/waymark/store/format/internal/table"
	"github.com/waymark/waymark/store/format/internal/text"
)

// This file reads the redirects of other servers. Such a file is read only if it is
// an input of its own, since a checkout's copy is still in use where it is.

// maxServerFileSize is the most bytes in a file of another server's rules.
const maxServerFileSize = 20 << 20

// A serverReader returns the redirects in one kind of file.
type serverReader func(*text.File) (*rewrite.List, error)

func apacheReader(context apache.Context) serverReader {
	return func(file *text.File) (*rewrite.List, error) { return apache.Read(file, context) }
}

// serverReaderFor returns the reader for a file with this name in lower case, or
// nil if the file is not another server's.
func serverReaderFor(name string, data []byte) serverReader {
	extension := path.Ext(name)
	otherFormats := []string{".csv", ".tsv", ".tab", ".xlsx", ".xlsm", ".xls", ".xml", ".json", ".zip"}
	switch {
	case slices.Contains(otherFormats, extension):
		return nil
	case strings.Contains(name, "htaccess"):
		return apacheReader(apache.Directory)
	case strings.TrimSuffix(name, ".txt") == "_redirects":
		return netlify.Read
	case name == "netlify.toml":
		return netlify.ReadTOML
	}
	head := leadingText(data)
	if archive.IsZip(data) || strings.HasPrefix(head, "<?xml") || strings.HasPrefix(head, "{") {
		return nil
	}
	// A long configuration may have its first redirect far down.
	const sniffed = 256 << 10
	content := strings.ToValidUTF8(withoutZeroBytes(data[:min(len(data), sniffed)]), "")
	content = strings.NewReplacer("\r", "\n", "\uFEFF", "", "\u00A0", " ").Replace(content)
	isApacheName := slices.Contains([]string{".conf", ".rules", ".vhost"}, extension)
	isNginxName := strings.Contains(name, "nginx") && extension == ".conf"
	isApache := apache.Detect(content)
	switch {
	case isApache && !isApacheName:
		return apacheReader(apache.Unknown)
	case !isApache && (isNginxName || nginx.Detect(content)):
		return nginx.Read
	case isApacheName:
		return apacheReader(apache.Server)
	case netlify.DetectTOML(content):
		return netlify.ReadTOML
	case netlify.Detect(content) && (extension == "" || extension == ".txt"):
		return netlify.Read
	}
	return nil
}

func (r *reader) readServerFile(name string, data []byte, read serverReader) error {
	if len(data) > maxServerFileSize {
		return tooLarge(name, maxServerFileSize)
	}
	file, err := text.Decode(data, "")
	if err != nil {
		return fileError(name, err)
	}
	file.Text = strings.ReplaceAll(file.Text, "\u00A0", " ") // as in lines pasted from a web page
	list, err := read(file)
	if err != nil {
		return fileError(name, err)
	}
	r.addWarnings(name, file.Warnings)
	return r.addMigratedList(name, list, nil)
}

// readJSONList reads JSON that is a list of redirects. It reports false, and reads
// nothing, if the JSON is anything else.
func (r *reader) readJSONList(in Input, data []byte) (isList bool, err error) {
	file, isList := r.decodeJSONList(in.Path, data)
	if !isList {
		return false, nil
	}
	list, err := jsonlist.Read(r.ctx, file)
	if err != nil {
		return true, fileError(in.Name, err)
	}
	r.addWarnings(in.Name, file.Warnings)
	tables := slices.DeleteFunc(list.Tables, func(t table.Table) bool { return len(t.Rows) == 0 })
	return true, r.addMigratedList(in.Name, &list.List, tables)
}

// decodeJSONList returns the text of a JSON file, and whether it is a list.
func (r *reader) decodeJSONList(name string, data []byte) (file *text.File, isList bool) {
	// Most trees say so at once, which spares decoding a large one twice.
	head := strings.TrimLeft(leadingText(data), "{ \t\r\n")
	if strings.HasPrefix(head, `"jcr:`) {
		return nil, false
	}
	file, err := text.Decode(data, "")
	if err != nil { // The reader of trees reports it.
		return nil, false
	}
	isToolFile := slices.Contains([]string{"vercel.json", "firebase.json"}, strings.ToLower(path.Base(name)))
	hints := table.Hints{IsHeader: isHeader, IsAddress: redirect.IsAddress}
	return file, isToolFile || jsonlist.Detect(r.ctx, file, hints)
}

// addMigratedList keeps a file's rows and tables for addLists.
func (r *reader) addMigratedList(name string, list *rewrite.List, tables []table.Table) error {
	if len(list.Rows) == 0 && len(tables) == 0 {
		return fileError(name, errors.New("the file has no redirects"))
	}
	for i := range list.Rows {
		list.Rows[i].File = name
	}
	for _, note := range list.Notes {
		r.addNote(name, Info, "%s", note)
	}
	r.reportProgress(name, len(list.Rows))
	for _, t := range tables {
		r.reportProgress(name, len(t.Rows))
	}
	r.lists = append(r.lists, listFile{name: name, tables: tables, rows: list.Rows})
	return nil
}
