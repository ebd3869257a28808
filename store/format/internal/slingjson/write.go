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

// A writer leaves errors to its buffer, which keeps the first for Flush.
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
	listed := needsList(node)
	if listed {
		w.key(orderedKey)
		w.open('[')
	}
	for child := range node.Children() {
		if listed {
			w.next()
			w.open('{')
			w.property(nameKey, resolver.Text(child.Name()))
		} else {
			w.key(child.Name())
			w.open('{')
		}
		w.members(resolver.Join(path, child.Name()), child)
		w.close('}')
	}
	if listed {
		w.close(']')
	}
}

// needsList reports whether a child's name cannot be a key, because a property
// has it too or because a reader may give it a meaning.
func needsList(node *resolver.Node) bool {
	for child := range node.Children() {
		if name := child.Name(); name == orderedKey || isIgnored(name) || node.Props().Has(name) {
			return true
		}
	}
	return false
}

// typePrefix returns what a key needs in front to keep a type that JSON lacks.
func typePrefix(name string, t resolver.Type) string {
	implied := name == "jcr:primaryType" || name == "jcr:mixinTypes"
	if !implied && (t == resolver.TypeName || t == resolver.TypePath || t == resolver.TypeReference || t == resolver.TypeURI) {
		return "jcr:" + strings.ToLower(t.String()) + ":"
	}
	return ""
}

func (w *writer) property(key string, value resolver.Value) {
	w.key(key)
	if !value.List && len(value.Items) == 1 {
		w.put(spell(value.Type, value.Items[0]))
		return
	}
	w.open('[')
	for _, item := range value.Items {
		w.next()
		w.put(spell(value.Type, item))
	}
	w.close(']')
}

// spell writes an item as its type asks, or as a string if it is not of that type.
func spell(t resolver.Type, item string) string {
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
		if f, err := strconv.ParseFloat(item, 64); err == nil && json.Valid([]byte(item)) {
			return item
		} else if err == nil && math.Abs(f) <= math.MaxFloat64 {
			return strconv.FormatFloat(f, 'g', -1, 64)
		}
	}
	return quote(item)
}

// quote leaves "<" and ">" alone, unlike encoding/json: mappings are full of them.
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
	w.depth, w.empty = w.depth+1, true
}

func (w *writer) next() {
	if !w.empty {
		w.put(",")
	}
	w.empty = false
	w.newLine()
}

func (w *writer) key(name string) {
	w.next()
	w.put(quote(name) + ": ")
}

func (w *writer) close(bracket rune) {
	if w.depth--; !w.empty {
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
