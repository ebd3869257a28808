package osgi

import (
	"math"
	"strconv"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// readFelix reads a .config file: a key, an equals sign, an optional type
// letter, and a string or a list of them.
func (f *settingsFile) readFelix() error {
	for c := (cursor{settingsFile: f, felix: true}); c.nextKey(); {
		offset := c.pos
		name, err := c.until("=\n")
		if err != nil {
			return err
		}
		if !c.take("=") {
			return c.Errorf(offset, `expected a setting, such as name="value"`)
		}
		if err := c.felixSetting(strings.TrimSpace(name), offset); err != nil {
			return err
		}
	}
	return nil
}

func (c *cursor) felixSetting(name string, offset int) error {
	c.pos = len(c.Text) - len(strings.TrimLeft(c.rest(), " \t"))
	if strings.HasPrefix(c.rest(), "\\\n") {
		return c.Errorf(c.pos, "Felix takes a backslash at the end of a line only within a list: begin the value on this line")
	}
	if next := strings.TrimLeft(c.rest(), " \t\n"); strings.IndexAny(next[:min(len(next), 1)], `"[(`) == 0 {
		c.pos = len(c.Text) - len(next)
	}
	letter := "T"
	if rest := c.rest(); rest != "" && strings.IndexByte("TILFDXSCBilfdxscb", rest[0]) >= 0 {
		letter = strings.ToUpper(rest[:1])
		c.pos++
	}
	var value resolver.Value
	var err error
	switch {
	case c.take("["):
		value, err = c.felixList("]")
	case c.take("("):
		value, err = c.felixList(")")
	case strings.HasPrefix(c.rest(), `"`):
		value.Items = make([]string, 1)
		value.Items[0], err = c.felixString()
	default:
		c.Warnf(offset, "The value of %.80s has no quotes, so Waymark drops the setting. So does Felix, which may lose those after it too. Put it in double quotes.", name)
		c.skipLine()
		return nil
	}
	for i := 0; err == nil && i < len(value.Items); i++ {
		var ok bool
		if value.Type, value.Items[i], ok = felixItem(letter, value.Items[i]); !ok {
			err = c.Errorf(offset, "%.80s has the type letter %s, which needs a whole number", name, letter)
		}
	}
	if err == nil {
		c.set(name, value, offset)
	}
	return err
}

func (c *cursor) felixList(closer string) (resolver.Value, error) {
	value := resolver.Texts()
	for c.skip(" \t\n,"); !c.take(closer); c.skip(" \t\n,") {
		item, err := c.felixString()
		if err != nil {
			return value, err
		}
		value.Items = append(value.Items, item)
		if c.skip(" \t\n"); strings.HasPrefix(c.rest(), `"`) {
			return value, c.Errorf(c.pos, "a comma is missing before this item, so Felix misreads the file")
		}
	}
	return value, nil
}

func (c *cursor) felixString() (string, error) {
	opening := c.pos
	if !c.take(`"`) {
		return "", c.Errorf(opening, "expected an item in double quotes, or the end of the list")
	}
	item, err := c.until(`"=`)
	switch {
	case err != nil || c.take(`"`):
		return item, err
	case c.rest() == "" || strings.Contains(c.Text[opening:c.pos], "\n"):
		return "", c.Errorf(opening, "this string has no closing quote")
	}
	return "", c.Errorf(c.pos, `a bare = ends the string for Felix, which then misreads the file: write \=`)
}

// felixItem converts an item by its type letter. Fractions are written as the
// whole number that has the same bits.
func felixItem(letter, item string) (resolver.Type, string, bool) {
	n, err := strconv.ParseInt(item, 10, 64)
	switch letter {
	case "T", "C":
		return resolver.TypeString, item, true
	case "B":
		return resolver.TypeBoolean, strconv.FormatBool(strings.EqualFold(item, "true")), true
	case "F":
		return resolver.TypeDouble, strconv.FormatFloat(float64(math.Float32frombits(uint32(n))), 'g', -1, 32), err == nil
	case "D":
		return resolver.TypeDouble, strconv.FormatFloat(math.Float64frombits(uint64(n)), 'g', -1, 64), err == nil
	}
	return resolver.TypeLong, strconv.FormatInt(n, 10), err == nil
}
