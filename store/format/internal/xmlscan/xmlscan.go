// Package xmlscan reads the elements of an XML file, with their places. It
// knows the five entities of XML and no others, and passes over a DOCTYPE, so
// it never expands or fetches anything.
package xmlscan

import (
	"encoding/xml"
	"errors"
	"io"
	"regexp"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store/format/internal/text"
)

var declaredEncoding = regexp.MustCompile(`^<\?xml[^>]*\sencoding\s*=\s*["']([^"']*)`)

// Decode returns the text of an XML file, heeding the encoding that it declares.
func Decode(data []byte) (*text.File, error) {
	var charset string
	// A declaration that can be read byte by byte is wrong to say UTF-16.
	if found := declaredEncoding.FindSubmatch(data); found != nil && !strings.HasPrefix(strings.ToUpper(string(found[1])), "UTF") {
		charset = string(found[1])
	}
	return text.Decode(data, charset)
}

// An Element is a start tag. The Space of a name is its prefix as written.
type Element struct {
	xml.StartElement
	Depth  int // 0 for the top element
	Offset int
	Line   int

	tag, rest string // the file's text of the tag, and after it
}

// Value returns the value of an attribute without a prefix, or "".
func (e Element) Value(name string) string {
	for _, attr := range e.Attr {
		if attr.Name == (xml.Name{Local: name}) {
			return attr.Value
		}
	}
	return ""
}

// AttrOffsets returns the offset in the file of each attribute's value.
func (e Element) AttrOffsets() []int {
	offsets := make([]int, len(e.Attr))
	at := 0
	for i := range offsets {
		at += strings.IndexAny(e.tag[at:], `"'`)
		offsets[i] = e.Offset + at
		at += strings.IndexByte(e.tag[at+1:], e.tag[at]) + len(`""`)
	}
	return offsets
}

// Text returns the text between the tag and the next element or end tag.
func (e Element) Text() string {
	var content strings.Builder
	decoder := xml.NewDecoder(strings.NewReader(e.rest))
	for !strings.HasSuffix(e.tag, "/>") {
		token, _ := decoder.RawToken() // Walk reports a fault when it gets there
		switch token := token.(type) {
		case xml.CharData:
			content.Write(token)
		case xml.Comment:
		default:
			return content.String()
		}
	}
	return ""
}

// Qualified returns a name as it is written.
func Qualified(name xml.Name) string {
	if name.Space == "" {
		return name.Local
	}
	return name.Space + ":" + name.Local
}

// Walk visits the elements in order, and checks that the file is well-formed.
func Walk(file *text.File, visit func(Element) error) error {
	decoder := xml.NewDecoder(strings.NewReader(flatten(file.Text)))
	var open []xml.Name
	line, last := 1, -1 // of the latest element
	for {
		offset := int(decoder.InputOffset())
		token, err := decoder.RawToken()
		end := int(decoder.InputOffset())
		if errors.Is(err, io.EOF) && len(open) == 0 && last >= 0 {
			return nil
		}
		if err != nil {
			return fault(file, end, err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			if len(open) == 0 && last >= 0 {
				return file.Errorf(offset, "a second element follows the top one: put it inside")
			}
			if len(open) > resolver.MaxDepth {
				return file.Errorf(offset, "the XML is nested more than %d levels deep", resolver.MaxDepth)
			}
			line, last = line+strings.Count(file.Text[max(last, 0):offset], "\n"), offset
			if err := visit(Element{token, len(open), offset, line, file.Text[offset:end], file.Text[end:]}); err != nil {
				return err
			}
			open = append(open, token.Name)
		case xml.EndElement:
			if len(open) == 0 || open[len(open)-1] != token.Name {
				return file.Errorf(offset, "</%.80s> does not match the element that is open here", Qualified(token.Name))
			}
			open = open[:len(open)-1]
		}
	}
}

// flatten turns line breaks and tabs into spaces, as XML does in attributes and
// encoding/xml does not. It blanks the declaration, which Decode has dealt with,
// and the end-of-file mark of DOS. Every offset stays what it was.
func flatten(source string) string {
	if strings.HasPrefix(strings.TrimSpace(source), "<?xml") {
		if _, rest, closed := strings.Cut(source, "?>"); closed {
			source = strings.Repeat(" ", len(source)-len(rest)) + rest
		}
	}
	return strings.ReplaceAll(strings.ReplaceAll(strings.TrimSuffix(source, "\x1A"), "\n", " "), "\t", " ")
}

func fault(file *text.File, offset int, err error) error {
	message := err.Error()
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		message = syntax.Msg
	}
	switch {
	case strings.HasSuffix(message, "EOF"):
		return file.Errorf(offset, "the file ends before its XML does: it may have been cut short")
	case strings.HasPrefix(message, "invalid character entity"):
		return file.Errorf(offset, "%.80s: write an ampersand as &amp;, and other characters as themselves", message)
	}
	return file.Errorf(offset, "this is not well-formed XML: %.120s", message)
}
