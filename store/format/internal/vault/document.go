// Package vault reads the files of a FileVault package: DocView documents,
// which describe nodes, and the filter, which says what of them a server
// installs. It also turns file names into node paths. It opens no file itself.
package vault

import (
	"context"
	"encoding/xml"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store/format/internal/docview"
	"github.com/waymark/waymark/store/format/internal/text"
	"github.com/waymark/waymark/store/format/internal/xmlscan"
)

const (
	jcrNamespace = "http://www.jcp.org/jcr/1.0"
	topElement   = "jcr:root"
	// PrimaryType is the property that holds a node's type.
	PrimaryType = "jcr:primaryType"
	// OrderChecksum is the property by which an exported package makes a running
	// server notice a new order of rules. It is not content, so it is not read.
	OrderChecksum = "waymarkOrderChecksum"
	// sniffLength is how far FileVault looks for the marks of DocView, in characters.
	sniffLength = 1024
)

// A Node is what one element of a DocView document says of a node.
type Node struct {
	Path  string
	Props resolver.Props
	Line  int
	// ChildOrder names the child elements in order. Those without attributes are
	// placeholders, which appear here and make no Node.
	ChildOrder []string
}

// Orderable reports whether a server puts the children in the order listed.
func (n Node) Orderable() bool {
	t := n.Props.Text(PrimaryType)
	return t != "sling:Folder" && t != "nt:folder"
}

// IsDocument reports whether FileVault takes a file name.xml for DocView. If not,
// it drops the file's warnings, and adds one if the file is meant to be DocView.
func IsDocument(file *text.File) bool {
	head := firstRunes(file.Text, sniffLength)
	if strings.Contains(head, "<"+topElement) && strings.Contains(head, `"`+jcrNamespace+`"`) {
		return true
	}
	file.Warnings = nil // The text of a plain file does not matter.
	if at := strings.Index(file.Text, "<"+topElement); at >= 0 && strings.Contains(file.Text, jcrNamespace) {
		file.Warnf(at, `FileVault installs this as a plain file and not as nodes, since its first %d characters lack <%s or "%s" in double quotes. Move them up.`,
			sniffLength, topElement, jcrNamespace)
	}
	return false
}

func firstRunes(s string, n int) string {
	count := 0
	for i := range s {
		if count == n {
			return s[:i]
		}
		count++
	}
	return s
}

// ReadDocument returns the nodes of a document that stands for the node at
// path, parents first.
func (c *Counter) ReadDocument(ctx context.Context, file *text.File, path string) ([]Node, error) {
	// Counting the tags first spares the time and memory of reading too many.
	c.nodes += strings.Count(file.Text, "<") - strings.Count(file.Text, "</") - strings.Count(file.Text, "<?")
	if err := c.check(); err != nil {
		return nil, err
	}
	d := document{File: file, counter: c, path: path}
	err := xmlscan.Walk(ctx, file, d.element)
	return d.nodes, err
}

// A document is a DocView file that is being read.
type document struct {
	*text.File
	counter *Counter
	path    string
	nodes   []Node
	open    []openElement // the current element and its ancestors, up to the first placeholder
}

// An openElement is an element whose end tag has not been reached.
type openElement struct {
	node     int               // its index in document.nodes
	prefixes map[string]string // from each prefix declared here to the one that a repository uses
	children map[string]bool   // the names of its child elements so far
}

func (d *document) element(e xmlscan.Element) error {
	if e.Depth > len(d.open) {
		return nil // inside a placeholder
	}
	d.open = append(d.open[:e.Depth], openElement{node: len(d.nodes), prefixes: declarations(e)})
	path, err := d.addToParent(e)
	if err != nil {
		return err
	}
	d.counter.pathBytes += len(path)
	if err := d.counter.check(); err != nil {
		return err
	}
	props, err := d.properties(e)
	switch {
	case err != nil:
		return err
	case props.IsEmpty() && e.Depth > 0: // a placeholder
		d.open = d.open[:e.Depth]
	default:
		d.nodes = append(d.nodes, Node{Path: path, Props: props, Line: e.Line})
	}
	return nil
}

// addToParent lists an element among its parent's children, and returns its path.
func (d *document) addToParent(e xmlscan.Element) (string, error) {
	name := d.name(e.Name, e.Offset)
	if e.Depth == 0 {
		if name == topElement || d.path == "/" {
			return d.path, nil
		}
		// Any other top element names the node, in place of the file's name.
		parentPath, _ := resolver.Split(d.path)
		return d.childPath(parentPath, name, e.Offset)
	}
	parent := &d.open[e.Depth-1]
	parentNode := &d.nodes[parent.node]
	if parent.children == nil {
		parent.children = map[string]bool{}
	}
	if parent.children[name] {
		d.Warnf(e.Offset, "The node %q is given twice, and both are read as one.", name)
	} else {
		parent.children[name] = true
		parentNode.ChildOrder = append(parentNode.ChildOrder, name)
	}
	return d.childPath(parentNode.Path, name, e.Offset)
}

func (d *document) childPath(parent, name string, offset int) (string, error) {
	path, err := child(parent, name)
	if err != nil {
		return "", d.Errorf(offset, "%v", err)
	}
	return path, nil
}

func (d *document) properties(e xmlscan.Element) (resolver.Props, error) {
	values := make(map[string]resolver.Value, len(e.Attr))
	for i, offset := range e.AttrOffsets() {
		attr := e.Attr[i]
		if attr.Name.Space == "xmlns" || attr.Name == (xml.Name{Local: "xmlns"}) {
			continue
		}
		name := d.name(attr.Name, offset)
		if _, twice := values[name]; twice {
			return resolver.Props{}, d.Errorf(offset, "the property %.80q is given twice: remove one", name)
		}
		if strings.Contains(name, "/") {
			return resolver.Props{}, d.Errorf(offset, "the name %.80q holds a slash, which no property's can", name)
		}
		value, err := d.value(name, attr.Value, offset)
		if err != nil {
			return resolver.Props{}, err
		}
		values[name] = value
	}
	delete(values, OrderChecksum)
	return resolver.NewProps(values), nil
}

// name decodes a name, and gives it the prefix that a repository uses for its namespace.
func (d *document) name(name xml.Name, offset int) string {
	local := docview.DecodeName(name.Local)
	if name.Space == "" {
		return local
	}
	for i := len(d.open) - 1; i >= 0; i-- {
		if standard, declared := d.open[i].prefixes[name.Space]; declared {
			return standard + ":" + local
		}
	}
	if name.Space != "xml" {
		d.Warnf(offset, "The prefix %.40s is not declared, so FileVault refuses this file. Add xmlns:%.40[1]s to the top element.", name.Space)
		// Declaring it on the top element keeps the warning from being repeated.
		if d.open[0].prefixes == nil {
			d.open[0].prefixes = map[string]string{}
		}
		d.open[0].prefixes[name.Space] = name.Space
	}
	return name.Space + ":" + local
}

// declarations maps each prefix that an element declares to the one that a
// repository uses for the same namespace.
func declarations(e xmlscan.Element) (prefixes map[string]string) {
	for _, attr := range e.Attr {
		if attr.Name.Space != "xmlns" {
			continue
		}
		if prefixes == nil {
			prefixes = map[string]string{}
		}
		standard := attr.Name.Local
		switch attr.Value {
		case jcrNamespace:
			standard = "jcr"
		case "http://sling.apache.org/jcr/sling/1.0":
			standard = "sling"
		case "http://www.day.com/jcr/cq/1.0":
			standard = "cq"
		}
		prefixes[attr.Name.Local] = standard
	}
	return prefixes
}
