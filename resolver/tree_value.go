package resolver

import (
	"bytes"
	"encoding/json"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
)

// A Type is a JCR property type. The numbers are stored, and never change.
type Type uint8

// The property types. Resolving tells only numbers from the rest; the others
// are kept so that an export gives back what was imported.
const (
	TypeString Type = iota
	TypeLong
	TypeDouble
	TypeBoolean
	TypeDate
	TypeDecimal
	TypeName
	TypePath
	TypeReference
	TypeWeakReference
	TypeURI
	TypeBinary
)

var typeNames = [...]string{
	"String", "Long", "Double", "Boolean", "Date", "Decimal",
	"Name", "Path", "Reference", "WeakReference", "URI", "Binary",
}

// String returns the type's JCR name, such as "Long".
func (t Type) String() string {
	if int(t) >= len(typeNames) {
		return "undefined"
	}
	return typeNames[t]
}

// ParseType returns the type with this JCR name.
func ParseType(name string) (Type, bool) {
	i := slices.Index(typeNames[:], name)
	return Type(max(i, 0)), i >= 0
}

// A Value is the value of a property. Its items are held as text, whatever
// their type. One that is not a List has exactly one item.
type Value struct {
	Type  Type
	List  bool
	Items []string
}

// Text returns a value that is a single string.
func Text(text string) Value { return Value{Items: []string{text}} }

// Texts returns a value that is a list of strings.
func Texts(items ...string) Value { return Value{List: true, Items: items} }

// Long returns a value that is a single whole number.
func Long(n int64) Value {
	return Value{Type: TypeLong, Items: []string{strconv.FormatInt(n, 10)}}
}

// Bool returns a value that is a single boolean.
func Bool(b bool) Value {
	return Value{Type: TypeBoolean, Items: []string{strconv.FormatBool(b)}}
}

// Equal reports whether both have the same type, form and items.
func (v Value) Equal(other Value) bool {
	return v.Type == other.Type && v.List == other.List && slices.Equal(v.Items, other.Items)
}

// String returns the value for people to read, with a list in brackets.
func (v Value) String() string {
	text := strings.Join(v.Items, ", ")
	if v.List {
		return "[" + text + "]"
	}
	return text
}

// toInt converts an item as a repository does: a fraction is cut off a
// number, but text has to be a whole number.
func toInt(t Type, item string) (int64, bool) {
	if n, err := strconv.ParseInt(item, 10, 64); err == nil {
		return n, true
	}
	if t != TypeDouble && t != TypeDecimal {
		return 0, false
	}
	f, err := strconv.ParseFloat(item, 64)
	if err != nil || math.IsNaN(f) || math.Abs(f) >= math.MaxInt64 {
		return 0, false
	}
	return int64(f), true
}

// MarshalJSON writes a plain JSON string, number, boolean or array.
func (v Value) MarshalJSON() ([]byte, error) {
	items := make([]json.RawMessage, len(v.Items))
	for i, item := range v.Items {
		if isJSONLiteral(v.Type, item) {
			items[i] = []byte(item)
			continue
		}
		quoted, err := json.Marshal(item)
		if err != nil {
			return nil, err
		}
		items[i] = quoted
	}
	if !v.List && len(items) == 1 {
		return items[0], nil
	}
	return json.Marshal(items)
}

// isJSONLiteral reports whether an item is written without quotes: its type is
// a number or a boolean, and its text is one in JSON too.
func isJSONLiteral(t Type, item string) bool {
	if t != TypeLong && t != TypeDouble && t != TypeBoolean {
		return false
	}
	jsonType, _, err := readScalar([]byte(item))
	return err == nil && jsonType != TypeString
}

// UnmarshalJSON reads a JSON string, number or boolean, or an array of them.
// An array of mixed types is a list of strings.
func (v *Value) UnmarshalJSON(data []byte) error {
	raw := []json.RawMessage{data}
	read := Value{List: bytes.HasPrefix(data, []byte("["))}
	if read.List {
		raw = nil
		if err := json.Unmarshal(data, &raw); err != nil {
			return err
		}
	}
	for i, scalar := range raw {
		t, item, err := readScalar(scalar)
		if err != nil {
			return err
		}
		if i > 0 && t != read.Type {
			t = TypeString
		}
		read.Type = t
		read.Items = append(read.Items, item)
	}
	*v = read
	return nil
}

var errNotScalar = errors.New("a property is a string, a number, a boolean, or a list of them")

// readScalar reads a JSON string, number or boolean.
func readScalar(data []byte) (t Type, item string, err error) {
	item = string(data)
	switch {
	case !json.Valid(data) || item == "null" || data[0] == '{' || data[0] == '[':
		return t, "", errNotScalar
	case data[0] == '"':
		err = json.Unmarshal(data, &item)
		return TypeString, item, err
	case item == "true" || item == "false":
		return TypeBoolean, item, nil
	case strings.ContainsAny(item, ".eE"):
		return TypeDouble, item, nil
	}
	return TypeLong, item, nil
}
