package osgi

import (
	"context"
	"strings"
	"unicode/utf8"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store/format/internal/xmlscan"
)

// readProperties reads a .cfg file in the text form of Java's properties.
func (f *settingsFile) readProperties(ctx context.Context) error {
	c := cursor{settingsFile: f}
	for c.nextKey() {
		if err := ctx.Err(); err != nil {
			return err
		}
		offset := c.pos
		name, err := c.readUntil("=: \t\f\n")
		if err != nil {
			return err
		}
		c.skip(" \t\f")
		if c.consume("=") || c.consume(":") {
			c.skip(" \t\f")
		}
		value, err := c.readUntil("\n")
		if err != nil {
			return err
		}
		if strings.TrimRight(value, " \t\"'") != value || strings.Contains(value, " #") {
			f.Warnf(offset, "%.80s is %.80q: in a .cfg file, quotes, final spaces and a # after the value are part of it.", name, value)
		}
		written := f.Text[offset:c.pos]
		isASCII := utf8.RuneCountInString(written) == len(written)
		if !isASCII && !f.latin1 {
			f.Warnf(offset, `A server reads a .cfg file as ISO-8859-1, and garbles %.80s. Write what is not ASCII as \uXXXX, or use a .cfg.json file.`, name)
		}
		f.set(name, resolver.Text(value), offset)
	}
	return nil
}

// readXMLProperties reads a .cfg file in the XML form of Java's properties.
func (f *settingsFile) readXMLProperties(ctx context.Context) error {
	return xmlscan.Walk(ctx, f.File, func(e xmlscan.Element) error {
		if e.Name.Local == "entry" {
			f.set(e.Value("key"), resolver.Text(e.Text()), e.Offset)
		}
		return nil
	})
}
