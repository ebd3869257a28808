package osgi

import (
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store/format/internal/jsonscan"
	"github.com/waymark/waymark/store/format/internal/text"
)

// ReadJSON returns the settings in a .cfg.json file. It keeps those that have
// no bearing on URLs too, so that the file can be written again.
func ReadJSON(data []byte) (resolver.Props, []text.Warning, error) {
	file, err := text.Decode(data, "")
	if err != nil {
		return resolver.Props{}, nil, err
	}
	s := jsonscan.New(file)
	settings := map[string]resolver.Value{}
	err = s.Document(func(key string, offset int) error {
		// A key that begins with a colon is an instruction to the installer.
		name, javaType, _ := strings.Cut(key, ":")
		if name == "" || name == "service.pid" {
			return s.Skip()
		}
		value, ok, err := s.Property(name)
		if err != nil || !ok {
			return err
		}
		if _, twice := settings[name]; twice {
			s.Warnf(offset, "The setting %q is given twice, and this one replaces the first.", name)
		}
		if value, ok = convert(value, javaType); !ok {
			return s.Errorf(offset, "%q is not a type: use one such as String, Integer, Boolean or String[]", javaType)
		}
		settings[name] = value
		return nil
	})
	return resolver.NewProps(settings), file.Warnings, err
}

// convert gives a value the type that its key declares, if it declares one.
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
