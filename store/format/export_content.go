package format

import (
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/store/format/internal/contentpackage"
	"github.com/waymark/waymark/store/format/internal/repoinit"
)

// writePackage writes the map tree as a FileVault package.
func (e *exporter) writePackage() error {
	location := e.engine.MapRoot()
	p, err := contentpackage.Plan(e.engine, e.warn, e.inform)
	if err != nil {
		return store.Errorf(store.Invalid, "no package can be made for the environment %s: %v", e.engine.Name(), err)
	}
	for path, node := range e.engine.Tree().Walk(location) {
		if props := node.Props(); props.Has(resolver.PropPlugin) {
			e.addNote(path, Warning, "Sling does not run this rule, which needs Waymark's %.40q plugin.",
				props.Text(resolver.PropPlugin))
		}
	}
	if p.SharesFolder() {
		e.addNote(location, Warning, "This folder may hold more than rules, so the order and the deletions of its direct children "+
			"do not reach the server. Make those there, or keep the rules in a folder of their own, such as /etc/map.")
	}
	e.addNote(location, Info, "Installing this replaces the server's rules at %s. Aliases and vanity paths are in the format %s.",
		strings.Join(p.Roots(), ", "), ExportRepoinit)
	return p.Write(e.w)
}

// writeRepoinit writes a script that sets the aliases and vanity paths below root.
func (e *exporter) writeRepoinit(root string) error {
	pages, err := repoinit.Write(e.w, e.engine.Tree().Walk(root), e.engine.Settings().VanityStatus, e.warn)
	if pages == 0 {
		e.addNote(root, Info, "The script sets nothing.")
		return err
	}
	e.inform(root, "The script fails on a server that lacks one of its pages, and so in AEM as a Cloud Service, "+
		"which tries it on an empty repository. It also fails where it changes a single value into a list, or the reverse. "+
		"It does not remove a page's last alias or vanity path.")
	return err
}
