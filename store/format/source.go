package format

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/store/format/internal/osgi"
	"github.com/waymark/waymark/store/format/internal/vault"
)

// maxFileSize is the most bytes in one file. A million pages take about 60 MB.
const maxFileSize = 250 << 20

// maxXMLSize is lower, since XML takes more memory to read.
const maxXMLSize = 50 << 20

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
			return nil, fileError(name, err)
		}
		top := filepath.Dir(outermostTelling(abs))
		within, err := filepath.Rel(top, abs)
		if err != nil {
			return nil, fileError(name, err)
		}
		source[i] = Input{Name: filepath.ToSlash(name), FS: os.DirFS(top), Path: filepath.ToSlash(within)}
	}
	return source, nil
}

// outermostTelling returns the ancestor from which on a path has a meaning: a
// jcr_root, a run-mode folder, a PID spelt as folders, or else the path itself.
func outermostTelling(abs string) string {
	for dir := abs; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if filepath.Base(dir) == vault.ContentRoot {
			return dir
		}
	}
	top := abs
	if config, ok := osgi.Identify(filepath.ToSlash(abs)); ok {
		for range config.PIDFolders {
			top = filepath.Dir(top)
		}
	}
	if parent := filepath.Dir(top); len(osgi.RunModes(filepath.Base(parent))) > 0 {
		return parent
	}
	return top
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

// below returns the part of a path below the input.
func (in Input) below(file string) string {
	if file == in.Path {
		return ""
	}
	return strings.TrimPrefix(file, in.Path+"/")
}

// displayName returns what notes and errors call a file.
func (in Input) displayName(file string) string {
	if in.isBeside(file) {
		_, below, _ := cutContentRoot(in.Path)
		up := strings.Count(path.Join(vault.ContentRoot, below), "/") + 1
		return path.Join(in.Name, strings.Repeat("../", up), "META-INF/vault", path.Base(file))
	}
	return path.Join(in.Name, in.below(file))
}

func (in Input) readFile(file string) ([]byte, error) {
	f, err := in.FS.Open(file)
	if err != nil {
		return nil, in.unreadable(file, err)
	}
	defer f.Close()
	limit := maxFileSize
	if strings.EqualFold(path.Ext(file), ".xml") {
		limit = maxXMLSize
	}
	var data bytes.Buffer
	if info, err := f.Stat(); err == nil {
		if info.Size() > int64(limit) {
			return nil, tooLarge(in.displayName(file), limit)
		}
		data.Grow(int(info.Size()) + bytes.MinRead)
	}
	// A pipe has no size to go by, so the reading is limited too.
	if _, err := data.ReadFrom(io.LimitReader(f, int64(limit)+1)); err != nil {
		return nil, in.unreadable(file, err)
	}
	if data.Len() > limit {
		return nil, tooLarge(in.displayName(file), limit)
	}
	return data.Bytes(), nil
}

func tooLarge(name string, limit int) error {
	return store.Errorf(store.TooLarge, "%s is larger than %d MB: split it into several files", name, limit>>20)
}

func (in Input) unreadable(file string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fileError(in.displayName(file), err)
}
