package format

import (
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/store/format/internal/contentpackage"
	"github.com/waymark/waymark/store/format/internal/repoinit"
	"github.com/waymark/waymark/store/format/internal/slingjson"
)

func (e *exporter) writePackage() error {
	location := e.site.MapRoot()
	p, err := contentpackage.Plan(e.site.Tree(), location, e.warn)
	if err != nil {
		return store.Errorf(store.Invalid, "no package can be made for the environment %s: %v", e.site.Name(), err)
	}
	for path, node := range e.site.Tree().Walk(location) {
		if props := node.Props(); props.Has(resolver.PropPlugin) {
			e.note(path, Warning, "Sling does not run this rule, which needs Waymark's %.40q plugin.", props.Text(resolver.PropPlugin))
		}
	}
	e.note(location, Info, "Installing this replaces the server's rules at %s. Aliases and vanity paths are in the format %s.",
		strings.Join(p.Roots(), ", "), ExportRepoinit)
	return p.Write(e.w)
}

func (e *exporter) writeRepoinit(root string) error {
	pages, err := repoinit.Write(e.w, e.site.Tree().Walk(root), e.warn)
	if pages == 0 {
		e.note(root, Info, "The script sets nothing.")
	}
	return err
}

func (e *exporter) writeJSON(root string) error {
	if root != "/" {
		e.note(root, Info, "The file does not hold this path: give it again when you import the file.")
	}
	return slingjson.Write(e.w, root, e.site.Tree().Node(root), e.warn)
}
