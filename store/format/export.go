package format

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/store/format/internal/edge"
	"github.com/waymark/waymark/store/format/internal/osgi"
)

// An ExportFormat names a kind of file that [Export] writes.
type ExportFormat string

// The export formats.
const (
	ExportPackage       ExportFormat = "package"
	ExportVault         ExportFormat = "vault" // a zip, which is meant to be unpacked
	ExportRepoinit      ExportFormat = "repoinit"
	ExportOSGi          ExportFormat = "osgi"
	ExportOSGiVariables ExportFormat = "osgi-variables"
	ExportJSON          ExportFormat = "json"
	ExportCSV           ExportFormat = "csv"
	ExportXLSX          ExportFormat = "xlsx"
	ExportNginx         ExportFormat = "nginx"
	ExportRewriteMap    ExportFormat = "rewritemap"
	ExportVanityList    ExportFormat = "vanity-list"
)

// An ExportInfo describes a format to someone who has to choose one.
type ExportInfo struct {
	Name        ExportFormat
	Description string
	FileName    string
	MediaType   string
	Binary      bool
	TakesPath   bool // it can be limited to a subtree
}

// ExportFormats lists the formats.
func ExportFormats() []ExportInfo {
	const zipType, jsonType, textType = "application/zip", "application/json", "text/plain; charset=utf-8"
	return []ExportInfo{
		{
			Name: ExportPackage, Description: "The rules, as a content package to install. It leaves pages alone.",
			FileName: "waymark-map.zip", MediaType: zipType, Binary: true,
		},
		{
			Name: ExportVault, Description: "The rules, as FileVault files to commit to a project.",
			FileName: "waymark-map-files.zip", MediaType: zipType, Binary: true,
		},
		{
			Name: ExportRepoinit, Description: "A repoinit script that sets aliases and vanity paths on existing pages.",
			FileName: "waymark-repoinit.txt", MediaType: textType, TakesPath: true,
		},
		{
			Name: ExportOSGi, Description: "The environment's settings, as the resource resolver's OSGi configuration.",
			FileName: string(osgi.Resolver) + ".cfg.json", MediaType: jsonType,
		},
		{
			Name: ExportOSGiVariables, Description: "The environment's variables, as the interpolation provider's OSGi configuration.",
			FileName: string(osgi.Placeholders) + ".cfg.json", MediaType: jsonType,
		},
		{
			Name: ExportJSON, Description: "Pages, rules and environments, as Sling JSON.",
			FileName: "waymark.json", MediaType: jsonType, TakesPath: true,
		},
		{
			Name: ExportCSV, Description: "Redirects, aliases and vanity paths, as a list to edit and import again.",
			FileName: "waymark-list.csv", MediaType: "text/csv; charset=utf-8",
		},
		{
			Name: ExportXLSX, Description: "Redirects, aliases and vanity paths, as an Excel workbook to edit and import again.",
			FileName: "waymark-list.xlsx", MediaType: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", Binary: true,
		},
		{
			Name: ExportNginx, Description: "Redirects and vanity paths, as maps for nginx.",
			FileName: "waymark-nginx.conf", MediaType: textType,
		},
		{
			Name: ExportRewriteMap, Description: "Redirects and vanity paths, as a RewriteMap for Apache httpd.",
			FileName: "waymark-rewritemap.txt", MediaType: textType,
		},
		{
			Name: ExportVanityList, Description: "The vanity paths that work, as a list for the AEM dispatcher.",
			FileName: "waymark-vanity-list.txt", MediaType: textType,
		},
	}
}

// Info describes the format. If there is none of this name, the error is a
// *store.Error that lists those that there are.
func (f ExportFormat) Info() (ExportInfo, error) {
	var names []string
	for _, info := range ExportFormats() {
		if info.Name == f {
			return info, nil
		}
		names = append(names, string(info.Name))
	}
	return ExportInfo{}, store.Errorf(store.Invalid, "%.40q is not an export format: choose from %s", f, strings.Join(names, ", "))
}

// ExportOptions say what to export.
type ExportOptions struct {
	Format ExportFormat
	// Path limits the export to a subtree, if the format takes one.
	Path string
}

// Export writes one environment of a site. The same site gives the same bytes.
// The notes say what the file leaves out, and their File is the path of the node
// that they concern. A refusal is a *store.Error; after any error, discard what
// was written.
func Export(w io.Writer, r *resolver.Resolver, opts ExportOptions) ([]Note, error) {
	info, err := opts.Format.Info()
	if err != nil {
		return nil, err
	}
	root, err := exportRoot(r.Tree(), info, opts.Path)
	if err != nil {
		return nil, err
	}
	e := exporter{w: w, site: r}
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

func exportRoot(tree *resolver.Tree, info ExportInfo, path string) (string, error) {
	root := cmp.Or(strings.TrimSuffix(path, "/"), "/")
	if err := resolver.CheckPath(root); err != nil {
		return "", store.Errorf(store.Invalid, "nothing can be exported from there: %v", err)
	}
	if root != "/" && !info.TakesPath {
		return "", store.Errorf(store.Invalid, "the format %s cannot be limited to a path: leave the path out, or choose %s or %s", info.Name, ExportJSON, ExportRepoinit)
	}
	if tree.Node(root) == nil {
		return "", store.Errorf(store.NotFound, "there is no node at %s", root)
	}
	return root, nil
}

// An exporter writes one file, and gathers the notes on it.
type exporter struct {
	w     io.Writer
	site  *resolver.Resolver
	notes []Note
}

func (e *exporter) note(path string, severity Severity, format string, args ...any) {
	e.notes = append(e.notes, Note{File: path, Severity: severity, Message: fmt.Sprintf(format, args...)})
}

func (e *exporter) warn(path, message string) { e.note(path, Warning, "%s", message) }
