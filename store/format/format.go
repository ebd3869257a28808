// Package format turns the files that Sling teams keep into changes to a store.
//
// A [Source] is a list of files and folders, on disk or uploaded. [Read] tells
// each file's format by its name, hands it to that format's sub-package, and
// lays the nodes that come back over one another in a scratch tree. The result
// is an [Import]: operations to commit as one change, and notes for the person
// who asked. Reading never touches a store, and [Import.Report] describes what
// a commit, or a dry run, made of it.
//
// The formats are FileVault's files and packages, Sling JSON, the resolver's OSGi
// configuration, and lists of redirects, aliases and vanity paths. Lists come
// last, since their rules have to go ahead of whatever else the site holds.
package format

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/store/format/internal/archive"
	"github.com/waymark/waymark/store/format/internal/table"
	"github.com/waymark/waymark/store/format/internal/text"
	"github.com/waymark/waymark/store/format/internal/vault"
)

// Options say where content goes, and what becomes of what is there.
type Options struct {
	// At is the node that a lone file or a folder describes. Without it, that
	// is the repository root, or the map root if the children are http or
	// https. What lies under a jcr_root folder has its own path.
	At string
	// MapRoot is where lists and lone map trees go. Without it, that is the map
	// location of Site once the source has configured it, or with no Site the
	// one location that the source configures.
	MapRoot string
	// Site is the environment that is imported into. Nil is an empty store.
	Site *resolver.Resolver
	// Replace removes what the source lacks, below each root that it imports.
	Replace bool
	// Columns gives each column of a list its role, from the left. Without it,
	// the roles are found from the header or from the values.
	Columns []Role
	// Host is the host of a list's sources that name none, such as
	// "www.example.com" or "https://www.example.com". Without it, they are for
	// every host.
	Host string
	// Progress, unless it is nil, is called often while Read runs, and on its
	// goroutine.
	Progress func(Progress)
	// Context, unless it is nil, stops the reading when it is done. The error is
	// then the context's own.
	Context context.Context
}

// Progress says how far the reading of a source has come.
type Progress struct {
	File  string `json:"file"`  // the one in hand
	Files int    `json:"files"` // begun so far
	Rows  int    `json:"rows"`  // of lists, read so far
}

// An Import is what a source holds.
type Import struct {
	Message string // for the revision
	Ops     []store.Op
	Notes   []Note
	Columns []ListColumns // one for each list, or sheet of a workbook

	places map[string]place
}

// A Severity says how much a note matters.
type Severity string

// The severities. What is worse than a warning is an error, and stops the import.
const (
	Info    Severity = "info"
	Warning Severity = "warning"
)

// A Note is a sentence about a file that was read or passed over.
type Note struct {
	File     string   `json:"file"`
	Line     int      `json:"line,omitempty"` // 0 for the whole file
	Severity Severity `json:"severity"`
	Message  string   `json:"message"`
}

// String returns the note as a compiler would print it.
func (n Note) String() string {
	place := n.File
	if n.Line > 0 {
		place += ":" + strconv.Itoa(n.Line)
	}
	return fmt.Sprintf("%s: %s: %s", place, n.Severity, n.Message)
}

// Read reads a whole source, or nothing: the error is a *store.Error that
// names the file, and the line if there is one. Later inputs win over earlier.
func Read(source Source, opts Options) (*Import, error) {
	r, err := readInputs(source, opts)
	if err != nil {
		return nil, err
	}
	return r.finish(source)
}

func readInputs(source Source, opts Options) (*reader, error) {
	if opts.At != "" {
		if err := resolver.CheckPath(opts.At); err != nil {
			return nil, store.Errorf(store.Invalid, "nothing can be imported there: %v", err)
		}
	}
	r := &reader{ctx: opts.Context, opts: opts}
	if r.ctx == nil {
		r.ctx = context.Background()
	}
	for _, input := range source {
		if err := r.readInput(input); err != nil {
			return nil, cmp.Or(r.ctx.Err(), err)
		}
	}
	if len(r.contents) == 0 && len(r.configs) == 0 && len(r.lists) == 0 {
		return nil, store.Errorf(store.Invalid, "found nothing to import in %s: %s. Build output such as a target folder is passed over, so give a package in it by itself", source.names(), knownFormats)
	}
	return r, nil
}

// finish turns what was read into operations. Only now is Options.Site needed.
func (r *reader) finish(source Source) (*Import, error) {
	environments := r.environments()
	mapRoot := r.mapRoot(environments)
	ops, err := r.contentOps(mapRoot)
	if err != nil {
		return nil, err
	}
	for _, environment := range environments {
		ops = append(ops, environment)
	}
	imp := &Import{Message: "Import " + source.names(), Ops: ops}
	if len(r.lists) > 0 {
		if err := r.addLists(imp, mapRoot); err != nil {
			return nil, cmp.Or(r.ctx.Err(), err)
		}
	}
	if err := r.ctx.Err(); err != nil {
		return nil, err
	}
	imp.Notes, imp.places = r.notes, r.places
	return imp, nil
}

const knownFormats = "Waymark reads projects with a jcr_root folder, package zips, DocView XML, Sling JSON, the resource resolver's OSGi configuration, and lists (CSV, TSV, XLSX, RewriteMap)"

// A journal is what a reader records, besides the nodes and the notes.
type journal struct {
	places   map[string]place // by the node's path in the repository
	progress Progress
	lists    []listFile
}

// A place is a line of a file, or with line 0 the whole file.
type place struct {
	file string
	line int
}

// setPosition records which file and line describe the node at a repository path.
// The nodes below it are reported with the same file, unless they have their own.
func (j *journal) setPosition(path, file string, line int) {
	if j.places == nil {
		j.places = map[string]place{}
	}
	j.places[path] = place{file, line}
}

// reportProgress reports that a file is in hand, and that more of its rows are read.
func (r *reader) reportProgress(file string, rows int) {
	if file != r.progress.File {
		r.progress.File = file
		r.progress.Files++
	}
	r.progress.Rows += rows
	if r.opts.Progress != nil {
		r.opts.Progress(r.progress)
	}
}

func (r *reader) addNote(file string, severity Severity, format string, args ...any) {
	r.notes = append(r.notes, Note{File: file, Severity: severity, Message: fmt.Sprintf(format, args...)})
}

func (r *reader) addWarnings(file string, warnings []text.Warning) {
	for _, w := range warnings {
		r.notes = append(r.notes, Note{File: file, Line: w.Line, Severity: Warning, Message: w.Message})
	}
}

// fileError refuses a file, as too large if err says that it is past a limit.
func fileError(file string, err error) error {
	kind := store.Invalid
	if errors.Is(err, archive.ErrTooLarge) || errors.Is(err, table.ErrTooLarge) || errors.Is(err, vault.ErrTooLarge) {
		kind = store.TooLarge
	}
	return store.Errorf(kind, "%s: %v", file, err)
}
