package format

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/store/format/internal/osgi"
)

// maxFileSize is the most bytes in one file. A million pages take about 60 MB.
const maxFileSize = 250 << 20

// contentRoot is the folder that stands for the repository root in a project.
const contentRoot = "jcr_root"

// A Source is what one import reads.
type Source []Input

// An Input is a file or a folder.
type Input struct {
	Name string // what notes and errors call it
	FS   fs.FS
	Path string // where it is in FS; the folders in it give run modes and repository paths
}

// Disk returns the files and folders at these paths.
func Disk(paths ...string) (Source, error) {
	source := make(Source, len(paths))
	for i, name := range paths {
		abs, err := filepath.Abs(name)
		if err != nil {
			return nil, invalid(name, err)
		}
		top := filepath.Dir(outermostTelling(abs))
		within, err := filepath.Rel(top, abs)
		if err != nil {
			return nil, invalid(name, err)
		}
		source[i] = Input{Name: filepath.ToSlash(name), FS: os.DirFS(top), Path: filepath.ToSlash(within)}
	}
	return source, nil
}

// outermostTelling returns the ancestor from which on a path has a meaning: a
// jcr_root, a run-mode folder, or else the path itself.
func outermostTelling(abs string) string {
	for dir := abs; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if filepath.Base(dir) == contentRoot {
			return dir
		}
	}
	if parent := filepath.Dir(abs); len(osgi.RunModes(filepath.Base(parent))) > 0 {
		return parent
	}
	return abs
}

// names lists the first few inputs.
func (s Source) names() string {
	const listed = 3
	var names []string
	for _, input := range s[:min(len(s), listed)] {
		names = append(names, input.Name)
	}
	if len(s) > listed {
		names = append(names, "…")
	}
	return strings.Join(names, ", ")
}

// An entry is a file or an empty folder of an input.
type entry struct {
	path   string // in the input's FS
	folder bool
	read   bool // Read looks at its bytes, and not just at its name
}

// entries lists what Read considers: the input itself if it is a file, or what
// the folder holds, less hidden folders and build output. Links in a folder are
// listed but not read, so that none leads out of it.
func (in Input) entries() ([]entry, error) {
	var entries []entry
	err := fs.WalkDir(in.FS, in.Path, func(file string, d fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return in.unreadable(file, err)
		case file == in.Path && d.IsDir():
			return nil
		case d.IsDir() && isClutter(file):
			return fs.SkipDir
		}
		if last := len(entries) - 1; last >= 0 && entries[last].path == path.Dir(file) {
			entries = entries[:last]
		}
		read := file == in.Path || d.Type().IsRegular() && kindOf(file) != otherFile
		entries = append(entries, entry{path: file, folder: d.IsDir(), read: read})
		return nil
	})
	return entries, err
}

// isFile tells from an input's entries whether it is a file.
func (in Input) isFile(entries []entry) bool { return len(entries) == 1 && entries[0].path == in.Path }

func isClutter(folder string) bool {
	name := path.Base(folder)
	_, isContent := cutContentRoot(folder)
	return strings.HasPrefix(name, ".") || !isContent && slices.Contains([]string{"target", "node_modules", "__MACOSX"}, name)
}

// cutContentRoot returns the part of a path below jcr_root, if it is in one.
func cutContentRoot(file string) (string, bool) {
	_, below, ok := strings.Cut("/"+file+"/", "/"+contentRoot+"/")
	return strings.TrimSuffix(below, "/"), ok
}

// below returns the part of a path below the input.
func (in Input) below(file string) string {
	if file == in.Path {
		return ""
	}
	return strings.TrimPrefix(file, in.Path+"/")
}

func (in Input) nameOf(file string) string { return path.Join(in.Name, in.below(file)) }

func (in Input) readFile(file string) ([]byte, error) {
	f, err := in.FS.Open(file)
	if err != nil {
		return nil, in.unreadable(file, err)
	}
	defer f.Close()
	// A pipe has no size to go by, so the reading is limited too.
	if info, err := f.Stat(); err == nil && info.Size() > maxFileSize {
		return nil, tooLarge(in.nameOf(file))
	}
	data, err := io.ReadAll(io.LimitReader(f, maxFileSize+1))
	if err != nil {
		return nil, in.unreadable(file, err)
	}
	if len(data) > maxFileSize {
		return nil, tooLarge(in.nameOf(file))
	}
	return data, nil
}

func tooLarge(name string) error {
	return store.Errorf(store.TooLarge, "%s is larger than %d MB: split it into several files", name, maxFileSize>>20)
}

func (in Input) unreadable(file string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return invalid(in.nameOf(file), err)
}
