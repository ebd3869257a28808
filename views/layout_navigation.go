package views

import (
	"slices"

	"github.com/waymark/waymark/resolver"
)

// A section is one entry of the sidebar. It owns the addresses below its path.
type section struct{ label, path string }

// navigation returns the sections that the user may open.
func navigation(f Frame) []section {
	all := []section{
		{"Try a URL", "/"},
		{"Hosts and rules", "/hosts"},
		{"Pages", "/pages"},
		{"Short URLs", "/short-urls"},
		{"Problems", "/problems"},
		{"Server", serverPath},
		{"Checks", "/checks"},
		{"Traffic", "/traffic"},
		{"History", "/history"},
		{importExportTitle, "/transfer"},
		{"People", "/people"},
		{"Settings", "/settings"},
	}
	return slices.DeleteFunc(all, func(s section) bool {
		return (s.path == "/people" && !f.Admin) || (s.path == serverPath && !f.Server.Connected)
	})
}

// current reports whether the page being drawn belongs to the section.
func (s section) current(f Frame) bool {
	if s.path == "/" {
		return f.Here.Path == "/" || f.Here.Path == "/compare"
	}
	return resolver.Within(f.Here.Path, s.path)
}
