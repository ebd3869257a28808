package resolver

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"iter"
	"maps"
	"slices"
	"strings"
)

// The names that Sling gives a meaning.
const (
	PropAlias             = "sling:alias"
	PropVanityPath        = "sling:vanityPath"
	PropVanityOrder       = "sling:vanityOrder"
	PropRedirect          = "sling:redirect" // a target on a map node, a boolean on a page
	PropRedirectStatus    = "sling:redirectStatus"
	PropInternalRedirect  = "sling:internalRedirect"
	PropMatch             = "sling:match"
	PropStatus            = "sling:status"
	PropPlugin            = "sling:plugin" // not Sling's own; see package plugin
	PropPrimaryType       = "jcr:primaryType"
	PropResourceType      = "sling:resourceType"
	PropResourceSuperType = "sling:resourceSuperType"
	PropTitle             = "jcr:title"

	// ContentNode is the name of the child that holds a page's own properties.
	ContentNode = "jcr:content"
)

// Props are the properties of a node, sorted by name. They are immutable, and
// comparable with ==. The zero value is empty.
type Props struct {
	// A million nodes cost one string each, and nothing for the garbage
	// collector to follow. Each property is a field for its name and a field
	// for its value: a type byte, then a field for each item. A field is a
	// uvarint length and that many bytes.
	packed string
}

// listFlag is set in the type byte of a value that is a list.
const listFlag = 0x80

// NewProps returns the given properties.
func NewProps(values map[string]Value) Props {
	var packed, value []byte
	for _, name := range slices.Sorted(maps.Keys(values)) {
		v := values[name]
		value = append(value[:0], byte(v.Type))
		if v.List || len(v.Items) != 1 {
			value[0] |= listFlag
		}
		for _, item := range v.Items {
			value = appendField(value, item)
		}
		packed = appendField(packed, name)
		packed = appendField(packed, value)
	}
	return Props{string(packed)}
}

func appendField[T string | []byte](dst []byte, field T) []byte {
	return append(binary.AppendUvarint(dst, uint64(len(field))), field...)
}

// cutField takes the first field off s. It reports false if s is cut short.
func cutField(s string) (field, rest string, ok bool) {
	// The length is a uvarint of up to four bytes, read by hand since s is a string.
	size := 0
	for i := 0; i < len(s) && i < 4; i++ {
		size |= int(s[i]&0x7F) << (7 * i)
		if s[i] < 0x80 {
			s = s[i+1:]
			if size > len(s) {
				break
			}
			return s[:size], s[size:], true
		}
	}
	return "", "", false
}

// A packedValue is a property's value as Props hold it: a type byte, then a field
// for each item. It is empty for a property that is absent.
type packedValue string

func (p Props) find(name string) packedValue {
	for rest := p.packed; rest != ""; {
		var field, value string
		field, rest, _ = cutField(rest)
		value, rest, _ = cutField(rest)
		if field == name {
			return packedValue(value)
		}
	}
	return ""
}

func (v packedValue) itemType() Type { return Type(v[0] &^ listFlag) }

// itemFields returns what follows the type byte.
func (v packedValue) itemFields() string { return string(v[min(1, len(v)):]) }

func (v packedValue) appendItems(dst []string) []string {
	for rest := v.itemFields(); rest != ""; {
		var item string
		item, rest, _ = cutField(rest)
		dst = append(dst, item)
	}
	return dst
}

// first returns the first item, and reports whether there is one.
func (v packedValue) first() (string, bool) {
	item, _, ok := cutField(v.itemFields())
	return item, ok
}

func (v packedValue) unpack() Value {
	return Value{Type: v.itemType(), List: v[0]&listFlag != 0, Items: v.appendItems(nil)}
}

// IsEmpty reports whether there are no properties.
func (p Props) IsEmpty() bool { return p.packed == "" }

// Has reports whether the property is there.
func (p Props) Has(name string) bool { return p.find(name) != "" }

// Get returns a property as it is stored.
func (p Props) Get(name string) (Value, bool) {
	if v := p.find(name); v != "" {
		return v.unpack(), true
	}
	return Value{}, false
}

// Text returns a property's first item, or "".
func (p Props) Text(name string) string {
	item, _ := p.find(name).first()
	return item
}

// Texts returns a property's items. A single value is a list of one.
func (p Props) Texts(name string) []string { return p.find(name).appendItems(nil) }

// Int returns a property's first item, if it converts to a whole number.
func (p Props) Int(name string) (int64, bool) {
	v := p.find(name)
	if item, ok := v.first(); ok {
		return toInt(v.itemType(), item)
	}
	return 0, false
}

// Bool reports whether a property's first item is "true", in any letter case.
func (p Props) Bool(name string) bool { return strings.EqualFold(p.Text(name), "true") }

// All yields the properties in the order of their names.
func (p Props) All() iter.Seq2[string, Value] {
	return func(yield func(string, Value) bool) {
		for rest := p.packed; rest != ""; {
			var name, value string
			name, rest, _ = cutField(rest)
			value, rest, _ = cutField(rest)
			if !yield(name, packedValue(value).unpack()) {
				return
			}
		}
	}
}

// With returns the properties with one added or replaced.
func (p Props) With(name string, value Value) Props {
	values := maps.Collect(p.All())
	values[name] = value
	return NewProps(values)
}

// Without returns the properties less one.
func (p Props) Without(name string) Props {
	values := maps.Collect(p.All())
	delete(values, name)
	return NewProps(values)
}

// Merge returns the properties with those of over added or replaced.
func (p Props) Merge(over Props) Props {
	if p.IsEmpty() || p == over {
		return over
	}
	values := maps.Collect(p.All())
	maps.Insert(values, over.All())
	return NewProps(values)
}

// Changed returns the sorted names of the properties that other adds, lacks,
// or has with another value or type.
func (p Props) Changed(other Props) (names []string) {
	if p == other {
		return nil
	}
	for name := range p.Merge(other).All() {
		if p.find(name) != other.find(name) {
			names = append(names, name)
		}
	}
	return names
}

// MarshalJSON writes the properties as one object.
func (p Props) MarshalJSON() ([]byte, error) { return json.Marshal(maps.Collect(p.All())) }

// AppendBinary appends the properties in a form that every later version reads.
func (p Props) AppendBinary(dst []byte) ([]byte, error) { return append(dst, p.packed...), nil }

var errDamagedProps = errors.New("the stored properties are damaged")

// UnmarshalBinary reads what AppendBinary wrote. It copies data.
func (p *Props) UnmarshalBinary(data []byte) error {
	packed := string(data)
	previous := ""
	for rest := packed; rest != ""; {
		isFirst := len(rest) == len(packed)
		name, afterName, _ := cutField(rest)
		value, afterValue, ok := cutField(afterName)
		inOrder := isFirst || name > previous
		if !ok || !inOrder || !packedValue(value).wellFormed() {
			return errDamagedProps
		}
		rest = afterValue
		previous = name
	}
	p.packed = packed
	return nil
}

func (v packedValue) wellFormed() bool {
	if v == "" || v.itemType() > TypeBinary {
		return false
	}
	items := 0
	for rest := string(v[1:]); rest != ""; items++ {
		var ok bool
		_, rest, ok = cutField(rest)
		if !ok {
			return false
		}
	}
	return items == 1 || v[0]&listFlag != 0
}
