package deploy

import (
	"slices"
	"strconv"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/web/internal/sling/client"
	"github.com/waymark/waymark/web/internal/sling/mirror"
)

// openType is the node type that keeps its children in order, and takes any property.
const openType = "sling:OrderedFolder"

func typeField(path string) client.Field {
	return client.Field{Name: resolver.Join(path, resolver.PropPrimaryType), Value: openType}
}

func deleteField(path string) client.Field { return client.Field{Name: path + "@Delete"} }

// needsOpenType reports whether a map node's type would shuffle its children, as
// sling:Folder does, or refuse one of its new properties.
func needsOpenType(before, after *resolver.Node, gainsChildren bool) bool {
	mappingProps := []string{
		resolver.PropMatch, resolver.PropInternalRedirect, resolver.PropRedirect, resolver.PropStatus,
	}
	isOtherProp := func(name string) bool { return !slices.Contains(mappingProps, name) }
	changed := mirror.ChangedRuleProps(before.Props(), after.Props())
	switch before.Props().Text(resolver.PropPrimaryType) {
	case openType, "nt:unstructured":
		return false
	case "sling:Mapping":
		return slices.ContainsFunc(changed, isOtherProp)
	case "sling:Folder":
		return gainsChildren
	default:
		return gainsChildren || len(changed) > 0
	}
}

func ruleFields(path string, before, after resolver.Props) form {
	var fields form
	for _, name := range mirror.ChangedRuleProps(before, after) {
		fields = append(fields, propertyFields(path, name, before, after)...)
	}
	return fields
}

// propertyFields replaces or removes one property. Deleting it first lets its type change.
func propertyFields(path, name string, before, after resolver.Props) form {
	field := resolver.Join(path, name)
	var fields form
	if before.Has(name) {
		fields = append(fields, deleteField(field))
	}
	value, _ := after.Get(name)
	if len(value.Items) == 0 {
		return fields
	}
	old, _ := before.Get(name)
	hint := typeHint(name, value)
	// Sling's node types declare these two as lists, and a form can give an empty text only in a list.
	needsList := name == resolver.PropVanityPath || name == resolver.PropInternalRedirect || value.Items[0] == ""
	if value.List || old.List || needsList {
		hint += "[]"
	}
	fields = append(fields, client.Field{Name: field + "@TypeHint", Value: hint})
	for _, item := range value.Items {
		fields = append(fields, client.Field{Name: field, Value: item})
	}
	return fields
}

// typeHint returns the type to store a value as. A status or an order that was typed as text becomes a number.
func typeHint(name string, value resolver.Value) string {
	number, err := strconv.ParseInt(value.Items[0], 10, 64)
	isPlainNumber := err == nil && len(value.Items) == 1 && strconv.FormatInt(number, 10) == value.Items[0]
	numericProps := []string{resolver.PropStatus, resolver.PropRedirectStatus, resolver.PropVanityOrder}
	switch {
	case value.Type == resolver.TypeLong || (isPlainNumber && slices.Contains(numericProps, name)):
		return "Long"
	case value.Type == resolver.TypeBoolean:
		return "Boolean"
	default:
		return "String"
	}
}
