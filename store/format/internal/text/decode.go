// Package text turns the bytes of a file, however it was saved, into UTF-8
// with "\n" line ends, and gives readers a way to point at a place in it.
package text

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/unicode/norm"
)

const byteOrderMark = "\uFEFF"

// NotComposed is the warning for text that is not in the form NFC. Sling
// compares text as it is written, so normalizing it would change the answers.
const NotComposed = "A letter and its accent are separate characters here, so a URL typed the usual way does not match. Save the file in the Unicode form NFC."

// Decode reads UTF-8, UTF-16 and UTF-32, with or without a byte-order mark.
// Other bytes are in charset, the encoding that the file declares. If it
// declares none they are taken for Windows-1252, with a warning.
func Decode(data []byte, charset string) (*File, error) {
	file, err := decode(data, charset)
	if err == nil && !norm.NFC.IsNormalString(file.Text) {
		file.Warnf(norm.NFC.QuickSpanString(file.Text), NotComposed)
	}
	return file, err
}

func decode(data []byte, charset string) (*File, error) {
	enc := wideEncoding(data)
	maybeUTF8 := charset == "" || strings.EqualFold(strings.ReplaceAll(charset, "-", ""), "utf8")
	if enc == nil && !maybeUTF8 {
		var err error
		enc, err = ianaindex.IANA.Encoding(charset)
		if err != nil || enc == nil {
			message := fmt.Sprintf("the encoding %.40q is unknown: save the file as UTF-8", charset)
			return nil, &Error{Line: 1, Column: 1, Message: message}
		}
	}
	if enc != nil {
		return decodeAs(enc, data)
	}
	file := newFile(data)
	if utf8.ValidString(file.Text) {
		return file, nil
	}
	offset, mixed := firstInvalid(file.Text)
	if mixed || bytes.HasPrefix(data, []byte(byteOrderMark)) {
		return nil, file.Errorf(offset, "this byte is not UTF-8, though other characters in the file seem to be: retype it, or save the file as UTF-8")
	}
	file, err := decodeAs(charmap.Windows1252, data)
	if err == nil {
		// The text before the offset is ASCII, so decoding has not moved it.
		guess, _ := utf8.DecodeRuneInString(file.Text[offset:])
		file.Warnf(offset, "The file is not UTF-8 and is read as Windows-1252, which gives %q here. If that is wrong, save it as UTF-8.", guess)
	}
	return file, err
}

func decodeAs(enc encoding.Encoding, data []byte) (*File, error) {
	decoded, err := enc.NewDecoder().Bytes(data)
	if err != nil {
		return nil, fmt.Errorf("the file is not text: %w", err)
	}
	return newFile(decoded), nil
}

// newFile drops the byte-order mark of UTF-8 data, and makes each line end "\n".
func newFile(data []byte) *File {
	var text strings.Builder // A large file is copied only once.
	text.Grow(len(data))
	for {
		line, rest, found := bytes.Cut(data, []byte("\r"))
		text.Write(line)
		if !found {
			return &File{Text: strings.TrimLeft(text.String(), byteOrderMark)}
		}
		text.WriteByte('\n')
		data = bytes.TrimPrefix(rest, []byte("\n"))
	}
}

// wideEncoding detects UTF-16 and UTF-32 by their byte-order mark, or by the
// zero bytes of a first character that is ASCII. For other data it returns nil.
func wideEncoding(data []byte) encoding.Encoding {
	head := string(data[:min(len(data), 4)])
	switch {
	case len(head) < 2:
		return nil
	case head == "\xFF\xFE\x00\x00" || head[1:] == "\x00\x00\x00":
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case head[:2] == "\x00\x00":
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case head[:2] == "\xFF\xFE" || head[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case head[:2] == "\xFE\xFF" || head[0] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// firstInvalid finds the first byte that is not UTF-8, and reports whether the
// text also holds characters beyond ASCII that are.
func firstInvalid(text string) (offset int, mixed bool) {
	offset = -1
	for i, r := range text {
		invalid := r == utf8.RuneError && !strings.HasPrefix(text[i:], "\uFFFD")
		if invalid && offset < 0 {
			offset = i
		}
		if !invalid && r >= utf8.RuneSelf {
			mixed = true
		}
	}
	return offset, mixed
}
