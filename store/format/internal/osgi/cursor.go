package osgi

import (
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// A cursor reads the text of Java properties and of Felix's files, which have
// nearly the same escapes.
type cursor struct {
	*settingsFile
	pos   int
	felix bool // the file is Felix's .config, and not Java's .cfg
}

func (c *cursor) rest() string { return c.Text[c.pos:] }

// consume reads prefix if the rest begins with it, and reports whether it did.
func (c *cursor) consume(prefix string) bool {
	ok := strings.HasPrefix(c.rest(), prefix)
	if ok {
		c.pos += len(prefix)
	}
	return ok
}

func (c *cursor) skipLine() {
	line, _, _ := strings.Cut(c.rest(), "\n")
	c.pos += len(line)
}

// skip moves past any of these characters, and past escaped line ends.
func (c *cursor) skip(chars string) {
	for {
		c.pos = len(c.Text) - len(strings.TrimLeft(c.rest(), chars))
		if !c.consume("\\\n") {
			return
		}
	}
}

// nextKey moves past blanks and comments, and reports whether anything is left.
func (c *cursor) nextKey() bool {
	for {
		c.skip(" \t\f\n\x1A") // 0x1A is the end-of-file mark of DOS editors.
		isComment := c.consume("#") || (!c.felix && c.consume("!"))
		if !isComment {
			return c.rest() != ""
		}
		c.skipLine()
	}
}

// readUntil reads up to the first of these characters that is not escaped, and
// returns the text with its escapes decoded.
func (c *cursor) readUntil(stops string) (string, error) {
	var units []uint16 // UTF-16, since two \u escapes may make one character
	for c.rest() != "" && strings.IndexByte(stops, c.Text[c.pos]) < 0 {
		if !c.felix && c.consume("\\\n") { // The value goes on in the next line.
			c.skip(" \t\f")
			continue
		}
		if c.consume(`\u`) {
			unit, err := c.readCodeUnit()
			if err != nil {
				return "", err
			}
			units = append(units, unit)
			continue
		}
		escaped := c.consume(`\`)
		if c.rest() == "" {
			break
		}
		r, size := utf8.DecodeRuneInString(c.rest())
		c.pos += size
		if escaped {
			r = c.unescape(r)
		}
		units = utf16.AppendRune(units, r)
	}
	return string(utf16.Decode(units)), nil
}

// readCodeUnit reads the hex digits that follow \u.
func (c *cursor) readCodeUnit() (uint16, error) {
	const digits = 4
	if rest := c.rest(); len(rest) >= digits {
		if unit, err := strconv.ParseUint(rest[:digits], 16, 16); err == nil {
			c.pos += digits
			return uint16(unit), nil
		}
	}
	return 0, c.Errorf(c.pos-len(`\u`), `\u needs four hex digits: write a backslash as \\`)
}

// unescape returns the character that r stands for after a backslash.
func (c *cursor) unescape(r rune) rune {
	if r == 'b' && c.felix { // Java's properties have no backspace.
		return '\b'
	}
	if i := strings.IndexRune("tnfr", r); i >= 0 {
		return rune("\t\n\f\r"[i])
	}
	return r
}
