package format

import (
	"cmp"
	"encoding/json"
	"net/url"
	"path"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/store/format/internal/osgi"
	"github.com/waymark/waymark/store/format/internal/slingjson"
	"github.com/waymark/waymark/store/format/internal/vault"
	"github.com/waymark/waymark/store/format/internal/xmlscan"
)

// A contentReader reads the files below one jcr_root.
type contentReader struct {
	*folderReader
	*content
	// loader is set where the files are for Sling's content loader and not for
	// FileVault. The two escape names differently, and only the loader reads JSON.
	loader  bool
	folders map[string]bool
}

func (f *folderReader) readContent(before string, entries []entry) error {
	c := contentReader{folderReader: f, content: &content{name: f.in.Name, movable: !f.project}, folders: map[string]bool{}}
	hasDocuments := slices.ContainsFunc(entries, func(e entry) bool { return path.Base(e.path) == vault.FolderFile })
	c.loader = !hasDocuments && (!f.project || slices.ContainsFunc(entries, func(e entry) bool { return e.kind == jsonFile }))
	if f.project {
		var err error
		if entries, err = c.readVaultFiles(before, entries); err != nil {
			return err
		}
	}
	for _, e := range c.inOrder(entries) {
		c.folders[path.Dir(e.path)] = true
		if err := c.readEntry(e); err != nil {
			return err
		}
	}
	if c.loader {
		// A file's own children come before those of the folder beside it.
		slices.SortStableFunc(c.parts, func(a, b part) int {
			return cmp.Compare(strings.Count(a.Path, "/"), strings.Count(b.Path, "/"))
		})
	}
	if len(c.parts) > 0 {
		c.checkFilter()
		f.contents = append(f.contents, c.content)
	}
	return nil
}

func (c *contentReader) inOrder(entries []entry) []entry {
	if c.loader {
		return entries
	}
	keys := make(map[entry]string, len(entries))
	for _, e := range entries {
		if keys[e] = vault.SortKey(e.path); e.kind == emptyFolder {
			keys[e] = vault.SortKey(e.path + "/")
		}
	}
	slices.SortFunc(entries, func(a, b entry) int { return strings.Compare(keys[a], keys[b]) })
	return entries
}

// below returns the part of a path below the content's root.
func (c *contentReader) below(file string) string {
	if _, below, isContent := cutContentRoot(file); isContent {
		return below
	}
	return c.in.below(file)
}

func (c *contentReader) readEntry(e entry) error {
	switch e.kind {
	case emptyFolder:
		return c.addEmpty(e.path, vault.FolderNode)
	case xmlFile:
		return c.readXML(e.path)
	case jsonFile:
		return c.readJSON(e.path)
	case tableFile:
		if c.loader { // among DocView, it is a file of the site
			return c.readList(c.in, e.path)
		}
	case zipFile:
		if c.zips = append(c.zips, e.path); !c.project {
			return nil
		}
		return c.addEmpty(e.path, vault.FileNode)
	case configFile:
		if err := c.readConfig(c.in, e.path); err != nil {
			return err
		}
		return c.addEmpty(e.path, vault.FileNode)
	}
	return c.addPlain(e.path)
}

// addPlain makes an empty node of a file whose bytes do not matter.
func (c *contentReader) addPlain(file string) error {
	switch {
	case c.loader && !c.project:
		c.skipped.add(c.in.below(file))
		return nil
	case path.Ext(file) == ".binary": // the bytes of a property
		return nil
	}
	c.binaries.add(c.in.below(file))
	return c.addEmpty(file, vault.FileNode)
}

func (c *contentReader) addEmpty(file string, nodeOf func(string) (string, error)) error {
	at, err := nodeOf(c.below(file))
	if c.loader {
		at, err = loaderNode(c.below(file))
	}
	if err != nil {
		return fileError(c.in.displayName(file), err)
	}
	c.parts = append(c.parts, part{Node: vault.Node{Path: at}, file: c.in.displayName(file)})
	return nil
}

