package osgi

import (
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store/format/internal/xmlscan"
)

// A cursor reads the text of Java properties and of Felix's files, which have
// nearly the same escapes.
type cursor struct {
	*settingsFile
	pos   int
	felix bool
}

func (c *cursor) rest() string { return c.Text[c.pos:] }

func (c *cursor) take(prefix string) bool {
	ok := strings.HasPrefix(c.rest(), prefix)
	if ok {
		c.pos += len(prefix)
	}
	return ok
}

// skip passes over these characters, and over escaped line ends.
func (c *cursor) skip(chars string) {
	for more := true; more; more = c.take("\\\n") {
		c.pos = len(c.Text) - len(strings.TrimLeft(c.rest(), chars))
	}
}

func (c *cursor) skipLine() {
	line, _, _ := strings.Cut(c.rest(), "\n")
	c.pos += len(line)
}

// nextKey passes over blanks and comments, and reports whether anything is left.
func (c *cursor) nextKey() bool {
	for c.skip(" \t\f\n\x1A"); c.take("#") || !c.felix && c.take("!"); c.skip(" \t\f\n\x1A") {
		c.skipLine()
	}
	return c.rest() != ""
}

// until reads up to the first of these characters that is not escaped.
func (c *cursor) until(stops string) (string, error) {
	var units []uint16
	for c.rest() != "" && strings.IndexByte(stops, c.Text[c.pos]) < 0 {
		if !c.felix && c.take("\\\n") {
			c.skip(" \t\f")
			continue
		}
		escaped := c.take(`\`)
		r, size := utf8.DecodeRuneInString(c.rest())
		c.pos += size
		switch letter := strings.IndexRune("btnfr", r); {
		case size == 0:
			continue
		case escaped && letter >= 0 && (c.felix || r != 'b'):
			r = rune("\b\t\n\f\r"[letter])
		case escaped && r == 'u':
			unit, err := strconv.ParseUint(c.rest()[:min(len(c.rest()), 4)], 16, 16)
			if err != nil || len(c.rest()) < 4 {
				return "", c.Errorf(c.pos-len(`\u`), `\u needs four hex digits: write a backslash as \\`)
			}
			units, c.pos = append(units, uint16(unit)), c.pos+4
			continue
		}
		units = utf16.AppendRune(units, r)
	}
	return string(utf16.Decode(units)), nil
}

func (f *settingsFile) readProperties() error {
	for c := (cursor{settingsFile: f}); c.nextKey(); {
		offset := c.pos
		name, err := c.until("=: \t\f\n")
		if err != nil {
			return err
		}
		if c.skip(" \t\f"); c.take("=") || c.take(":") {
			c.skip(" \t\f")
		}
		value, err := c.until("\n")
		if err != nil {
			return err
		}
		if strings.TrimRight(value, " \t\"'") != value || strings.Contains(value, " #") {
			f.Warnf(offset, "%.80s is %.80q: in a .cfg file, quotes, final spaces and a # after the value are part of it.", name, value)
		}
		if written := f.Text[offset:c.pos]; !f.latin1 && utf8.RuneCountInString(written) < len(written) {
			f.Warnf(offset, `A server reads a .cfg file as ISO-8859-1, and garbles %.80s. Write what is not ASCII as \uXXXX, or use a .cfg.json file.`, name)
		}
		f.set(name, resolver.Text(value), offset)
	}
	return nil
}

func (f *settingsFile) readXMLProperties() error {
	return xmlscan.Walk(f.File, func(e xmlscan.Element) error {
		if e.Name.Local == "entry" {
			f.set(e.Value("key"), resolver.Text(e.Text()), e.Offset)
		}
		return nil
	})
}
