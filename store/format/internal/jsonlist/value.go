package jsonlist

import (
	"fmt"
	"strings"

	"github.com/waymark/waymark/store/format/internal/jsonscan"
	"github.com/waymark/waymark/store/format/internal/table"
)

// maxValues is the most values in one file.
const maxValues = 6 * table.MaxRows

// A kind is a type of JSON value.
type kind int

const (
	scalar kind = iota
	object
	array
)

// A value is any JSON value. The zero value is null.
type value struct {
	kind     kind
	line     int
	key      string // if it is a member of an object
	text     string // of a scalar
	children []value
}

// get returns an object's member, or null. Of two with one key, the later counts.
func (v value) get(key string) (member value) {
	for _, child := range v.children {
		if child.key == key {
			member = child
		}
	}
	return member
}

// isEmpty reports whether the value is null, "", {} or [].
func (v value) isEmpty() bool { return v.text == "" && len(v.children) == 0 }

func (v value) isTrue() bool { return v.text == "true" || v.text == "1" }

func (v value) isFalse() bool { return v.text == "false" || v.text == "0" }

func (v value) keys() []string {
	keys := make([]string, len(v.children))
	for i, child := range v.children {
		keys[i] = child.key
	}
	return keys
}

// A parser reads values, and counts them.
type parser struct {
	*jsonscan.Scanner
	count        int
	line, offset int // of the last value, from which lines are counted on
}

func (p *parser) value(key string) (value, error) {
	p.count++
	if p.count > maxValues {
		return value{}, fmt.Errorf("%w: it has more than %d values, so split it into several files",
			table.ErrTooLarge, maxValues)
	}
	first := p.Peek()
	p.line += strings.Count(p.Text[p.offset:p.Offset()], "\n")
	p.offset = p.Offset()
	v := value{line: p.line, key: key}
	addChild := func(key string, _ int) error {
		child, err := p.value(key)
		v.children = append(v.children, child)
		return err
	}
	var err error
	switch first {
	case '{':
		v.kind = object
		err = p.Object(addChild)
	case '[':
		v.kind = array
		err = p.Array(func() error { return addChild("", 0) })
	default:
		property, isSet, propertyErr := p.Property(key)
		if err = propertyErr; isSet {
			v.text = table.Trim(property.Items[0])
		}
	}
	return v, err
}
