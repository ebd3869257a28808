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

// A jsonObject is a JSON object that is read field by field. Unlike decoding into
// a struct, this minds letter case, refuses repeated names and says which field is
// wrong. It keeps its first error, so callers check err once at the end.
type jsonObject struct {
	name   string // what errors call it, such as "the change" or "ops[2]"
	fields map[string]json.RawMessage
	err    error
}

// parseBody checks the encoding and syntax of a whole request body, and parses it.
func parseBody(name string, data []byte) *jsonObject {
	data = bytes.TrimPrefix(data, []byte("\uFEFF")) // a byte order mark
	o := &jsonObject{name: name}
	if !utf8.Valid(data) {
		o.failf("send it as UTF-8")
		return o
	}
	err := json.Unmarshal(data, new(json.RawMessage))
	if syntaxErr, ok := errors.AsType[*json.SyntaxError](err); ok {
		o.failf("not valid JSON at byte %d: %v", syntaxErr.Offset, syntaxErr)
		return o
	}
	return parseObject(name, data)
}

// parseObject parses a part of a body that parseBody has checked.
func parseObject(name string, data []byte) *jsonObject {
	o := &jsonObject{name: name, fields: map[string]json.RawMessage{}}
	decoder := json.NewDecoder(bytes.NewReader(data))
	if opening, err := decoder.Token(); err != nil || opening != json.Delim('{') {
		o.failf("must be a JSON object")
	}
	for o.err == nil && decoder.More() {
		var value json.RawMessage
		key, keyErr := decoder.Token()
		valueErr := decoder.Decode(&value)
		if err := errors.Join(keyErr, valueErr); err != nil {
			o.failf("%v", err)
		}
		field, _ := key.(string)
		if _, twice := o.fields[field]; twice {
			o.failf("%.80q is given twice", field)
		}
		o.fields[field] = value
	}
	return o
}

// failf records an error, unless there is one already.
func (o *jsonObject) failf(format string, args ...any) {
	if o.err == nil {
		o.err = store.Errorf(store.Invalid, "%s: %s", o.name, fmt.Sprintf(format, args...))
	}
}

// has reports whether a field is there and not null.
func (o *jsonObject) has(field string) bool {
	value, ok := o.fields[field]
	return ok && string(value) != "null"
}

// allow refuses any field but these.
func (o *jsonObject) allow(known ...string) {
	for _, field := range slices.Sorted(maps.Keys(o.fields)) {
		if !slices.Contains(known, field) {
			o.failf("%.80q is not a field here: use %s", field, strings.Join(known, ", "))
			return
		}
	}
}

// optional decodes a field if it is there. For the error, want says in words what it must be.
func optional[T any](o *jsonObject, field string, into *T, want string) {
	if !o.has(field) {
		return
	}
	if err := json.Unmarshal(o.fields[field], into); err != nil {
		o.failf("%.80q must be %s", field, want)
	}
}

// required is like optional, but it is an error if the field is absent.
func required[T any](o *jsonObject, field string, into *T, want string) {
	if !o.has(field) {
		o.failf("%q is missing: give %s", field, want)
	}
	optional(o, field, into, want)
}
