package contentpackage

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store/format/internal/docview"
	"github.com/waymark/waymark/store/format/internal/jcr"
	"github.com/waymark/waymark/store/format/internal/vault"
)

const (
	xmlHeader = `<?xml version="1.0" encoding="UTF-8"?>` + "\n"
	indent    = "    "
)

// attributeEscaper escapes text for an XML attribute in double quotes.
var attributeEscaper = strings.NewReplacer(
	"&", "&amp;", "<", "&lt;", `"`, "&quot;",
	"\t", "&#x9;", "\n", "&#xa;", "\r", "&#xd;",
)

// A document is a .content.xml that is being written.
type document struct {
	*Package
	body     bytes.Buffer
	prefixes map[string]bool // those that the body uses
}

// render returns the .content.xml of the map location, with all below it.
func (p *Package) render() []byte {
	d := document{Package: p, prefixes: map[string]bool{"jcr": true}}
	d.finishElement("jcr:root", p.location, p.node, "")
	head := []byte(xmlHeader + "<jcr:root")
	for _, prefix := range slices.Sorted(maps.Keys(d.prefixes)) {
		head = fmt.Appendf(head, ` xmlns:%s="%s"`, prefix, cmp.Or(jcr.Namespace(prefix), "urn:waymark:"+prefix))
	}
	return append(head, d.body.Bytes()...)
}

// finishElement writes an element whose "<" and name are written already: its
// attributes, its children and its end tag.
func (d *document) finishElement(tag, path string, node *resolver.Node, margin string) {
	props := d.installable(path, node.Props())
	inner := margin + indent
	d.writeAttribute(path, resolver.PropPrimaryType, resolver.Text(d.nodeType(path, props, node.Len())), inner)
	if d.checksum != "" && d.isRootWithChildren(path, node.Len()) {
		props = props.With(vault.OrderChecksum, resolver.Text(d.checksum))
	}
	for name, value := range props.Without(resolver.PropPrimaryType).All() {
		d.writeAttribute(path, name, value, inner)
	}
	if node.Len() == 0 {
		d.body.WriteString("/>\n")
		return
	}
	d.body.WriteString(">\n")
	for child := range node.Children() {
		childPath := resolver.Join(path, child.Name())
		childTag := d.encodeName(childPath, child.Name())
		d.body.WriteString(inner + "<" + childTag)
		d.finishElement(childTag, childPath, child, inner)
	}
	d.body.WriteString(margin + "</" + tag + ">\n")
}

// isRootWithChildren reports whether a node is one that carries the order's checksum.
func (d *document) isRootWithChildren(path string, children int) bool {
	parent, _ := resolver.Split(path)
	isRoot := path == d.roots[0] || (parent == d.location && d.SharesFolder())
	return isRoot && children > 0
}

// nodeType returns the type under which a node is installed.
func (d *document) nodeType(path string, props resolver.Props, children int) string {
	nodeType := jcr.RuleType(props, children)
	switch {
	case nodeType == jcr.Unstructured && path == d.location: // Its parent may be an nt:folder.
		return jcr.OrderedFolder
	case props.Text(resolver.PropPrimaryType) != jcr.Mapping:
		return nodeType
	case d.isRootWithChildren(path, children): // It has to allow the checksum.
		return jcr.OrderedFolder
	case nodeType != jcr.Mapping:
		d.inform(path, fmt.Sprintf("Written as a %s, since %s does not allow its properties. Give it that type here too: a server cannot change it back.",
			nodeType, jcr.Mapping))
	}
	return nodeType
}

// installable returns the properties less those that a server would refuse.
func (d *document) installable(path string, props resolver.Props) resolver.Props {
	for name, value := range props.All() {
		switch {
		case jcr.IsServerOwned(name):
			props = props.Without(name)
		case !jcr.IsLegalName(name):
			d.warn(path, fmt.Sprintf("The property %q is left out, since a server does not allow its name.", name))
			props = props.Without(name)
		case value.Type == resolver.TypeBinary || value.Type == resolver.TypeReference:
			d.warn(path, fmt.Sprintf("The property %s is left out, since a package of rules cannot carry a %s.", name, value.Type))
			props = props.Without(name)
		case name == jcr.MixinTypes:
			props = props.With(name, resolver.Texts(value.Items...))
		}
	}
	return props
}

func (d *document) writeAttribute(path, name string, value resolver.Value, margin string) {
	if name == resolver.PropPrimaryType || name == jcr.MixinTypes {
		for _, item := range value.Items {
			if prefix, _, _ := strings.Cut(item, ":"); jcr.Namespace(prefix) != "" {
				d.prefixes[prefix] = true
			}
		}
	}
	escaped := attributeEscaper.Replace(docview.FormatValue(name, value))
	fmt.Fprintf(&d.body, "\n%s%s=\"%s\"", margin, d.encodeName(path, name), escaped)
}

// encodeName escapes a node's or a property's legal name, and declares its prefix.
func (d *document) encodeName(path, name string) string {
	encoded := docview.EncodeName(name)
	prefix, _, prefixed := strings.Cut(encoded, ":")
	if prefixed {
		d.prefixes[prefix] = true
	}
	if jcr.HasUnknownPrefix(name) {
		d.warn(path, fmt.Sprintf("A server takes %q in the name %q for a namespace, and Waymark does not know its URI. Rename it, or correct xmlns:%s in the package.", prefix, name, prefix))
	}
	return encoded
}
