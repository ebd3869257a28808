package contentpackage

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store/format/internal/docview"
)

const (
	xmlHeader = `<?xml version="1.0" encoding="UTF-8"?>` + "\n"
	indent    = "    "

	jcrURI   = "http://www.jcp.org/jcr/1.0"
	slingURI = "http://sling.apache.org/jcr/sling/1.0"
)

var (
	// attributeEscaper escapes text for an XML attribute in double quotes.
	attributeEscaper = strings.NewReplacer(
		"&", "&amp;", "<", "&lt;", `"`, "&quot;",
		"\t", "&#x9;", "\n", "&#xa;", "\r", "&#xd;",
	)

	// namespaces gives the URI of each prefix that a server is sure to know.
	namespaces = map[string]string{
		"cq":      "http://www.day.com/jcr/cq/1.0",
		"dam":     "http://www.day.com/dam/1.0",
		"granite": "http://www.adobe.com/jcr/granite/1.0",
		"jcr":     jcrURI,
		"mix":     "http://www.jcp.org/jcr/mix/1.0",
		"nt":      "http://www.jcp.org/jcr/nt/1.0",
		"oak":     "http://jackrabbit.apache.org/oak/ns/1.0",
		"rep":     "internal",
		"sling":   slingURI,
		"vlt":     "http://www.day.com/jcr/vault/1.0",
		"xml":     "http://www.w3.org/XML/1998/namespace",
	}
)

// A document is a .content.xml that is being written.
type document struct {
	body     bytes.Buffer
	prefixes map[string]bool // those that the body uses
	omitted  map[string]bool
	warn     func(path, message string)
}

// render returns the .content.xml of the map location, with all below it.
func (p *Package) render() []byte {
	d := document{prefixes: map[string]bool{"jcr": true}, omitted: map[string]bool{}, warn: p.warn}
	for _, path := range p.omitted {
		d.omitted[path] = true
	}
	d.finishElement("jcr:root", p.location, p.node, "")
	head := []byte(xmlHeader + "<jcr:root")
	for _, prefix := range slices.Sorted(maps.Keys(d.prefixes)) {
		head = fmt.Appendf(head, ` xmlns:%s="%s"`, prefix, cmp.Or(namespaces[prefix], "urn:waymark:"+prefix))
	}
	return append(head, d.body.Bytes()...)
}

// finishElement writes an element whose "<" and name are written already: its
// attributes, its children and its end tag.
func (d *document) finishElement(tag, path string, node *resolver.Node, margin string) {
	props := d.installable(path, node.Props())
	inner := margin + indent
	isTop := margin == ""
	d.writeAttribute(path, primaryType, resolver.Text(nodeType(props, node.Len(), isTop)), inner)
	for name, value := range props.Without(primaryType).All() {
		d.writeAttribute(path, name, value, inner)
	}
	if node.Len() == 0 {
		d.body.WriteString("/>\n")
		return
	}
	d.body.WriteString(">\n")
	for child := range node.Children() {
		if path := resolver.Join(path, child.Name()); !d.omitted[path] {
			tag := d.encodeName(path, child.Name())
			d.body.WriteString(inner + "<" + tag)
			d.finishElement(tag, path, child, inner)
		}
	}
	d.body.WriteString(margin + "</" + tag + ">\n")
}

// installable returns the properties less those that a server would refuse.
func (d *document) installable(path string, props resolver.Props) resolver.Props {
	for name, value := range props.All() {
		switch {
		case isServerOwned(name):
			props = props.Without(name)
		case value.Type == resolver.TypeBinary || value.Type == resolver.TypeReference:
			d.warn(path, fmt.Sprintf("The property %s is left out, since a package of rules cannot carry a %s.", name, value.Type))
			props = props.Without(name)
		case name == mixinTypes:
			props = props.With(name, resolver.Texts(value.Items...))
		}
	}
	return props
}

func (d *document) writeAttribute(path, name string, value resolver.Value, margin string) {
	if name == primaryType || name == mixinTypes {
		for _, item := range value.Items {
			if prefix, _, _ := strings.Cut(item, ":"); namespaces[prefix] != "" {
				d.prefixes[prefix] = true
			}
		}
	}
	escaped := attributeEscaper.Replace(docview.FormatValue(name, value))
	fmt.Fprintf(&d.body, "\n%s%s=\"%s\"", margin, d.encodeName(path, name), escaped)
}

// encodeName escapes a node's or a property's name, and warns if a server will refuse it.
func (d *document) encodeName(path, name string) string {
	encoded := docview.EncodeName(name)
	prefix, _, prefixed := strings.Cut(encoded, ":")
	local := name
	if prefixed {
		d.prefixes[prefix] = true
		local = name[len(prefix)+1:]
	}
	switch {
	case !isValidLocalName(local):
		d.warn(path, fmt.Sprintf("A server will not install the name %q: a repository allows no : [ ] | * or outer space in one. Rename it, and put any pattern in %s.", name, resolver.PropMatch))
	case prefixed && namespaces[prefix] == "":
		d.warn(path, fmt.Sprintf("A server takes %q in the name %q for a namespace, and Waymark does not know its URI. Rename it, or correct xmlns:%s in the package.", prefix, name, prefix))
	}
	return encoded
}

// isValidLocalName reports whether a repository allows this name after a prefix.
func isValidLocalName(name string) bool {
	hasIllegalChar := strings.ContainsAny(name, ":[]|*") || strings.ContainsFunc(name, unicode.IsControl)
	return !hasIllegalChar && strings.TrimSpace(name) == name
}
