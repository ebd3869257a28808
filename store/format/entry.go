package format

import (
	"io"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/waymark/waymark/store/format/internal/archive"
	"github.com/waymark/waymark/store/format/internal/osgi"
	"github.com/waymark/waymark/store/format/internal/vault"
)

// An entry is a file or an empty folder of an input.
type entry struct {
	path string // in the input's FS
	kind entryKind
}

type entryKind int

const (
	emptyFolder entryKind = iota
	link                  // or anything else that is no regular file; never followed
	strayFile             // in a project, but no part of what it installs
	plainFile
	// Of the kinds from here on, Read looks at the bytes and not just the name.
	loneFile // the input itself
	jsonFile
	xmlFile
	zipFile
	tableFile
	configFile
	vaultFile // a package's filter or settings
)

func (k entryKind) isRead() bool { return k >= loneFile }

// entries lists what Read considers: the input itself if it is a file, or what
// the folder holds, less hidden files and build output.
func (in Input) entries() ([]entry, error) {
	var entries []entry
	err := fs.WalkDir(in.FS, in.Path, func(file string, d fs.DirEntry, err error) error {
		e := entry{file, plainFile}
		switch {
		case err != nil:
			return in.unreadable(file, err)
		case file == in.Path && d.IsDir():
			return nil
		case file == in.Path:
			e.kind = loneFile
		case d.IsDir() && in.isClutter(file):
			if !strings.HasPrefix(d.Name(), ".") { // A folder of build output is not an empty node.
				entries = withoutParent(entries, file)
			}
			return fs.SkipDir
		case d.IsDir():
			e.kind = emptyFolder
		case strings.HasPrefix(d.Name(), ".") && d.Name() != vault.FolderFile:
			return nil
		case !d.Type().IsRegular():
			e.kind = link
		}
		entries = append(withoutParent(entries, file), e)
		return nil
	})
	if err != nil || in.isFile(entries) {
		return entries, err
	}
	project := isProject(entries)
	for i, e := range entries {
		if e.kind == plainFile {
			entries[i].kind = in.kindOf(e.path, project)
		}
	}
	return append(entries, in.filesBeside()...), nil
}

// withoutParent drops the last entry if it is the folder of a file, and so not empty.
func withoutParent(entries []entry, file string) []entry {
	if last := len(entries) - 1; last >= 0 && entries[last].path == path.Dir(file) {
		return entries[:last]
	}
	return entries
}

// isFile tells from an input's entries whether it is a file.
func (in Input) isFile(entries []entry) bool { return len(entries) == 1 && entries[0].path == in.Path }

func isProject(entries []entry) bool {
	return slices.ContainsFunc(entries, func(e entry) bool {
		_, _, ok := cutContentRoot(e.path)
		return ok
	})
}

// cutContentRoot splits a path round its jcr_root, if it has one. What comes
// before is empty or ends in a slash.
func cutContentRoot(file string) (before, below string, ok bool) {
	before, below, ok = strings.Cut("/"+file+"/", "/"+vault.ContentRoot+"/")
	return (before + "/")[1:], strings.TrimSuffix(below, "/"), ok
}

func (in Input) isClutter(folder string) bool {
	name := path.Base(folder)
	if _, _, isContent := cutContentRoot(folder); isContent && !strings.Contains("/"+folder, "/__MACOSX/") {
		// Other hidden folders, such as .well-known, are nodes.
		return slices.Contains([]string{".git", ".svn", ".idea", ".vlt"}, name) || strings.HasPrefix(name, ".vlt-")
	}
	if name == "build" {
		return in.isRegular(folder+".gradle") || in.isRegular(folder+".gradle.kts")
	}
	return strings.HasPrefix(name, ".") || slices.Contains([]string{"target", "node_modules", "__MACOSX"}, name)
}

// isFixture reports whether a file of a project belongs to its tests.
func (in Input) isFixture(file string) bool {
	before, _, _ := cutContentRoot(file)
	return strings.Contains("/"+in.below(before), "/src/test/")
}

// kindOf tells what a regular file in a folder is.
func (in Input) kindOf(file string, project bool) entryKind {
	_, below, isContent := cutContentRoot(file)
	config, isConfig := osgi.Identify(file)
	switch name := strings.ToLower(path.Base(file)); {
	case project && in.isFixture(file):
		return strayFile
	case isConfig && (!isContent || !config.IsNode()):
		return configFile
	case !isContent && isVaultFile(file):
		return vaultFile
	case project && !isContent:
		return strayFile
	case !project && isListFile(file):
		return tableFile
	case isJSONName(name):
		return jsonFile
	case strings.HasSuffix(name, ".xml"):
		return xmlFile
	case (!project || isPackagePlace(below)) && !strings.HasSuffix(name, ".jar") && (strings.HasSuffix(name, ".zip") || in.beginsAsZip(file)):
		return zipFile
	}
	return plainFile
}

func isJSONName(name string) bool {
	return strings.HasSuffix(name, ".ordered-json") || strings.HasSuffix(name, ".json") && !strings.HasSuffix(name, osgi.Extension)
}

func isVaultFile(file string) bool {
	return strings.HasSuffix("/"+file, "/"+vault.FilterFile) || strings.HasSuffix("/"+file, "/"+vault.SettingsFile)
}

// isPackagePlace reports whether a server installs a package that it finds here.
func isPackagePlace(below string) bool {
	return strings.HasPrefix(below, "etc/packages/") || strings.Contains(below, "/install/") || strings.Contains(below, "/install.")
}

func (in Input) beginsAsZip(file string) bool {
	f, err := in.FS.Open(file)
	if err != nil {
		return false
	}
	defer f.Close()
	head, _ := io.ReadAll(io.LimitReader(f, 4)) // what cannot be read is no zip
	return archive.Is(head)
}

// filesBeside returns the filter and settings of the package whose jcr_root the
// input is, or lies in.
func (in Input) filesBeside() (entries []entry) {
	before, _, isContent := cutContentRoot(in.Path)
	for _, file := range []string{vault.FilterFile, vault.SettingsFile} {
		if isContent && in.isRegular(before+file) {
			entries = append(entries, entry{before + file, vaultFile})
		}
	}
	return entries
}

// isBeside reports whether [Input.filesBeside] would take a file of this name.
func (in Input) isBeside(file string) bool {
	before, _, isContent := cutContentRoot(in.Path)
	return isContent && (file == before+vault.FilterFile || file == before+vault.SettingsFile)
}

// holds reports whether a file of this name is part of the input.
func (in Input) holds(file string) bool {
	return strings.HasPrefix(file, in.Path+"/") || in.isBeside(file)
}

// isRegular reports whether a file is there, with no link on the way to it.
func (in Input) isRegular(file string) bool {
	info, err := fs.Lstat(in.FS, file)
	ok := err == nil && info.Mode().IsRegular()
	for folder := path.Dir(file); ok && folder != "." && folder != in.Path; folder = path.Dir(folder) {
		info, err = fs.Lstat(in.FS, folder)
		ok = err == nil && info.IsDir()
	}
	return ok
}
