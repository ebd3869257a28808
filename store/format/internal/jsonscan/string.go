package jsonscan

import (
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// quoted reads a string, in either kind of quotes.
func (s *Scanner) quoted() (string, error) {
	opening := s.pos
	quote := s.Text[opening]
	if s.Strict && quote == '\'' {
		s.Warnf(opening, "A server refuses single quotes in this file. Use double quotes.")
	}
	var unescaped []byte
	s.pos++
	plain := s.pos // where the text after the last escape begins
	for s.pos < len(s.Text) && s.Text[s.pos] != '\n' {
		switch s.Text[s.pos] {
		case quote:
			tail := s.Text[plain:s.pos]
			s.pos++
			return string(unescaped) + tail, nil
		case '\\':
			unescaped = append(unescaped, s.Text[plain:s.pos]...)
			r, err := s.escape()
			if err != nil {
				return "", err
			}
			unescaped = utf8.AppendRune(unescaped, r)
			plain = s.pos
		default:
			s.pos++
		}
	}
	return "", s.Errorf(opening, "this string has no closing quote on its line")
}

// escape reads the backslash escape at the current position.
func (s *Scanner) escape() (rune, error) {
	const (
		letters = `"'\/bfnrt`
		decoded = "\"'\\/\b\f\n\r\t"
	)
	rest := s.Text[s.pos:]
	if len(rest) > 1 {
		if i := strings.IndexByte(letters, rest[1]); i >= 0 {
			s.pos += 2
			return rune(decoded[i]), nil
		}
	}
	r, ok := codeUnit(rest)
	if !ok {
		return 0, s.Errorf(s.pos, `%.2s is not an escape in JSON: write a backslash as \\`, rest)
	}
	if utf16.IsSurrogate(r) {
		low, _ := codeUnit(rest[codeUnitLength:])
		r = utf16.DecodeRune(r, low)
		if r == utf8.RuneError {
			return 0, s.Errorf(s.pos, "%s is half of a character, and the other half is missing", rest[:codeUnitLength])
		}
		s.pos += codeUnitLength
	}
	s.pos += codeUnitLength
	return r, nil
}

const codeUnitLength = len(`\u0000`)

// codeUnit parses the \uXXXX that rest begins with, if it does.
func codeUnit(rest string) (rune, bool) {
	if len(rest) < codeUnitLength || !strings.HasPrefix(rest, `\u`) {
		return 0, false
	}
	unit, err := strconv.ParseUint(rest[2:codeUnitLength], 16, 16)
	return rune(unit), err == nil
}
