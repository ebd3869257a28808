package javaregex

import (
	"errors"
	"fmt"
	"strings"
)

var (
	// ErrMalformed is wrapped by the error for a replacement with bad syntax.
	// Java throws IllegalArgumentException for it.
	ErrMalformed = errors.New("malformed replacement")
	// ErrNoGroup is the error for a group's number that is too high. Java throws
	// IndexOutOfBoundsException for it.
	ErrNoGroup = errors.New("the replacement refers to a group that the pattern does not have")

	errLoneBackslash = fmt.Errorf(`%w: it ends in a \ that escapes nothing`, ErrMalformed)
	errLoneDollar    = fmt.Errorf(`%w: $ must be followed by a group's number or {name}`, ErrMalformed)
	errUnknownName   = fmt.Errorf("%w: ${...} names no group of the pattern", ErrMalformed)
)

// Expand appends replacement to dst with its groups filled in from m, a match
// of p in text, by the rules of Java's Matcher.appendReplacement. On an error,
// which is [ErrMalformed] or [ErrNoGroup], it returns dst as it was.
func (p *Pattern) Expand(dst []byte, replacement, text string, m Match) ([]byte, error) {
	out := dst
	for replacement != "" {
		next, rest, err := p.cutPiece(replacement)
		if err != nil {
			return dst, err
		}
		if next.text == "" {
			next.text = m.group(text, next.group)
		}
		out = append(out, next.text...)
		replacement = rest
	}
	return out, nil
}

// CheckReplacement returns the error that [Pattern.Expand] gives for any match.
func (p *Pattern) CheckReplacement(replacement string) (err error) {
	for replacement != "" && err == nil {
		_, replacement, err = p.cutPiece(replacement)
	}
	return err
}

// QuoteReplacement returns a replacement that expands to exactly text.
func QuoteReplacement(text string) string { return escapeAny(text, `\$`) }

// A piece of a replacement is literal text or, if that is empty, a group.
type piece struct {
	text  string
	group int
}

// cutPiece takes the first piece off a replacement that is not empty.
func (p *Pattern) cutPiece(s string) (first piece, rest string, err error) {
	switch s[0] {
	case '$':
		first.group, rest, err = p.cutGroup(s[1:])
		return first, rest, err
	case '\\':
		s = s[1:]
		if s == "" {
			return piece{}, "", errLoneBackslash
		}
	}
	end := 1 // The first byte is literal, even if it is an escaped $ or \.
	for end < len(s) && s[end] != '$' && s[end] != '\\' {
		end++
	}
	return piece{text: s[:end]}, s[end:], nil
}

// cutGroup reads what follows a $.
func (p *Pattern) cutGroup(s string) (group int, rest string, err error) {
	if braced, ok := strings.CutPrefix(s, "{"); ok {
		name, rest, closed := strings.Cut(braced, "}")
		if !closed {
			return 0, "", errLoneDollar
		}
		group = p.names[name]
		if group == 0 {
			return 0, "", errUnknownName
		}
		return group, rest, nil
	}
	if s == "" || !isDigit(rune(s[0])) {
		return 0, "", errLoneDollar
	}
	group = int(s[0] - '0')
	if group > p.groups {
		return 0, "", ErrNoGroup
	}
	// Further digits count only while there is such a group.
	for s = s[1:]; s != "" && isDigit(rune(s[0])); s = s[1:] {
		longer := group*10 + int(s[0]-'0')
		if longer > p.groups {
			break
		}
		group = longer
	}
	return group, s, nil
}