// loaderNode decodes file names such as jcr%3Acontent. A name that is not
// well-formed stands as it is.
func loaderNode(file string) (string, error) {
	names := strings.Split(file, "/")
	for i, name := range names {
		if decoded, err := url.PathUnescape(name); err == nil && !strings.Contains(decoded, "/") {
			names[i] = decoded
		}
	}
	at := "/" + strings.Join(names, "/")
	return at, resolver.CheckPath(at)
}

func (c *contentReader) readXML(file string) error {
	name := c.in.displayName(file)
	data, err := c.readFile(c.in, file)
	if err != nil {
		return err
	}
	if path.Base(file) != vault.FolderFile {
		// What cannot be decoded is left to readDocument, if it looks like DocView.
		text, err := xmlscan.Decode(data)
		if err == nil && !vault.IsDocument(text) {
			c.addWarnings(name, text.Warnings)
			return c.addPlain(file)
		} else if err != nil && !strings.Contains(string(data), "<jcr:root") {
			return c.addPlain(file)
		}
		if c.folders[strings.TrimSuffix(file, path.Ext(file))] {
			c.addNote(name, Warning, "A folder of the same name stands beside this file. Both are read here, but a server may keep only one: make this file the folder's %s.", vault.FolderFile)
		}
	}
	at, err := vault.DocumentNode(c.below(file))
	if err != nil {
		return fileError(name, err)
	}
	nodes, err := c.readDocument(name, data, at)
	if err != nil {
		return c.excuse(file, at, data, err)
	}
	c.addDocument(name, nodes)
	for _, node := range nodes {
		if config, ok := osgi.IdentifyNode(node.Path); ok {
			config.File = name
			c.addConfigNode(config, node)
		}
	}
	return nil
}

func (c *contentReader) readJSON(file string) error {
	name := c.in.displayName(file)
	data, err := c.readFile(c.in, file)
	if err != nil {
		return err
	}
	at, err := loaderNode(jsonEnding.ReplaceAllString(c.below(file), ""))
	if err != nil {
		return fileError(name, err)
	}
	isContent := c.loader && !isClientLibrary(at) || isMapPath(at) || !c.project
	if !isContent && json.Valid(data) {
		return c.addPlain(file)
	}
	document, err := slingjson.Read(data)
	switch {
	case !isContent:
		if err != nil {
			c.addNote(name, Info, "This is not valid JSON (%v), which does no harm here: it is a plain file.", err)
		}
		return c.addPlain(file)
	case err != nil:
		return c.excuse(file, at, data, fileError(name, err))
	case !c.loader && c.project:
		c.addNote(name, Warning, "This is read as nodes, as Sling's content loader does. FileVault, which the files round it are for, installs it as a plain file.")
	}
	c.addWarnings(name, document.Warnings)
	c.addJSON(name, at, document)
	return nil
}

func isClientLibrary(node string) bool { return strings.Contains(node, "/clientlib") }

func isMapPath(node string) bool { return strings.HasPrefix(node, "/etc/map") }

// excuse turns the error of a project's file into a warning, if no answer can
// depend on more than the presence of its node.
func (c *contentReader) excuse(file, at string, data []byte, err error) error {
	_, isConfig := osgi.IdentifyNode(at)
	isPage := resolver.Within(at, "/content") && !resolver.Within(at, "/content/dam") && !isClientLibrary(at)
	narrow := strings.ReplaceAll(string(data), "\x00", "")
	if !c.project || store.KindOf(err) != store.Invalid || isConfig || isPage || isMapPath(at) || vault.BearsOnURLs(narrow) {
		return err
	}
	name := c.in.displayName(file)
	c.addNote(name, Warning, "Skipped, since it cannot be read and holds nothing that bears on URLs: %s.", strings.TrimPrefix(err.Error(), name+": "))
	c.parts = append(c.parts, part{Node: vault.Node{Path: at}, file: name})
	c.unread = append(c.unread, at)
	return nil
}
