// Package prefix indexes patterns by their literal beginnings, so that a text is
// tried only against the few patterns that could match it.
//
// A [Prefix] is the beginning of a pattern that can be matched without a regular
// expression engine: that of `^[^/]+/[^/]+/news/(.*)` is two wildcard segments
// and then "/news/". A [Trie] maps prefixes to values, and finds all those that
// a text begins with.
//
// prefix.go matches one prefix, trie.go builds and reads a trie, match.go matches
// a text against one, and possible.go does that for many texts at once.
package prefix

import (
	"encoding/binary"
	"strings"
	"unicode/utf8"
)

// A Prefix is the literal beginning of a pattern. It is UTF-8 text, in which two
// bytes that UTF-8 never uses are wildcards. Matching one never backtracks.
type Prefix string

const (
	// Segment stands for `[^/]+`. A literal slash always follows it.
	Segment byte = 0xFE
	// AnyChar stands for Java's `.`: one code point that ends no line.
	AnyChar byte = 0xFF
)

// Match reports whether text, which is valid UTF-8, has the prefix at offset
// from. end is the offset just after the match, or else the one at which it failed.
func (p Prefix) Match(text string, from int) (end int, ok bool) {
	at := from
	for len(p) >= wordSize && len(text)-at >= wordSize && matchesWord(string(p), text[at:]) {
		p = p[wordSize:]
		at += wordSize
	}
	for i := range len(p) {
		if at == len(text) {
			return at, false
		}
		switch c := text[at]; {
		case p[i] == c:
			at++
		case p[i] == AnyChar && c >= ' ' && c < utf8.RuneSelf: // needs no decoding
			at++
		case p[i] == AnyChar:
			r, size := utf8.DecodeRuneInString(text[at:])
			if EndsLine(r) {
				return at, false
			}
			at += size
		case p[i] == Segment:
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

const wordSize = 8

// matchesWord reports whether the first eight bytes of a prefix and a text are the same,
// but for an AnyChar in place of each dot. That is how a host's rule mostly matches.
func matchesWord(prefix, text string) bool {
	const eachByte = 0x0101010101010101
	want := binary.LittleEndian.Uint64([]byte(prefix[:wordSize]))
	got := binary.LittleEndian.Uint64([]byte(text[:wordSize]))
	notASCII := (want >> 7 & eachByte) * 0xFF // all bits of each such byte
	onlyAnyChars := want&notASCII == notASCII
	return onlyAnyChars && got == want&^notASCII|notASCII&(eachByte*'.')
}

// EndsLine reports whether Java counts r as a line terminator.
func EndsLine(r rune) bool {
	switch r {
	case '\n', '\r', '\u0085', '\u2028', '\u2029':
		return true
	}
	return false
}
