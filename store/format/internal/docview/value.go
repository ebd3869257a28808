// Package docview holds the three escapes of FileVault's files, each in both
// directions: a property's value in an attribute, a name in XML, and a name in
// the file system. XML's own escaping (&amp; and so on) is left to the caller.
package docview

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/waymark/waymark/resolver"
)

// emptyItem is how a list holds one empty string, since [] holds none.
const emptyItem = `\0`

// impliedType returns the type of a property whose text names none.
func impliedType(property string) resolver.Type {
	if property == "jcr:primaryType" || property == "jcr:mixinTypes" {
		return resolver.TypeName
	}
	return resolver.TypeString
}

// FormatValue returns the text of the attribute for a property.
func FormatValue(property string, value resolver.Value) string {
	items := make([]string, len(value.Items))
	for i, item := range value.Items {
		items[i] = escapeItem(item, value.List)
	}
	text := strings.Join(items, ",")
	switch {
	case value.List && len(items) == 1 && text == "":
		text = "[" + emptyItem + "]"
	case value.List:
		text = "[" + text + "]"
	case strings.HasPrefix(text, "[") || strings.HasPrefix(text, "{"):
		text = `\` + text
	}
	if value.Type != resolver.TypeString && value.Type != impliedType(property) {
		return "{" + value.Type.String() + "}" + text
	}
	return text
}

func escapeItem(item string, inList bool) string {
	var text strings.Builder
	for _, r := range item {
		switch {
		case r == '\\' || (r == ',' && inList):
			text.WriteString(`\` + string(r))
		case r < ' ' || r == 0xFFFE || r == 0xFFFF:
			fmt.Fprintf(&text, `\u%04x`, r)
		default:
			text.WriteRune(r)
		}
	}
	return text.String()
}

// ParseValue reads the text of the attribute for a property. FileVault drops a
// backslash that escapes nothing; dropped is the first such, with the character
// after it.
func ParseValue(property, text string) (value resolver.Value, dropped string, err error) {
	if value.Type, text, err = cutType(property, text); err != nil {
		return value, "", err
	}
	text, value.List = strings.CutPrefix(text, "[")
	if value.List && (text == "" || text == "]") {
		return value, "", nil
	}
	var item []byte
	for text != "" {
		size := 1
		switch c := text[0]; {
		case c == '\\':
			var decoded string
			if decoded, size, err = unescape(text); err != nil {
				return value, "", err
			}
			escapesNothing := decoded == text[1:size] && !strings.ContainsAny(decoded, `\,[{`)
			if escapesNothing && dropped == "" {
				dropped = text[:size]
			}
			item = append(item, decoded...)
		case value.List && c == ',':
			value.Items = append(value.Items, string(item))
			item = item[:0]
		case value.List && text == "]":
		// Only as the very last character does a bracket close the list.
		default:
			item = append(item, c)
		}
		text = text[size:]
	}
	value.Items = append(value.Items, string(item))
	return value, dropped, nil
}

// cutType splits a type such as "{Long}" off the start of text.
func cutType(property, text string) (resolver.Type, string, error) {
	rest, typed := strings.CutPrefix(text, "{")
	if !typed {
		return impliedType(property), text, nil
	}
	name, rest, _ := strings.Cut(rest, "}")
	switch t, known := resolver.ParseType(name); {
	case known:
		return t, rest, nil
	case name == "undefined":
		return impliedType(property), rest, nil
	case name == "BinaryRef":
		return resolver.TypeBinary, rest, nil
	}
	return 0, "", fmt.Errorf(`%.40q is not a type such as String, Long or Boolean: if the brace is part of the value, write \{`, name)
}

// unescape reads the escape that text begins with, and returns what it stands
// for and its length in bytes.
func unescape(text string) (decoded string, size int, err error) {
	const unitSize = len(`\u0000`)
	switch {
	case strings.HasPrefix(text, emptyItem):
		return "", len(emptyItem), nil
	case !strings.HasPrefix(text, `\u`):
		_, size = utf8.DecodeRuneInString(text[1:])
		return text[1 : 1+size], 1 + size, nil
	}
	r, ok := hexAfter(text, `\u`, 4)
	if !ok {
		return "", 0, fmt.Errorf(`%.6s is not \u with four hex digits: write a backslash as \\`, text)
	}
	if low, ok := hexAfter(text[unitSize:], `\u`, 4); ok && utf16.DecodeRune(r, low) != utf8.RuneError {
		return string(utf16.DecodeRune(r, low)), 2 * unitSize, nil
	}
	return string(r), unitSize, nil
}

// hexAfter parses the hex digits that follow prefix at the start of text. It
// reports false if there are fewer than digits.
func hexAfter(text, prefix string, digits int) (rune, bool) {
	rest, ok := strings.CutPrefix(text, prefix)
	if !ok || len(rest) < digits {
		return 0, false
	}
	n, err := strconv.ParseUint(rest[:digits], 16, 16)
	return rune(n), err == nil
}
