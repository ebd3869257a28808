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
	src    string // with \Q...\E spelled out
	origin []int  // the offset in source of each byte of src; nil if they are equal
	pos    int
	flags  flags
	err    error
}

func newScanner(source string) scanner {
	s := scanner{source: source, src: source}
	if strings.Contains(source, `\Q`) {
		s.spellOutQuotes()
	}
	return s
}

// spellOutQuotes replaces each \Q...\E by escapes. In Java quoting comes before
// all other syntax: it holds in a class, and a quantifier after it takes only
// the last character.
func (s *scanner) spellOutQuotes() {
	var src []byte
	quoted, opening := false, false
	for i := 0; i < len(s.source); i++ {
		from, c, rest := i, s.source[i], s.source[i:]
		switch {
		case !quoted && strings.HasPrefix(rest, `\Q`), quoted && strings.HasPrefix(rest, `\E`):
			quoted, opening = !quoted, true
			i++
			continue
		case !quoted && c == '\\' && len(rest) > 1:
			src = append(src, rest[:2]...)
			i++
		case !quoted, c >= utf8.RuneSelf, isLetter(rune(c)), isDigit(rune(c)) && !opening:
			src = append(src, c)
		case isDigit(rune(c)): // must not extend an escape before the quote
			src = fmt.Appendf(src, `\x%x`, c)
		default:
			src = append(src, '\\', c)
		}
		opening = false
		for len(s.origin) < len(src) {
			s.origin = append(s.origin, from)
		}
	}
	s.src, s.origin = string(src), append(s.origin, len(s.source))
}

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

func (s *scanner) accept(r rune) bool {
	return s.peek() == r && s.nextRaw() == r
}

func (s *scanner) skipComments() {
	inComment := false
	for r := s.peekRaw(); r != eof; r = s.peekRaw() {
		if r == '\n' || s.flags&unixLines == 0 && prefix.EndsLine(r) {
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
func (s *scanner) fail(at int, problem string) {
	if s.err == nil {
		s.err = fmt.Errorf("at character %d: %s", s.column(at), problem)
	}
}

// refuse records that the construct at offset at has no exact translation.
func (s *scanner) refuse(at int, construct string) {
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
func isLetter(r rune) bool { return 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' }
