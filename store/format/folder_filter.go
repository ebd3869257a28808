package format

import (
	"errors"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store/format/internal/text"
	"github.com/waymark/waymark/store/format/internal/vault"
	"github.com/waymark/waymark/store/format/internal/xmlscan"
)

// maxOutside is how many subtrees outside its filter are named for one package.
const maxOutside = 20

// readVaultFiles reads a package's filter and settings, and returns the entries
// that the settings do not say to skip.
func (c *contentReader) readVaultFiles(before string, entries []entry) ([]entry, error) {
	var err error
	if _, below, isContent := cutContentRoot(c.in.Path); isContent {
		if c.scope, err = vault.FolderNode(below); err != nil {
			return nil, fileError(c.in.Name, err)
		}
	}
	c.filterName = c.in.displayName(before + vault.FilterFile)
	if c.filter, err = readVaultFile(c, before+vault.FilterFile, c.xml.ReadFilter); err != nil {
		return nil, err
	}
	ignored, err := readVaultFile(c, before+vault.SettingsFile, vault.ReadIgnored)
	return slices.DeleteFunc(entries, func(e entry) bool {
		return slices.ContainsFunc(ignored, func(name string) bool { return strings.Contains("/"+c.below(e.path)+"/", "/"+name+"/") })
	}), err
}

// readVaultFile reads a file that may be absent. A broken one stops only a
// replacing import, which needs it to know what may be removed.
func readVaultFile[T any](c *contentReader, file string, parse func(*text.File) (T, error)) (T, error) {
	var none, read T
	if !c.in.isRegular(file) {
		return none, nil
	}
	data, err := c.readFile(c.in, file)
	if err != nil {
		return none, err
	}
	decoded, err := xmlscan.Decode(data)
	if err == nil {
		read, err = parse(decoded)
	}
	switch name := c.in.displayName(file); {
	case err == nil:
		c.addWarnings(name, decoded.Warnings)
		return read, nil
	case c.opts.Replace, errors.Is(err, vault.ErrTooLarge):
		return none, fileError(name, err)
	default:
		c.addNote(name, Warning, "Skipped, since it cannot be read: %v.", err)
		return none, nil
	}
}

// checkFilter warns where a server would not get what the files describe.
func (c *contentReader) checkFilter() {
	if len(c.filter.Roots) == 0 {
		return
	}
	var outside []string
	warned := map[*vault.Root]bool{}
	for _, p := range c.parts {
		root := c.filter.RootOf(p.Path)
		switch {
		case root.Includes(p.Path):
			if root.KeepsOld() && !warned[root] && (isRule(p.Props) || holdsRule(p.subtree)) {
				warned[root] = true
				c.warnAt(place{c.filterName, root.Line}, "With mode=%q on %s, a server that has a rule such as %s keeps its old version, so edits never reach it. Give the map tree a filter with no mode, above this one or in its place.", root.Mode, root.Path, p.Path)
			}
		case len(outside) > maxOutside, root != nil && root.Unsure, c.filter.LeadsToRoot(p.Path):
		case slices.ContainsFunc(outside, func(above string) bool { return resolver.Within(p.Path, above) }):
		case len(outside) == maxOutside:
			outside = append(outside, p.Path)
			c.warnAt(place{file: c.filterName}, "More content lies outside this filter, and is not listed.")
		default:
			outside = append(outside, p.Path)
			c.warnAt(place{p.file, p.Line}, "%s is outside the package's filter.xml, so a server does not install it. It is imported all the same. To deploy it, cover it in %s.", p.Path, c.filterName)
		}
	}
}
