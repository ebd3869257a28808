package osgi

import (
	"context"
	"math"
	"strconv"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// typeLetters are the letters that may give the type of a value. The lower-case
// ones are Java's primitive types.
const typeLetters = "TILFDXSCBilfdxscb"

// readFelix reads a .config file: a key, an equals sign, an optional type
// letter, and a string or a list of them.
func (f *settingsFile) readFelix(ctx context.Context) error {
	c := cursor{settingsFile: f, felix: true}
	for c.nextKey() {
		if err := ctx.Err(); err != nil {
			return err
		}
		offset := c.pos
		name, err := c.readUntil("=\n")
		if err != nil {
			return err
		}
		if !c.consume("=") {
			return c.Errorf(offset, `expected a setting, such as name="value"`)
		}
		if err := c.felixSetting(strings.TrimSpace(name), offset); err != nil {
			return err
		}
	}
	return nil
}

// felixSetting reads the value after the equals sign, and records the setting.
func (c *cursor) felixSetting(name string, offset int) error {
	c.pos = len(c.Text) - len(strings.TrimLeft(c.rest(), " \t"))
	if strings.HasPrefix(c.rest(), "\\\n") {
		return c.Errorf(c.pos, "a backslash at the end of a line works in Felix only within a list: begin the value on this line")
	}
	// A string or a list may begin on a later line.
	if next := strings.TrimLeft(c.rest(), " \t\n"); startsWithAny(next, `"[(`) {
		c.pos = len(c.Text) - len(next)
	}
	letter := "T" // a string
	if startsWithAny(c.rest(), typeLetters) {
		letter = strings.ToUpper(c.rest()[:1])
		c.pos++
	}
	var value resolver.Value
	var err error
	switch {
	case c.consume("["):
		value, err = c.felixList("]")
	case c.consume("("):
		value, err = c.felixList(")")
	case strings.HasPrefix(c.rest(), `"`):
		value.Items = make([]string, 1)
		value.Items[0], err = c.felixString()
	default:
		c.Warnf(offset, "The value of %.80s has no quotes, so Waymark drops the setting. So does Felix, which may lose those after it too. Put it in double quotes.", name)
		c.skipLine()
		return nil
	}
	if err != nil {
		return err
	}
	for i, item := range value.Items {
		var ok bool
		value.Type, value.Items[i], ok = felixItem(letter, item)
		if !ok {
			return c.Errorf(offset, "%.80s has the type letter %s, which needs a whole number", name, letter)
		}
	}
	c.set(name, value, offset)
	return nil
}

func startsWithAny(s, chars string) bool { return s != "" && strings.IndexByte(chars, s[0]) >= 0 }

func (c *cursor) felixList(closer string) (resolver.Value, error) {
	value := resolver.Texts()
	for {
		c.skip(" \t\n,")
		if c.consume(closer) {
			return value, nil
		}
		item, err := c.felixString()
		if err != nil {
			return value, err
		}
		value.Items = append(value.Items, item)
		c.skip(" \t\n")
		if strings.HasPrefix(c.rest(), `"`) {
			return value, c.Errorf(c.pos, "a comma is missing before this item, so Felix misreads the file")
		}
	}
}

func (c *cursor) felixString() (string, error) {
	opening := c.pos
	if !c.consume(`"`) {
		return "", c.Errorf(opening, "expected an item in double quotes, or the end of the list")
	}
	item, err := c.readUntil(`"=`)
	switch {
	case err != nil || c.consume(`"`):
		return item, err
	case c.rest() == "" || strings.Contains(c.Text[opening:c.pos], "\n"):
		return "", c.Errorf(opening, "this string has no closing quote")
	}
	return "", c.Errorf(c.pos, `a bare = ends the string for Felix, which then misreads the file: write \=`)
}

// felixItem converts an item by its type letter, and reports whether it could.
// Felix writes a floating-point number as the integer that has the same bits.
func felixItem(letter, item string) (resolver.Type, string, bool) {
	n, err := strconv.ParseInt(item, 10, 64)
	switch letter {
	case "T", "C":
		return resolver.TypeString, item, true
	case "B":
		return resolver.TypeBoolean, strconv.FormatBool(strings.EqualFold(item, "true")), true
	case "F":
		f := float64(math.Float32frombits(uint32(n)))
		return resolver.TypeDouble, strconv.FormatFloat(f, 'g', -1, 32), err == nil
	case "D":
		return resolver.TypeDouble, strconv.FormatFloat(math.Float64frombits(uint64(n)), 'g', -1, 64), err == nil
	}
	return resolver.TypeLong, strconv.FormatInt(n, 10), err == nil
}
