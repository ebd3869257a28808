package format

import (
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/store/format/internal/contentpackage"
	"github.com/waymark/waymark/store/format/internal/repoinit"
	"github.com/waymark/waymark/store/format/internal/slingjson"
)

// writePackage writes the map tree as a FileVault package.
func (e *exporter) writePackage() error {
	location := e.engine.MapRoot()
	p, err := contentpackage.Plan(e.engine.Tree(), location, e.warn)
	if err != nil {
		return store.Errorf(store.Invalid, "no package can be made for the environment %s: %v", e.engine.Name(), err)
	}
	for path, node := range e.engine.Tree().Walk(location) {
		if props := node.Props(); props.Has(resolver.PropPlugin) {
			e.addNote(path, Warning, "Sling does not run this rule, which needs Waymark's %.40q plugin.",
				props.Text(resolver.PropPlugin))
		}
	}
	e.addNote(location, Info, "Installing this replaces the server's rules at %s. Aliases and vanity paths are in the format %s.",
		strings.Join(p.Roots(), ", "), ExportRepoinit)
	return p.Write(e.w)
}

// writeRepoinit writes a script that sets the aliases and vanity paths below root.
func (e *exporter) writeRepoinit(root string) error {
	pages, err := repoinit.Write(e.w, e.engine.Tree().Walk(root), e.warn)
	if pages == 0 {
		e.addNote(root, Info, "The script sets nothing.")
	}
	return err
}

// writeJSON writes the subtree at root as Sling JSON.
func (e *exporter) writeJSON(root string) error {
	if root != "/" {
		e.addNote(root, Info, "The file does not hold this path: give it again when you import the file.")
	}
	return slingjson.Write(e.w, root, e.engine.Tree().Node(root), e.warn)
}
