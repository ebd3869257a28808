package api

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/waymark/waymark/store"
)

// An object is a JSON object that is read field by field. Unlike a struct it
// minds letter case and repeated names, and says where a fault is. It keeps its
// first error, so callers check once at the end.
type object struct {
	name   string // for messages
	fields map[string]json.RawMessage
	err    error
}

// readDocument reads a whole request body.
func readDocument(name string, data []byte) *object {
	data = bytes.TrimPrefix(data, []byte("\uFEFF"))
	o := &object{name: name}
	if !utf8.Valid(data) {
		o.failf("send it as UTF-8")
		return o
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal(data, new(json.RawMessage))); ok {
		o.failf("not valid JSON at byte %d: %v", syntax.Offset, syntax)
		return o
	}
	return readObject(name, data)
}

// readObject reads a part of a document, whose syntax is known to be sound.
func readObject(name string, data []byte) *object {
	o := &object{name: name, fields: map[string]json.RawMessage{}}
	decoder := json.NewDecoder(bytes.NewReader(data))
	if opening, err := decoder.Token(); err != nil || opening != json.Delim('{') {
		o.failf("must be a JSON object")
	}
	for o.err == nil && decoder.More() {
		var value json.RawMessage
		token, err := decoder.Token()
		if err := errors.Join(err, decoder.Decode(&value)); err != nil {
			o.failf("%v", err)
		}
		field, _ := token.(string)
		if _, twice := o.fields[field]; twice {
			o.failf("%.80q is given twice", field)
		}
		o.fields[field] = value
	}
	return o
}

func (o *object) failf(format string, args ...any) {
	if o.err == nil {
		o.err = store.Errorf(store.Invalid, "%s: %s", o.name, fmt.Sprintf(format, args...))
	}
}

// has reports whether a field is there and not null.
func (o *object) has(field string) bool {
	value, ok := o.fields[field]
	return ok && string(value) != "null"
}

// allow refuses any field but these.
func (o *object) allow(known ...string) {
	for _, field := range slices.Sorted(maps.Keys(o.fields)) {
		if !slices.Contains(known, field) {
			o.failf("%.80q is not a field here: use %s", field, strings.Join(known, ", "))
			return
		}
	}
}

// optional decodes a field if it is there. Want says what it must be, in words.
func optional[T any](o *object, field string, into *T, want string) {
	if o.has(field) && json.Unmarshal(o.fields[field], into) != nil {
		o.failf("%.80q must be %s", field, want)
	}
}

func required[T any](o *object, field string, into *T, want string) {
	if !o.has(field) {
		o.failf("%q is missing: give %s", field, want)
	}
	optional(o, field, into, want)
}
