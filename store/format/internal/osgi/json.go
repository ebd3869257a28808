package osgi

import (
	"context"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store/format/internal/jsonscan"
)

// readJSON reads a .cfg.json file, whose keys may declare a type: "size:Integer".
func (f *settingsFile) readJSON(ctx context.Context) error {
	s := jsonscan.New(ctx, f.File)
	s.Strict = true
	return s.Document(func(key string, offset int) error {
		name, javaType, _ := strings.Cut(key, ":")
		if !isSetting(name) {
			return s.Skip()
		}
		value, ok, err := s.Property(name)
		if err != nil || !ok {
			return err
		}
		value, ok = convert(value, javaType)
		if !ok {
			return s.Errorf(offset, "%q is not a type: use one such as String, Integer, Boolean or String[]", javaType)
		}
		f.set(name, value, offset)
		return nil
	})
}

// convert gives a value the type that its key declares, if it declares one.
// It reports false for an unknown type.
func convert(value resolver.Value, javaType string) (resolver.Value, bool) {
	item, array := strings.CutSuffix(javaType, "[]")
	item, collection := strings.CutPrefix(item, "Collection")
	value.List = value.List || array || collection
	switch strings.ToLower(strings.Trim(item, "<>")) {
	case "":
	case "string", "character", "char":
		value.Type = resolver.TypeString
	case "integer", "int", "long", "short", "byte":
		value.Type = resolver.TypeLong
	case "float", "double":
		value.Type = resolver.TypeDouble
	case "boolean":
		value.Type = resolver.TypeBoolean
	default:
		return value, false
	}
	return value, true
}
