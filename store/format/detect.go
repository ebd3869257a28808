package format

import (
	"context"
	"fmt"
	"io/fs"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/store/format/internal/archive"
	"github.com/waymark/waymark/store/format/internal/osgi"
	"github.com/waymark/waymark/store/format/internal/slingjson"
	"github.com/waymark/waymark/store/format/internal/vault"
	"github.com/waymark/waymark/store/format/internal/xmlscan"
)

// topNodes are the usual children of a repository's root.
var topNodes = []string{"content", "etc", "conf", "apps", "libs"}

// A reader gathers what the files of one source hold.
type reader struct {
	journal
	ctx      context.Context
	opts     Options
	contents []*content
	configs  []osgi.Config
	notes    []Note

	archives archive.Budget
	depth    int // how many zips are open
	xml      vault.Budget
}

func (r *reader) warnAt(at place, format string, args ...any) {
	r.notes = append(r.notes, Note{File: at.file, Line: at.line, Severity: Warning, Message: fmt.Sprintf(format, args...)})
}

func (r *reader) readFile(in Input, file string) ([]byte, error) {
	r.reportProgress(in.displayName(file), 0)
	if err := r.ctx.Err(); err != nil {
		return nil, err
	}
	return in.readFile(file)
}

func (r *reader) readInput(in Input) error {
	entries, err := in.entries()
	if err != nil {
		return err
	}
	if in.isFile(entries) {
		return r.readLoneFile(in)
	}
	return r.readFolder(in, entries)
}

// readLoneFile goes by the name for configuration and lists, and else by what
// the file begins with.
func (r *reader) readLoneFile(in Input) error {
	name := strings.ToLower(path.Base(in.Path))
	switch _, isConfig := osgi.Identify(in.Path); {
	case isConfig:
		return r.readConfig(in, in.Path)
	case strings.HasSuffix(name, osgi.Extension) || path.Ext(name) == ".config" || path.Ext(name) == ".cfg":
		r.addNote(in.Name, Warning, "Skipped, since it is named for neither %s nor %s.", osgi.Resolver, osgi.Placeholders)
		return nil
	case isListFile(in.Path):
		return r.readList(in, in.Path)
	}
	data, err := r.readFile(in, in.Path)
	if err != nil {
		return err
	}
	switch head, extension := headOf(data), path.Ext(name); {
	case archive.Is(data):
		return r.readLoneZip(in, data)
	case strings.HasPrefix(head, "<"):
		return r.readLoneDocument(in, data)
	case isJSONName(name) || jsonStart.MatchString(head):
		return r.readLoneJSON(in, data)
	case extension == ".zip" || extension == ".xml":
		return store.Errorf(store.Invalid, "%s is empty or damaged: it does not begin as a %s file does", in.Name, extension)
	case extension == "" && strings.Contains(head, "/"): // A pipe has none, and any list holds a path.
		return r.readListData(in.Name, in.Path, data)
	}
	return store.Errorf(store.Invalid, "%s is not a kind of file that can be imported: %s", in.Name, knownFormats)
}

// jsonStart matches the beginning of JSON, however lenient: perhaps a charset,
// and then a brace, a comment or a key.
var jsonStart = regexp.MustCompile(`^(#[\w-]+\s+)?(\{|\[\s*[{"\]]|/\*[\s*]|/\*.*\*/|//\s|(//.*\s+)+\{|["'][^"'\n]*["']\s*:)`)

// headOf returns the first text of a file. Without its byte-order mark and its
// zero bytes, wide text reads as narrow.
func headOf(data []byte) string {
	narrow := strings.ReplaceAll(string(data[:min(len(data), 4096)]), "\x00", "")
	return strings.TrimLeft(strings.ToValidUTF8(narrow, ""), " \t\r\n\uFEFF")
}

// openZip returns a zip as a folder.
func (r *reader) openZip(name string, data []byte) (Input, []entry, error) {
	files, err := r.archives.Open(data, r.depth)
	if err != nil {
		return Input{}, nil, fileError(name, err)
	}
	in := Input{Name: name, FS: files, Path: "."}
	entries, err := in.entries()
	return in, entries, err
}

func (r *reader) readZipped(in Input, entries []entry) error {
	r.depth++
	defer func() { r.depth-- }()
	return r.readFolder(in, entries)
}

func (r *reader) readLoneZip(lone Input, data []byte) error {
	in, entries, err := r.openZip(lone.Name, data)
	if err != nil {
		return err
	}
	if _, err := fs.Stat(in.FS, "xl/workbook.xml"); err == nil {
		return r.readListData(lone.Name, lone.Path, data)
	}
	if top, ok := r.zippedFolder(lone, entries); ok {
		in.Name, in.Path = path.Join(in.Name, top), top
	}
	return r.readZipped(in, entries)
}

