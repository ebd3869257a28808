package resolver

import (
	"fmt"
	"maps"
	"net/textproto"
	"slices"
	"strings"
)

// A Header is the headers of a request, which only plugins look at. It is
// immutable, and comparable with ==. The zero value is empty.
type Header struct {
	lines string // "Name: value\n" for each, with the name in canonical form
}

// NewHeader returns these headers. An http.Header can be passed as it is.
func NewHeader(values map[string][]string) Header {
	var lines strings.Builder
	for _, name := range slices.Sorted(maps.Keys(values)) {
		for _, value := range values[name] {
			line := textproto.CanonicalMIMEHeaderKey(name) + ": " + strings.TrimSpace(value)
			lines.WriteString(strings.ReplaceAll(validText(line), "\n", " ") + "\n")
		}
	}
	return Header{lines.String()}
}

// ParseHeader reads lines of the form "Name: value", and skips blank ones.
// One argument may hold several lines.
func ParseHeader(lines ...string) (Header, error) {
	text := strings.Join(lines, "\n")
	if len(text) > MaxURLLength {
		return Header{}, fmt.Errorf("the headers are longer than %d bytes", MaxURLLength)
	}
	values := map[string][]string{}
	for line := range strings.Lines(text) {
		line = strings.TrimSpace(line)
		if line == "" {
			continue
		}
		name, value, ok := strings.Cut(line, ":")
		name = strings.TrimSpace(name)
		if !ok || name == "" || strings.ContainsFunc(name, notInHeaderName) {
			return Header{}, fmt.Errorf(`%q is not a header: write it as "Name: value"`, line)
		}
		name = textproto.CanonicalMIMEHeaderKey(name)
		values[name] = append(values[name], value)
	}
	return NewHeader(values), nil
}

func notInHeaderName(r rune) bool {
	return r <= ' ' || r > '~' || strings.ContainsRune(`"(),/;<=>?@[\]{}`, r)
}

// Get returns the values of a header, joined as HTTP joins them.
func (h Header) Get(name string) string {
	name = textproto.CanonicalMIMEHeaderKey(name)
	var values []string
	for _, line := range h.Lines() {
		if value, ok := strings.CutPrefix(line, name+": "); ok {
			values = append(values, value)
		}
	}
	if name == "Cookie" {
		return strings.Join(values, "; ")
	}
	return strings.Join(values, ", ")
}

// Lines returns what ParseHeader reads as h.
func (h Header) Lines() []string {
	return strings.FieldsFunc(h.lines, func(r rune) bool { return r == '\n' })
}

// Equal is ==, for comparers that look for such a method.
func (h Header) Equal(other Header) bool { return h == other }

// String returns the lines as one text.
func (h Header) String() string { return strings.TrimSuffix(h.lines, "\n") }

// MarshalText implements [encoding.TextMarshaler].
func (h Header) MarshalText() ([]byte, error) { return []byte(h.String()), nil }

// UnmarshalText reads what [ParseHeader] does.
func (h *Header) UnmarshalText(text []byte) (err error) {
	*h, err = ParseHeader(string(text))
	return err
}
