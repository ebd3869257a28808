package api

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/waymark/waymark/store"
)

// A jsonObject is a JSON object that is read field by field. Unlike decoding into
// a struct, this minds letter case, refuses repeated names and says which field is
// wrong. It keeps its first error, so callers check err once at the end.
type jsonObject struct {
	name   string      // what errors call it, such as "the change" or "ops[2]"
	fields []jsonField // sorted by name
	err    error
}

type jsonField struct {
	name  string
	value []byte // a part of the body, not a copy
}

// maxFields is the most fields in one object. Only a node's properties come near it.
const maxFields = 10_000

// parseBody checks the encoding and syntax of a whole request body, and parses it.
func parseBody(name string, data []byte) *jsonObject {
	data = bytes.TrimPrefix(data, []byte("\uFEFF")) // a byte order mark
	o := &jsonObject{name: name}
	if !utf8.Valid(data) {
		o.failf("send it as UTF-8")
		return o
	}
	// Unmarshal checks the syntax and the nesting before it looks at its target. One that
	// points nowhere stops it there, and so saves a second pass.
	var nowhere *struct{}
	if syntaxErr, ok := errors.AsType[*json.SyntaxError](json.Unmarshal(data, nowhere)); ok {
		o.failf("not valid JSON at byte %d: %v", syntaxErr.Offset, syntaxErr)
		return o
	}
	return parseObject(name, bytes.TrimSpace(data))
}

// parseObject parses a part of a body that parseBody has checked.
func parseObject(name string, data []byte) *jsonObject {
	o := &jsonObject{name: name}
	if !isObject(data) {
		o.failf("must be a JSON object")
		return o
	}
	o.fields = make([]jsonField, 0, 3) // as many as an operation has
	var quotedName []byte
	for part := range jsonParts(data) {
		if quotedName == nil {
			quotedName = part
			continue
		}
		if len(o.fields) == maxFields {
			o.tooLargef("it has more than %d fields: send fewer at once", maxFields)
			break
		}
		field, _ := decodeString(quotedName) // In valid JSON, a name is a string.
		o.fields = append(o.fields, jsonField{field, part})
		quotedName = nil
	}
	slices.SortFunc(o.fields, func(a, b jsonField) int { return strings.Compare(a.name, b.name) })
	for i := 1; i < len(o.fields); i++ {
		if o.fields[i].name == o.fields[i-1].name {
			o.failf("%.80q is given twice", o.fields[i].name)
		}
	}
	return o
}

// failf records an error, unless there is one already.
func (o *jsonObject) failf(format string, args ...any) {
	if o.err == nil {
		o.err = store.Errorf(store.Invalid, "%s: %s", o.name, fmt.Sprintf(format, args...))
	}
}

// tooLargef is like failf, for an object that is past a limit.
func (o *jsonObject) tooLargef(format string, args ...any) {
	if o.err == nil {
		o.err = store.Errorf(store.TooLarge, "%s: %s", o.name, fmt.Sprintf(format, args...))
	}
}

// value returns a field's JSON, or nil if the field is absent or null.
func (o *jsonObject) value(field string) []byte {
	byName := func(f jsonField, name string) int { return strings.Compare(f.name, name) }
	i, found := slices.BinarySearchFunc(o.fields, field, byName)
	if !found || string(o.fields[i].value) == "null" {
		return nil
	}
	return o.fields[i].value
}

// has reports whether a field is there and not null.
func (o *jsonObject) has(field string) bool { return o.value(field) != nil }

// allow refuses any field but these.
func (o *jsonObject) allow(known ...string) {
	for _, field := range o.fields {
		if !slices.Contains(known, field.name) {
			o.failf("%.80q is not a field here: use %s", field.name, strings.Join(known, ", "))
			return
		}
	}
}

// list returns the JSON of a required list, for the caller to count and decode item by item.
func (o *jsonObject) list(field, want string) []byte {
	value := o.value(field)
	switch {
	case value == nil:
		o.failf("%q is missing: give %s", field, want)
	case !isList(value):
		o.failf("%q must be %s", field, want)
	}
	return value
}

// optional decodes a field if it is there, and the object has no error yet. For the
// error, want says in words what it must be.
func optional[T any](o *jsonObject, field string, into *T, want string) {
	value := o.value(field)
	if value == nil || o.err != nil {
		return
	}
	var err error
	switch into := any(into).(type) {
	case *string:
		*into, err = decodeString(value)
	case json.Unmarshaler:
		err = into.UnmarshalJSON(value)
	default:
		err = json.Unmarshal(value, into)
	}
	if err != nil {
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