// zippedFolder returns the folder that a zip was made of, which is no node. It
// holds all the entries, and has the zip's name or a root's children.
func (r *reader) zippedFolder(zip Input, entries []entry) (top string, ok bool) {
	if len(entries) == 0 {
		return "", false
	}
	atRoot := func(name string) bool { return slices.Contains(topNodes, name) || isScheme(name) }
	isLoose := r.opts.At == "" && !isProject(entries) // nothing else says where the nodes go
	top, _, _ = strings.Cut(entries[0].path, "/")
	ok = top == strings.TrimSuffix(path.Base(zip.Path), path.Ext(zip.Path))
	for _, e := range entries {
		below, within := strings.CutPrefix(e.path, top+"/")
		if !within {
			return "", false
		}
		child, _, _ := strings.Cut(below, "/")
		ok = ok || isLoose && atRoot(jsonEnding.ReplaceAllString(child, ""))
	}
	return top, ok && !atRoot(top)
}

// readNestedZip reads a zip in a folder, if it is a package or holds zips.
func (r *reader) readNestedZip(outer Input, file string) (isPackage bool, err error) {
	data, err := r.readFile(outer, file)
	if err != nil {
		return false, err
	}
	in, entries, err := r.openZip(outer.displayName(file), data)
	if err != nil {
		return false, err
	}
	if !isProject(entries) {
		entries = slices.DeleteFunc(entries, func(e entry) bool { return e.kind != zipFile })
	}
	return len(entries) > 0, r.readZipped(in, entries)
}

func (r *reader) readLoneDocument(in Input, data []byte) error {
	if file, err := xmlscan.Decode(data); err == nil && !strings.Contains(file.Text, "jcr:") && !vault.IsDocument(file) {
		return store.Errorf(store.Invalid, "%s is XML or HTML, but not FileVault's DocView, whose top element is jcr:root: %s", in.Name, knownFormats)
	}
	c, at := &content{name: in.Name, movable: true}, "/"
	if _, below, isContent := cutContentRoot(in.Path); isContent && r.opts.At == "" {
		var err error
		if at, err = vault.DocumentNode(below); err != nil {
			return fileError(in.Name, err)
		}
		c.movable = false
	}
	nodes, err := r.readDocument(in.Name, data, at)
	if err != nil {
		return err
	}
	c.addDocument(in.Name, nodes)
	r.contents = append(r.contents, c)
	return nil
}

// readDocument returns the nodes of a DocView file, of which there is at least one.
func (r *reader) readDocument(name string, data []byte, at string) ([]vault.Node, error) {
	file, err := xmlscan.Decode(data)
	if err != nil {
		return nil, fileError(name, err)
	}
	nodes, err := r.xml.ReadDocument(file, at)
	if err != nil {
		return nil, fileError(name, err)
	}
	r.addWarnings(name, file.Warnings)
	return nodes, nil
}

// jsonEnding matches the extension of a JSON file, with a dump's selectors.
var jsonEnding = regexp.MustCompile(`(?i)(\.tidy)?(\.infinity|\.-1)?(\.tidy)?\.(ordered-)?json$`)

func (r *reader) readLoneJSON(in Input, data []byte) error {
	document, err := slingjson.Read(data)
	if err != nil {
		return fileError(in.Name, err)
	}
	r.addWarnings(in.Name, document.Warnings)
	for name := range document.Root.Props().All() {
		if osgi.Resolver.Owns(name) {
			r.addNote(in.Name, Warning, "This is read as content, though it holds settings. To apply them, name it %s%s.", osgi.Resolver, osgi.Extension)
			break
		}
	}
	c := &content{name: in.Name, movable: true}
	c.addJSON(in.Name, r.dumpPath(in, document.Root), document)
	r.contents = append(r.contents, c)
	return nil
}

// dumpPath returns the node that a lone JSON file stands for. That is the root,
// except for a dump such as content.infinity.json, which is named for its node.
func (r *reader) dumpPath(in Input, root *resolver.Node) string {
	name, _, isDump := strings.Cut(path.Base(in.Path), ".infinity.")
	name = strings.TrimSuffix(name, ".tidy")
	has := func(child string) bool { return root.Child(child) != nil }
	switch {
	case !isDump || r.opts.At != "" || has("http") || has("https") || has(name) && slices.Contains(topNodes, name):
	case slices.Contains(topNodes, name):
		r.addNote(in.Name, Info, "This is a dump of /%s, and goes there.", name)
		return "/" + name
	case !slices.ContainsFunc(topNodes, has):
		r.addNote(in.Name, Warning, "A dump does not say where it comes from, so this one is taken for the repository root. Give its path, such as --at /content/%s.", name)
	}
	return "/"
}
