// Package vault reads the files of a FileVault package: DocView documents,
// which describe nodes, and the filter, which says what of them a server
// installs. It knows where a file's node lies, and opens no file itself.
package vault

import (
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
	// sniffLength is how far FileVault looks for the marks of DocView.
	sniffLength = 1024
)

// A Node is an element of a document.
type Node struct {
	Path  string
	Props resolver.Props
	Line  int
	// Listed names the child elements in order. Those without attributes are
	// placeholders, which appear here and make no Node.
	Listed []string
}

// Orderable reports whether a server puts the children in the order listed.
func (n Node) Orderable() bool {
	t := n.Props.Text(PrimaryType)
	return t != "sling:Folder" && t != "nt:folder"
}

// IsDocument reports whether FileVault takes a file name.xml for DocView. It
// warns of one that is meant to be, and is not.
func IsDocument(file *text.File) bool {
	head, length := file.Text, 0
	for i := range file.Text {
		if length++; length > sniffLength {
			head = file.Text[:i]
			break
		}
	}
	if strings.Contains(head, "<"+topElement) && strings.Contains(head, `"`+jcrNamespace+`"`) {
		return true
	}
	file.Warnings = nil // the text of a plain file does not matter
	if at := strings.Index(file.Text, "<"+topElement); at >= 0 && strings.Contains(file.Text, jcrNamespace) {
		file.Warnf(at, `FileVault installs this as a plain file and not as nodes, since its first %d characters lack <%s or "%s" in double quotes. Move them up.`, sniffLength, topElement, jcrNamespace)
	}
	return false
}

// ReadDocument returns the nodes of a document that stands for the node at
// path, parents first.
func (b *Budget) ReadDocument(file *text.File, path string) ([]Node, error) {
	// Counting the tags first spares the time and memory of reading too many.
	b.nodes += strings.Count(file.Text, "<") - strings.Count(file.Text, "</") - strings.Count(file.Text, "<?")
	if err := b.check(); err != nil {
		return nil, err
	}
	d := document{File: file, budget: b, path: path}
	err := xmlscan.Walk(file, d.element)
	return d.nodes, err
}

type document struct {
	*text.File
	budget *Budget
	path   string
	nodes  []Node
	open   []scope // the elements that lead here, as far as they are nodes
}

type scope struct {
	node     int
	prefixes map[string]string // those declared here, each with its usual spelling
	children map[string]bool
}

func (d *document) element(e xmlscan.Element) error {
	if e.Depth > len(d.open) {
		return nil // inside a placeholder
	}
	d.open = append(d.open[:e.Depth], scope{node: len(d.nodes), prefixes: declarations(e)})
	path, err := d.place(e)
	if err != nil {
		return err
	}
	d.budget.pathBytes += len(path)
	if err := d.budget.check(); err != nil {
		return err
	}
	props, err := d.properties(e)
	switch {
	case err != nil:
		return err
	case props.IsEmpty() && e.Depth > 0:
		d.open = d.open[:e.Depth]
	default:
		d.nodes = append(d.nodes, Node{Path: path, Props: props, Line: e.Line})
	}
	return nil
}

// place returns an element's path, and lists it in its parent.
func (d *document) place(e xmlscan.Element) (string, error) {
	name := d.name(e.Name, e.Offset)
	parent, _ := resolver.Split(d.path)
	if e.Depth > 0 {
		above := &d.open[e.Depth-1]
		node := &d.nodes[above.node]
		if parent = node.Path; above.children == nil {
			above.children = map[string]bool{}
		}
		if above.children[name] {
			d.Warnf(e.Offset, "The node %q is given twice, and both are read as one.", name)
		} else {
			node.Listed, above.children[name] = append(node.Listed, name), true
		}
	} else if name == topElement || d.path == "/" {
		return d.path, nil
	}
	path, err := child(parent, name)
	if err != nil {
		return "", d.Errorf(e.Offset, "%v", err)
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
	return resolver.NewProps(values), nil
}

// name decodes a name, and spells its prefix as a repository does.
func (d *document) name(name xml.Name, offset int) string {
	local := docview.DecodeName(name.Local)
	if name.Space == "" {
		return local
	}
	for i := len(d.open) - 1; i >= 0; i-- {
		if usual, declared := d.open[i].prefixes[name.Space]; declared {
			return usual + ":" + local
		}
	}
	if name.Space != "xml" {
		d.Warnf(offset, "The prefix %.40s is not declared, so FileVault refuses this file. Add xmlns:%.40[1]s to the top element.", name.Space)
		if d.open[0].prefixes == nil {
			d.open[0].prefixes = map[string]string{}
		}
		d.open[0].prefixes[name.Space] = name.Space
	}
	return name.Space + ":" + local
}

func declarations(e xmlscan.Element) (prefixes map[string]string) {
	for _, attr := range e.Attr {
		if attr.Name.Space != "xmlns" {
			continue
		}
		if prefixes == nil {
			prefixes = map[string]string{}
		}
		usual := attr.Name.Local
		switch attr.Value {
		case jcrNamespace:
			usual = "jcr"
		case "http://sling.apache.org/jcr/sling/1.0":
			usual = "sling"
		case "http://www.day.com/jcr/cq/1.0":
			usual = "cq"
		}
		prefixes[attr.Name.Local] = usual
	}
	return prefixes
}
