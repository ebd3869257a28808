package slingjson

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// Write writes the node at path with all below it, and warns of what it leaves
// out. The JSON is strict, with one property or list item a line, to diff well.
func Write(w io.Writer, path string, node *resolver.Node, warn func(path, message string)) error {
	out := writer{Writer: bufio.NewWriter(w), warn: warn}
	out.open('{')
	out.members(path, node)
	return out.finish()
}

// WriteFlat writes properties as one object, which is how .cfg.json holds settings.
func WriteFlat(w io.Writer, settings resolver.Props) error {
	out := writer{Writer: bufio.NewWriter(w)}
	out.open('{')
	for name, value := range settings.All() {
		out.property(name, value)
	}
	return out.finish()
}

// A writer writes indented JSON. Its methods return no errors, since the buffer
// keeps the first one for Flush.
type writer struct {
	*bufio.Writer
	warn  func(path, message string)
	depth int
	empty bool // the innermost open object or array has nothing in it yet
}

func (w *writer) members(path string, node *resolver.Node) {
	for name, value := range node.Props().All() {
		if name == orderedKey || name == nameKey {
			w.warn(path, fmt.Sprintf("The property %s is left out, since Sling JSON takes its name for an instruction.", name))
			continue
		}
		w.property(typePrefix(name, value.Type)+name, value)
	}
	asArray := needsOrderedArray(node)
	if asArray {
		w.warn(path, fmt.Sprintf("Its children are listed under %s, which a server reads only from a file named *.ordered-json.", orderedKey))
		w.key(orderedKey)
		w.open('[')
	}
	for child := range node.Children() {
		if asArray {
			w.startItem()
			w.open('{')
			w.property(nameKey, resolver.Text(child.Name()))
		} else {
			w.key(child.Name())
			w.open('{')
		}
		w.members(resolver.Join(path, child.Name()), child)
		w.close('}')
	}
	if asArray {
		w.close(']')
	}
}

// needsOrderedArray reports whether some child's name cannot be a key.
func needsOrderedArray(node *resolver.Node) bool {
	for child := range node.Children() {
		if cannotBeKey(node.Props(), child.Name()) {
			return true
		}
	}
	return false
}

// cannotBeKey reports whether a child's name cannot be a key, because a property
// has it too or because a reader may take it for an instruction.
func cannotBeKey(parent resolver.Props, name string) bool {
	return name == orderedKey || isIgnored(name) || parent.Has(name)
}

// typePrefix returns what a key needs in front to keep a type that JSON lacks.
func typePrefix(name string, t resolver.Type) string {
	if name == "jcr:primaryType" || name == "jcr:mixinTypes" { // Their type is implied.
		return ""
	}
	switch t {
	case resolver.TypeName, resolver.TypePath, resolver.TypeReference, resolver.TypeURI:
		return "jcr:" + strings.ToLower(t.String()) + ":"
	}
	return ""
}

func (w *writer) property(key string, value resolver.Value) {
	w.key(key)
	if !value.List && len(value.Items) == 1 {
		w.put(formatItem(value.Type, value.Items[0]))
		return
	}
	w.open('[')
	for _, item := range value.Items {
		w.startItem()
		w.put(formatItem(value.Type, item))
	}
	w.close(']')
}

// formatItem returns the JSON for an item of type t. An item that is not a valid
// value of that type becomes a string.
func formatItem(t resolver.Type, item string) string {
	switch t {
	case resolver.TypeBoolean:
		if item == "true" || item == "false" {
			return item
		}
	case resolver.TypeLong:
		if n, err := strconv.ParseInt(item, 10, 64); err == nil {
			return strconv.FormatInt(n, 10)
		}
	case resolver.TypeDouble, resolver.TypeDecimal:
		f, err := strconv.ParseFloat(item, 64)
		if err == nil && json.Valid([]byte(item)) {
			return item
		}
		if err == nil && !math.IsInf(f, 0) && !math.IsNaN(f) {
			return strconv.FormatFloat(f, 'g', -1, 64)
		}
	}
	return quote(item)
}

// quote returns a JSON string. Unlike encoding/json, it leaves "<" and ">"
// alone: mappings are full of them.
func quote(text string) string {
	quoted := append(make([]byte, 0, len(text)+2), '"')
	for _, r := range text {
		switch {
		case r == '"' || r == '\\':
			quoted = append(quoted, '\\', byte(r))
		case r <= 0xFFFF && !strconv.IsPrint(r):
			quoted = fmt.Appendf(quoted, `\u%04x`, r)
		default:
			quoted = append(quoted, string(r)...)
		}
	}
	return string(append(quoted, '"'))
}

func (w *writer) put(text string) { _, _ = w.WriteString(text) }

func (w *writer) newLine() { w.put("\n" + strings.Repeat("  ", w.depth)) }

func (w *writer) open(bracket rune) {
	w.put(string(bracket))
	w.depth++
	w.empty = true
}

// startItem begins the line of the next member or item.
func (w *writer) startItem() {
	if !w.empty {
		w.put(",")
	}
	w.empty = false
	w.newLine()
}

func (w *writer) key(name string) {
	w.startItem()
	w.put(quote(name) + ": ")
}

func (w *writer) close(bracket rune) {
	w.depth--
	if !w.empty {
		w.newLine()
	}
	w.empty = false
	w.put(string(bracket))
}

func (w *writer) finish() error {
	w.close('}')
	w.newLine()
	return w.Flush()
}
