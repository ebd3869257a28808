package format

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store/format/internal/text"
	"github.com/waymark/waymark/store/format/internal/vault"
	"github.com/waymark/waymark/store/format/internal/xmlscan"
)

// maxOutside is the most subtrees outside its filter that are named for one package.
const maxOutside = 20

// readVaultFiles reads the filter.xml and settings.xml of the package in
// packageDir. It returns the file names that the settings say to skip.
func (c *contentReader) readVaultFiles(packageDir string) (ignored []string, err error) {
	if _, below, isContent := cutContentRoot(c.in.Path); isContent {
		if c.inputRoot, err = vault.FolderNode(below); err != nil {
			return nil, fileError(c.in.Name, err)
		}
	}
	c.filterName = c.in.displayName(packageDir + vault.FilterFile)
	if c.filter, err = readVaultFile(c, packageDir+vault.FilterFile, c.xmlCounter.ReadFilter); err != nil {
		return nil, err
	}
	return readVaultFile(c, packageDir+vault.SettingsFile, vault.ReadIgnored)
}

// withoutIgnored drops the files that have one of these names, or lie in a folder that has.
func (c *contentReader) withoutIgnored(files []inputFile, ignored []string) []inputFile {
	for _, name := range ignored {
		files = slices.DeleteFunc(files, func(file inputFile) bool {
			return strings.Contains("/"+c.belowRoot(file.path)+"/", "/"+name+"/")
		})
	}
	return files
}

// readVaultFile parses a file that may be absent. A broken one stops only an
// import that replaces, since that needs it to know what may be removed.
func readVaultFile[T any](
	c *contentReader, file string, parse func(context.Context, *text.File) (T, error),
) (T, error) {
	var zero, parsed T
	if !c.in.isRegular(file) {
		return zero, nil
	}
	data, err := c.readFile(c.in, file)
	if err != nil {
		return zero, err
	}
	decoded, err := xmlscan.Decode(data)
	if err == nil {
		parsed, err = parse(c.ctx, decoded)
	}
	name := c.in.displayName(file)
	if err == nil {
		c.addWarnings(name, decoded.Warnings)
		return parsed, nil
	}
	if c.opts.Replace || errors.Is(err, vault.ErrTooLarge) {
		return zero, fileError(name, err)
	}
	c.addNote(name, Warning, "Skipped, since it cannot be read: %v.", err)
	return zero, nil
}

// checkFilter warns where the filter keeps a server from getting what the files
// describe: nodes that lie outside it, and rules that its mode never overwrites.
func (c *contentReader) checkFilter() {
	if len(c.filter.Roots) == 0 {
		return
	}
	var outside []string // the subtrees that have been warned of
	warnedOfMode := map[*vault.Root]bool{}
	for _, f := range c.fragments {
		root := c.filter.RootOf(f.Path)
		if !root.Includes(f.Path) {
			outside = c.warnOutsideFilter(f, root, outside)
			continue
		}
		if root.KeepsExisting() && !warnedOfMode[root] && f.holdsRule() {
			warnedOfMode[root] = true
			c.warnAt(position{c.filterName, root.Line},
				"With mode=%q on %s, a server that has a rule such as %s keeps its old version, so edits never reach it. "+
					"Give the map tree a filter with no mode, above this one or in its place.",
				root.Mode, root.Path, f.Path)
		}
	}
}

// warnOutsideFilter warns of a node that the filter does not include, once for
// each subtree. It returns the subtrees that have been warned of.
func (c *contentReader) warnOutsideFilter(f fragment, root *vault.Root, warned []string) []string {
	mayBeIncluded := root != nil && root.HasUnreadPattern
	if len(warned) > maxOutside || mayBeIncluded || c.filter.IsAboveRoot(f.Path) {
		return warned
	}
	if slices.ContainsFunc(warned, func(subtree string) bool { return resolver.Within(f.Path, subtree) }) {
		return warned
	}
	if len(warned) == maxOutside {
		c.addNote(c.filterName, Warning, "More content lies outside this filter, and is not listed.")
	} else {
		c.warnAt(position{f.file, f.Line}, "%s is outside the package's filter.xml, so a server does not install it. "+
			"It is imported all the same. To deploy it, cover it in %s.", f.Path, c.filterName)
	}
	return append(warned, f.Path)
}
