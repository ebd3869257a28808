package api

import (
	"cmp"
	"encoding"
	"encoding/json"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/waymark/waymark/resolver"
)

// A schema is the part of JSON Schema that the API's bodies need. The zero
// schema allows every value.
type schema struct {
	Ref        string             `json:"$ref,omitempty"`
	Type       string             `json:"type,omitempty"`
	Format     string             `json:"format,omitempty"`
	Enum       []string           `json:"enum,omitempty"`
	Items      *schema            `json:"items,omitempty"`
	Properties map[string]*schema `json:"properties,omitempty"`
	Required   []string           `json:"required,omitempty"`
	Values     *schema            `json:"additionalProperties,omitempty"`
	AnyOf      []*schema          `json:"anyOf,omitempty"`
}

const schemaPrefix = "#/components/schemas/"

// schemas are the document's named schemas, by name.
type schemas map[string]*schema

// of describes what encoding/json makes of a type. It adds each struct that it
// meets to all, and refers to it by name.
func (all schemas) of(t reflect.Type) *schema {
	switch {
	case t.Kind() == reflect.Pointer:
		return all.of(t.Elem())
	case t == reflect.TypeFor[time.Time]():
		return &schema{Type: "string", Format: "date-time"}
	case t == reflect.TypeFor[resolver.Props]():
		return all.of(reflect.TypeFor[map[string]resolver.Value]())
	case t == reflect.TypeFor[resolver.Value]():
		return all.ofValue()
	case t.Implements(reflect.TypeFor[json.Marshaler]()):
		return &schema{}
	case t.Implements(reflect.TypeFor[encoding.TextMarshaler]()):
		return &schema{Type: "string"}
	}
	return all.ofKind(t)
}

// ofValue describes a property's value: a scalar, or a list of them.
func (all schemas) ofValue() *schema {
	scalars := []*schema{{Type: "string"}, {Type: "number"}, {Type: "boolean"}}
	list := &schema{Type: "array", Items: &schema{AnyOf: scalars}}
	name := schemaName(reflect.TypeFor[resolver.Value]())
	all[name] = &schema{AnyOf: append(slices.Clone(scalars), list)}
	return &schema{Ref: schemaPrefix + name}
}

// ofKind describes a type that has no encoding of its own.
func (all schemas) ofKind(t reflect.Type) *schema {
	kind := t.Kind()
	zero := reflect.Zero(t)
	switch {
	case kind == reflect.String:
		return &schema{Type: "string"}
	case kind == reflect.Bool:
		return &schema{Type: "boolean"}
	case zero.CanInt(), zero.CanUint():
		return &schema{Type: "integer"}
	case zero.CanFloat():
		return &schema{Type: "number"}
	case kind == reflect.Slice, kind == reflect.Array:
		return &schema{Type: "array", Items: all.of(t.Elem())}
	case kind == reflect.Map:
		values := all.of(t.Elem())
		if t.Elem().Kind() == reflect.Pointer {
			values = orNull(values)
		}
		return &schema{Type: "object", Values: values}
	case kind == reflect.Struct:
		name := schemaName(t)
		if all[name] == nil {
			all[name] = &schema{Type: "object", Properties: map[string]*schema{}}
			all.addFields(all[name], t)
		}
		return &schema{Ref: schemaPrefix + name}
	default:
		return &schema{}
	}
}

// addFields adds the fields of struct t to object, with those of embedded structs.
// A later field takes the place of an earlier one of the same name.
func (all schemas) addFields(object *schema, t reflect.Type) {
	for field := range t.Fields() {
		name, options, _ := strings.Cut(field.Tag.Get("json"), ",")
		embedded := field.Anonymous && name == ""
		switch {
		case embedded && field.Type.Kind() == reflect.Pointer:
			all.addFields(object, field.Type.Elem())
		case embedded:
			all.addFields(object, field.Type)
		case field.IsExported() && name != "-":
			name = cmp.Or(name, field.Name)
			property := all.of(field.Type)
			if alwaysPresent := !strings.Contains(options, "omit"); alwaysPresent {
				object.Required = append(object.Required, name)
				if mayBeNull(t, field.Type) {
					property = orNull(property)
				}
			}
			property.Enum = strings.Fields(field.Tag.Get("enum"))
			object.Properties[name] = property
		}
	}
}

func orNull(s *schema) *schema {
	return &schema{AnyOf: []*schema{s, {Type: "null"}}}
}

// mayBeNull reports whether a field of the struct owner can encode as null. This
// package's own responses never hold a nil list or map.
func mayBeNull(owner, field reflect.Type) bool {
	switch field.Kind() {
	case reflect.Pointer:
		return true
	case reflect.Slice, reflect.Map:
		thisPackage := reflect.TypeFor[schema]().PkgPath()
		return owner.PkgPath() != thisPackage
	default:
		return false
	}
}
