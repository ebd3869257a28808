// Package prefix describes the part of a pattern that can be matched without
// a regular expression engine, and indexes values by it.
package prefix

import (
	"strings"
	"unicode/utf8"
)

// A Prefix is literal UTF-8 text in which two bytes that UTF-8 never uses are
// wildcards. Matching one never backtracks.
type Prefix string

const (
	// Segment stands for `[^/]+`. A literal slash always follows it.
	Segment byte = 0xFE
	// AnyChar stands for Java's `.`: one code point that ends no line.
	AnyChar byte = 0xFF
)

// Match reports whether text, which is valid UTF-8, has the shape at offset
// from, and where that part ends.
func (s Prefix) Match(text string, from int) (end int, ok bool) {
	at := from
	for i := range len(s) {
		if at == len(text) {
			return at, false
		}
		switch c := text[at]; {
		case s[i] == c, s[i] == AnyChar && c >= ' ' && c < utf8.RuneSelf:
			at++
		case s[i] == AnyChar:
			r, size := utf8.DecodeRuneInString(text[at:])
			if EndsLine(r) {
				return at, false
			}
			at += size
		case s[i] == Segment:
			size := strings.IndexByte(text[at:], '/')
			if size <= 0 {
				return at, false
			}
			at += size
		default:
			return at, false
		}
	}
	return at, true
}

// EndsLine reports whether Java counts r as a line terminator.
func EndsLine(r rune) bool {
	return r == '\n' || r == '\r' || r == '\u0085' || r == '\u2028' || r == '\u2029'
}
