package format

import (
	"strings"

	"github.com/waymark/waymark/store"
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

// An ExportInfo describes an export format to someone who has to choose one.
type ExportInfo struct {
	Name        ExportFormat
	Description string
	FileName    string // a name to save it under
	MediaType   string
	Binary      bool // it is not text
	TakesPath   bool // it can be limited to a subtree
}

// ExportFormats describes each format that [Export] writes.
func ExportFormats() []ExportInfo {
	const (
		zipType  = "application/zip"
		jsonType = "application/json"
		textType = "text/plain; charset=utf-8"
	)
	return []ExportInfo{
		{
			Name:        ExportPackage,
			Description: "The rules, as a content package to install. It leaves pages alone.",
			FileName:    "waymark-map.zip",
			MediaType:   zipType,
			Binary:      true,
		},
		{
			Name:        ExportVault,
			Description: "The rules, as FileVault files to commit to a project.",
			FileName:    "waymark-map-files.zip",
			MediaType:   zipType,
			Binary:      true,
		},
		{
			Name:        ExportRepoinit,
			Description: "A repoinit script that sets aliases and vanity paths on existing pages.",
			FileName:    "waymark-repoinit.txt",
			MediaType:   textType,
			TakesPath:   true,
		},
		{
			Name:        ExportOSGi,
			Description: "The environment's settings, as the resource resolver's OSGi configuration.",
			FileName:    string(osgi.Resolver) + ".cfg.json",
			MediaType:   jsonType,
		},
		{
			Name:        ExportOSGiVariables,
			Description: "The environment's variables, as the interpolation provider's OSGi configuration.",
			FileName:    string(osgi.Placeholders) + ".cfg.json",
			MediaType:   jsonType,
		},
		{
			Name:        ExportJSON,
			Description: "Pages, rules and environments, as Sling JSON.",
			FileName:    "waymark.json",
			MediaType:   jsonType,
			TakesPath:   true,
		},
		{
			Name:        ExportCSV,
			Description: "Redirects, aliases and vanity paths, as a list to edit and import again.",
			FileName:    "waymark-list.csv",
			MediaType:   "text/csv; charset=utf-8",
		},
		{
			Name:        ExportXLSX,
			Description: "Redirects, aliases and vanity paths, as an Excel workbook to edit and import again.",
			FileName:    "waymark-list.xlsx",
			MediaType:   "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
			Binary:      true,
		},
		{
			Name:        ExportNginx,
			Description: "Redirects and vanity paths, as maps for nginx.",
			FileName:    "waymark-nginx.conf",
			MediaType:   textType,
		},
		{
			Name:        ExportRewriteMap,
			Description: "Redirects and vanity paths, as a RewriteMap for Apache httpd.",
			FileName:    "waymark-rewritemap.txt",
			MediaType:   textType,
		},
		{
			Name:        ExportVanityList,
			Description: "The vanity paths that work, as a list for the AEM dispatcher.",
			FileName:    "waymark-vanity-list.txt",
			MediaType:   textType,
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
	return ExportInfo{}, store.Errorf(store.Invalid, "%.40q is not an export format: choose from %s",
		f, strings.Join(names, ", "))
}
