package jsonscan

import (
	"encoding/json"
	"strconv"
	"strings"
	"time"

	"github.com/waymark/waymark/resolver"
)

// dateLayout is the one form of string that Sling takes for a date.
const dateLayout = "2006-01-02T15:04:05.000-07:00"

// literalChars are the characters of numbers, true, false and null.
const literalChars = "+-.0123456789Eaeflnrstu"

// A scalar is a string, a number, a boolean or null.
type scalar struct {
	kind resolver.Type
	text string
	null bool
}

// Property reads the value of the property name. It reports false for null,
// and, with a warning, for what no property can hold.
func (s *Scanner) Property(name string) (resolver.Value, bool, error) {
	switch s.Peek() {
	case '[':
		return s.list(name)
	case '{':
		s.Warnf(s.pos, "%q is skipped: a property cannot hold an object.", name)
		return resolver.Value{}, false, s.Skip()
	}
	item, err := s.scalar()
	return resolver.Value{Type: item.kind, Items: []string{item.text}}, !item.null, err
}

// list reads an array, which takes the type of its first item.
func (s *Scanner) list(name string) (resolver.Value, bool, error) {
	offset := s.pos
	value := resolver.Texts()
	var nested, mixed bool
	err := s.Array(func() error {
		if c := s.Peek(); c == '{' || c == '[' {
			nested = true
			return s.Skip()
		}
		item, err := s.scalar()
		if err != nil || item.null {
			return err
		}
		if len(value.Items) == 0 {
			value.Type = item.kind
		}
		if !item.fits(value.Type) {
			mixed = true
		}
		value.Items = append(value.Items, item.text)
		return nil
	})
	switch {
	case nested:
		s.Warnf(offset, "%q is skipped: a list cannot hold objects or other lists.", name)
	case mixed:
		s.Warnf(offset, "%q is read as a list of strings, since not all its items are of type %s.", name, value.Type)
		value.Type = resolver.TypeString
	}
	return value, !nested, err
}

// fits reports whether the scalar can be an item of a list of type t.
func (v scalar) fits(t resolver.Type) bool {
	widens := v.kind == resolver.TypeLong && t == resolver.TypeDouble
	return v.kind == t || t == resolver.TypeString || widens
}

func (s *Scanner) scalar() (scalar, error) {
	if c := s.Peek(); c == '"' || c == '\'' {
		text, err := s.quoted()
		if isDate(text) {
			return scalar{kind: resolver.TypeDate, text: text}, err
		}
		return scalar{text: text}, err
	}
	rest := s.Text[s.pos:]
	afterWord := strings.TrimLeft(rest, literalChars)
	word := rest[:len(rest)-len(afterWord)]
	item := scalar{kind: resolver.TypeDouble, text: word}
	switch {
	case !json.Valid([]byte(word)):
		return item, s.expected("a value (text needs quotes)")
	case word == "null":
		item.null = true
	case word == "true" || word == "false":
		item.kind = resolver.TypeBoolean
	default:
		if n, err := strconv.ParseInt(word, 10, 64); err == nil {
			item.kind = resolver.TypeLong
			item.text = strconv.FormatInt(n, 10) // -0 is 0
		}
	}
	s.pos += len(word)
	return item, nil
}

func isDate(text string) bool {
	if len(text) != len(dateLayout) || text[len("2006-01-02")] != 'T' {
		return false
	}
	_, err := time.Parse(dateLayout, text)
	return err == nil
}
