package javaregex

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/waymark/waymark/resolver/internal/prefix"
)

// flags are the inline flags in force.
type flags uint8

const (
	ignoreCase flags = 1 << iota
	unixLines
	multiline
	dotAll
	unicodeCase
	comments
)

// flagLetters names the flags, in their order.
const flagLetters = "idmsux"

const eof rune = -1

// A scanner reads a pattern's code points. It keeps the first error, and from
// then on reports the end of the pattern, so that every loop ends.
type scanner struct {
	source string // as written
	src    string // with \Q...\E replaced by escapes
	origin []int  // the offset in source of each byte of src; nil if they are equal
	pos    int
	flags  flags
	err    error
}

func newScanner(source string) scanner {
	s := scanner{source: source, src: source}
	if strings.Contains(source, `\Q`) {
		s.escapeQuotes()
	}
	return s
}

// escapeQuotes replaces each \Q...\E by escapes. In Java quoting comes before
// all other syntax: it holds in a class, and a quantifier after it takes only
// the last character.
func (s *scanner) escapeQuotes() {
	var src []byte
	quoteStart := -1 // the offset after the \Q that is open, if one is
	for i := 0; i < len(s.source); {
		rest := s.source[i:]
		quoted := quoteStart >= 0
		size := 1
		switch {
		case !quoted && strings.HasPrefix(rest, `\Q`):
			size = 2
			quoteStart = i + size
		case quoted && strings.HasPrefix(rest, `\E`):
			size = 2
			quoteStart = -1
		case quoted:
			src = appendQuoted(src, rest[0], i == quoteStart)
		case rest[0] == '\\' && len(rest) > 1:
			size = 2
			src = append(src, rest[:size]...)
		default:
			src = append(src, rest[0])
		}
		for len(s.origin) < len(src) {
			s.origin = append(s.origin, i)
		}
		i += size
	}
	s.src = string(src)
	s.origin = append(s.origin, len(s.source))
}

// appendQuoted appends a byte of a quote in a form that has no special meaning.
func appendQuoted(dst []byte, c byte, first bool) []byte {
	switch {
	case first && isDigit(rune(c)): // It must not extend an escape before the quote.
		return fmt.Appendf(dst, `\x%x`, c)
	case c >= utf8.RuneSelf, isLetter(rune(c)), isDigit(rune(c)):
		return append(dst, c)
	}
	return append(dst, '\\', c)
}

// lookingAt reports whether text comes next, with nothing skipped.
func (s *scanner) lookingAt(text string) bool { return strings.HasPrefix(s.src[s.pos:], text) }

// peekRaw returns the next code point, even if (?x) would skip it.
func (s *scanner) peekRaw() rune {
	if s.err != nil || s.pos >= len(s.src) {
		return eof
	}
	r, _ := utf8.DecodeRuneInString(s.src[s.pos:])
	return r
}

func (s *scanner) nextRaw() rune {
	r := s.peekRaw()
	if r != eof {
		s.pos += utf8.RuneLen(r)
	}
	return r
}

// peek returns the next code point, after the space and comments that (?x) skips.
func (s *scanner) peek() rune {
	if s.flags&comments != 0 {
		s.skipComments()
	}
	return s.peekRaw()
}

func (s *scanner) next() rune {
	s.peek()
	return s.nextRaw()
}

// accept takes r if it comes next, and reports whether it did.
func (s *scanner) accept(r rune) bool {
	return s.peek() == r && s.nextRaw() == r
}

func (s *scanner) skipComments() {
	inComment := false
	for r := s.peekRaw(); r != eof; r = s.peekRaw() {
		endsLine := r == '\n' || (s.flags&unixLines == 0 && prefix.EndsLine(r))
		if endsLine {
			inComment = false
		}
		inComment = inComment || r == '#'
		if !inComment && !shorthands['s'].has(r) {
			return
		}
		s.nextRaw()
	}
}

// fail records that Java rejects what is at offset at.
func (s *scanner) fail(at int, reason string) {
	if s.err == nil {
		s.err = fmt.Errorf("at character %d: %s", s.column(at), reason)
	}
}

// unsupported records that the construct at offset at has no exact translation.
func (s *scanner) unsupported(at int, construct string) {
	if s.err == nil {
		s.err = unsupportedError(fmt.Sprintf("at character %d: %s is not supported", s.column(at), construct))
	}
}

// column counts the code points of the source up to offset at of src, from 1.
func (s *scanner) column(at int) int {
	if s.origin != nil {
		at = s.origin[at]
	}
	return utf8.RuneCountInString(s.source[:at]) + 1
}

// An unsupportedError wraps errors.ErrUnsupported without repeating its words.
type unsupportedError string

func (e unsupportedError) Error() string { return string(e) }
func (e unsupportedError) Unwrap() error { return errors.ErrUnsupported }

func isDigit(r rune) bool  { return '0' <= r && r <= '9' }
func isLetter(r rune) bool { return ('a' <= r && r <= 'z') || ('A' <= r && r <= 'Z') }
