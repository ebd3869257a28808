package main

import (
	"io"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// asUTF8 decodes text that begins with a byte order mark, since Windows tools write
// UTF-16. Any other text is passed on as it is.
func asUTF8(text io.Reader) io.Reader {
	return transform.NewReader(text, &bomDecoder{Transformer: unicode.BOMOverride(transform.Nop)})
}

// A bomDecoder uses [unicode.BOMOverride] only if the first byte can begin a byte
// order mark. That waits for three bytes before it passes any on, and would hold
// back a first line of one character.
type bomDecoder struct {
	transform.Transformer
	begun bool
}

func (d *bomDecoder) Transform(dst, src []byte, atEOF bool) (nDst, nSrc int, err error) {
	if !d.begun && len(src) > 0 {
		d.begun = true
		beginsMark := src[0] == 0xEF || src[0] == 0xFE || src[0] == 0xFF
		if !beginsMark {
			d.Transformer = transform.Nop
		}
	}
	return d.Transformer.Transform(dst, src, atEOF)
}
