package provider

import (
	"fmt"
	"io/fs"
	"mime"
	"os"
	"path"
	"strings"
	"time"

	"github.com/waymark/waymark/resolver"
)

// Files provides each folder of a file system as an nt:folder, and each regular
// file as an nt:file. Names that begin with a dot, such as .git, are left out.
// The file system is asked each time, so changes show at once.
func Files(fsys fs.FS) resolver.Provider { return files{fsys} }

// Folder is Files for a folder on disk. Not even a symbolic link can lead out of
// it. The folder stays open for as long as the provider is in use.
func Folder(dir string) (resolver.Provider, error) {
	root, err := os.OpenRoot(dir)
	if err != nil {
		return nil, fmt.Errorf("the folder cannot be mounted: %w", err)
	}
	return Files(root.FS()), nil
}

// File returns where the bytes of a resource from Files are, for fs.ReadFile or
// http.ServeFileFS. It reports false for a folder and for any other resource.
func File(resource resolver.Resource) (fsys fs.FS, name string, ok bool) {
	origin, name := resource.Origin()
	f, ok := origin.(files)
	return f.fsys, name, ok && resource.Props.Text(resolver.PropPrimaryType) == "nt:file"
}

type files struct{ fsys fs.FS }

// hidden reports whether any segment of name begins with a dot.
func hidden(name string) bool { return name != "." && strings.Contains("/"+name, "/.") }

func (f files) Props(_ *resolver.Resolver, name string) (resolver.Props, bool) {
	info, err := fs.Stat(f.fsys, name)
	if err != nil || hidden(name) {
		return resolver.Props{}, false
	}
	if !info.IsDir() && !info.Mode().IsRegular() { // a device, a pipe or the like
		return resolver.Props{}, false
	}
	values := map[string]resolver.Value{resolver.PropPrimaryType: resolver.Text("nt:folder")}
	if !info.IsDir() {
		values[resolver.PropPrimaryType] = resolver.Text("nt:file")
		values["size"] = resolver.Long(info.Size())
		if kind := mime.TypeByExtension(path.Ext(name)); kind != "" {
			values["jcr:mimeType"] = resolver.Text(kind)
		}
	}
	if changed := info.ModTime(); !changed.IsZero() { // embedded files have none
		date := changed.Format(time.RFC3339)
		values["jcr:lastModified"] = resolver.Value{Type: resolver.TypeDate, Items: []string{date}}
	}
	return resolver.NewProps(values), true
}

func (f files) Children(r *resolver.Resolver, name string) (names []string) {
	if info, err := fs.Stat(f.fsys, name); err != nil || !info.IsDir() {
		return nil
	}
	entries, _ := fs.ReadDir(f.fsys, name) // what cannot be read is not there
	for _, entry := range entries {
		child := path.Join(name, entry.Name())
		if hidden(child) || !fs.ValidPath(child) {
			continue
		}
		if !entry.IsDir() && !entry.Type().IsRegular() {
			// A symbolic link may lead nowhere, or out of the folder.
			if _, ok := f.Props(r, child); !ok {
				continue
			}
		}
		names = append(names, entry.Name())
	}
	return names
}
