package format

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/store/format/internal/edge"
)

// ExportOptions say what to export.
type ExportOptions struct {
	Format ExportFormat
	// Path limits the export to a subtree, if the format takes one.
	Path string
}

// Export writes one environment to w, in the format that opts names. The same
// content gives the same bytes. The notes say what the file leaves out, and their
// File is the path of the node that they concern. If the options or the content
// do not allow the export, the error is a *store.Error. After any error, discard
// what was written.
func Export(w io.Writer, r *resolver.Resolver, opts ExportOptions) ([]Note, error) {
	info, err := opts.Format.Info()
	if err != nil {
		return nil, err
	}
	root, err := exportRoot(r.Tree(), info, opts.Path)
	if err != nil {
		return nil, err
	}
	e := exporter{w: w, engine: r}
	switch opts.Format {
	case ExportPackage, ExportVault:
		err = e.writePackage()
	case ExportRepoinit:
		err = e.writeRepoinit(root)
	case ExportOSGi:
		err = e.writeSettings()
	case ExportOSGiVariables:
		err = e.writeVariables()
	case ExportJSON:
		err = e.writeJSON(root)
	case ExportNginx:
		err = e.writeEdge(edge.WriteNginx)
	case ExportRewriteMap:
		err = e.writeEdge(edge.WriteRewriteMap)
	case ExportVanityList:
		err = e.writeEdge(edge.WriteVanityList)
	case ExportCSV, ExportXLSX:
		return exportList(w, r, opts.Format)
	}
	return e.notes, err
}

// exportRoot checks [ExportOptions.Path], and returns the root of what is exported.
func exportRoot(tree *resolver.Tree, info ExportInfo, path string) (string, error) {
	root := cmp.Or(strings.TrimSuffix(path, "/"), "/")
	if err := resolver.CheckPath(root); err != nil {
		return "", store.Errorf(store.Invalid, "nothing can be exported from there: %v", err)
	}
	if root != "/" && !info.TakesPath {
		return "", store.Errorf(store.Invalid, "the format %s cannot be limited to a path: leave the path out, or choose %s or %s",
			info.Name, ExportJSON, ExportRepoinit)
	}
	if tree.Node(root) == nil {
		return "", store.Errorf(store.NotFound, "there is no node at %s", root)
	}
	return root, nil
}

// An exporter writes one file, and gathers the notes on it.
type exporter struct {
	w      io.Writer
	engine *resolver.Resolver // of the environment that is exported
	notes  []Note
}

func (e *exporter) addNote(path string, severity Severity, format string, args ...any) {
	e.notes = append(e.notes, Note{File: path, Severity: severity, Message: fmt.Sprintf(format, args...)})
}

func (e *exporter) inform(path, message string) { e.addNote(path, Info, "%s", message) }

func (e *exporter) warn(path, message string) { e.addNote(path, Warning, "%s", message) }
