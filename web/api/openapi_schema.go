package api

import (
	"cmp"
	"encoding"
	"encoding/json"
	"path"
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

// schemas are the named ones. They gain each struct that is described.
type schemas map[string]*schema

// of describes what encoding/json makes of a type.
func (all schemas) of(t reflect.Type) *schema {
	switch {
	case t.Kind() == reflect.Pointer:
		return all.of(t.Elem())
	case t == reflect.TypeFor[time.Time]():
		return &schema{Type: "string", Format: "date-time"}
	case t == reflect.TypeFor[resolver.Props]():
		return all.of(reflect.TypeFor[map[string]resolver.Value]())
	case t == reflect.TypeFor[resolver.Value]():
		scalars := []*schema{{Type: "string"}, {Type: "number"}, {Type: "boolean"}}
		all["Value"] = &schema{AnyOf: append(slices.Clip(scalars), &schema{Type: "array", Items: &schema{AnyOf: scalars}})}
		return &schema{Ref: schemaPrefix + "Value"}
	case t.Implements(reflect.TypeFor[json.Marshaler]()):
		return &schema{}
	case t.Implements(reflect.TypeFor[encoding.TextMarshaler]()):
		return &schema{Type: "string"}
	}
	return all.ofKind(t)
}

func (all schemas) ofKind(t reflect.Type) *schema {
	switch kind, zero := t.Kind(), reflect.Zero(t); {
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
		return &schema{Type: "object", Values: all.member(t.Elem(), t.Elem().Kind() == reflect.Pointer)}
	case kind == reflect.Struct:
		name := schemaName(t)
		if all[name] == nil {
			all[name] = &schema{Type: "object", Properties: map[string]*schema{}}
			all.addFields(all[name], t)
		}
		return &schema{Ref: schemaPrefix + name}
	}
	return &schema{}
}

// addFields lets a later field take the place of one that an embedded struct gave.
func (all schemas) addFields(object *schema, t reflect.Type) {
	for field := range t.Fields() {
		name, options, _ := strings.Cut(field.Tag.Get("json"), ",")
		switch {
		case field.Anonymous && name == "" && field.Type.Kind() == reflect.Pointer:
			all.addFields(object, field.Type.Elem())
		case field.Anonymous && name == "":
			all.addFields(object, field.Type)
		case field.IsExported() && name != "-":
			name = cmp.Or(name, field.Name)
			always := !strings.Contains(options, "omit")
			if always {
				object.Required = append(object.Required, name)
			}
			object.Properties[name] = all.member(field.Type, always && mayBeNull(t, field.Type))
			object.Properties[name].Enum = strings.Fields(field.Tag.Get("enum"))
		}
	}
}

func (all schemas) member(t reflect.Type, nullable bool) *schema {
	if nullable {
		return &schema{AnyOf: []*schema{all.of(t), {Type: "null"}}}
	}
	return all.of(t)
}

// mayBeNull relies on this package's answers having no nil list or map.
func mayBeNull(owner, field reflect.Type) bool {
	kind := field.Kind()
	return kind == reflect.Pointer || !isOwn(owner) && (kind == reflect.Slice || kind == reflect.Map)
}

func isOwn(t reflect.Type) bool { return t.PkgPath() == reflect.TypeFor[schema]().PkgPath() }

// schemaName calls nodeAnswer NodeAnswer, and lint.Finding LintFinding.
func schemaName(t reflect.Type) string {
	capital := func(word string) string { return strings.ToUpper(word[:1]) + word[1:] }
	if isOwn(t) {
		return capital(t.Name())
	}
	return capital(path.Base(t.PkgPath())) + capital(t.Name())
}
