package javaregex

import (
	"strings"
	"unicode"
	"unicode/utf16"
)

// escape parses what follows a backslash at start, outside a class.
func (p *parser) escape(start int) node {
	if set, ok := p.setEscape(); ok {
		return node{op: opSet, set: set}
	}
	switch r := p.nextRaw(); r {
	case 'A', 'G':
		return node{op: opBegin}
	case 'z':
		return node{op: opEnd}
	case 'Z':
		return p.anchor(opLastLine, opLastLine)
	case 'b', 'B':
		if r == 'b' && p.lookingAt("{g}") {
			p.unsupported(start, `\b{g}`)
		}
		return node{op: opWordBoundary, negated: r == 'B'}
	case 'X':
		p.unsupported(start, `\X`)
		return node{}
	case 'R':
		return node{op: opAlternate, subs: []node{{op: opText, text: "\r\n"}, {op: opSet, set: shorthands['v']}}}
	case 'k':
		if !p.accept('<') {
			p.fail(start, `\k must be followed by <name>`)
		}
		name := p.groupName()
		if p.names[name] == 0 {
			p.fail(start, "no earlier group is named "+name)
		}
		return p.backref(start, p.names[name])
	case '1', '2', '3', '4', '5', '6', '7', '8', '9':
		// Further digits count only while there is such a group.
		group := int(r - '0')
		for isDigit(p.peek()) && group*10+int(p.peek()-'0') <= p.groups {
			group = group*10 + int(p.next()-'0')
		}
		return p.backref(start, group)
	}
	p.pos = start + 1
	return p.literal(start, p.charEscape(start))
}

func (p *parser) backref(start, group int) node {
	if p.flags&ignoreCase != 0 {
		p.unsupported(start, "a back-reference that ignores case")
	}
	return node{op: opBackref, group: int32(group)}
}

// setEscape parses what follows a backslash, if that names a set.
func (p *parser) setEscape() (charSet, bool) {
	r := p.peekRaw()
	name := unicode.ToLower(r)
	set, ok := shorthands[name]
	if !ok && name != 'p' {
		return nil, false
	}
	p.nextRaw()
	if name == 'p' {
		set = p.property()
	}
	if r != name { // a capital, as in \D
		set = set.complement()
	}
	return set, true
}

// charEscape parses what follows a backslash at start as one character.
func (p *parser) charEscape(start int) rune {
	r := p.nextRaw()
	if i := strings.IndexRune("aefnrtv", r); i >= 0 {
		return rune("\a\x1b\f\n\r\t\v"[i])
	}
	switch {
	case r == eof, r == 'c' && p.peek() == eof:
		p.fail(start, "the pattern ends in the middle of an escape")
	case r == 'c': // a control character, as in \cA
		return p.next() ^ 0x40
	case r == '0' && '0' <= p.peek() && p.peek() <= '3': // octal, up to \0377
		return p.digits(start, 8, 1, 3)
	case r == '0':
		return p.digits(start, 8, 1, 2)
	case r == 'x' && p.accept('{'):
		r = p.digits(start, 16, 1, maxSource)
		if !p.accept('}') {
			p.fail(start, `\x{ is never closed`)
		}
		return r
	case r == 'x':
		return p.digits(start, 16, 2, 2)
	case r == 'u':
		return p.utf16Escape(start)
	case r == 'N' && p.peek() == '{':
		p.unsupported(start, `\N{name}`)
	case isLetter(r), isDigit(r):
		p.fail(start, `\`+string(r)+" has no meaning here")
	default:
		return r
	}
	return 0
}

// utf16Escape parses what follows \u, and a second \u that completes a pair.
func (p *parser) utf16Escape(start int) rune {
	r := p.digits(start, 16, 4, 4)
	after := p.pos
	if utf16.IsSurrogate(r) && p.accept('\\') && p.accept('u') {
		if pair := utf16.DecodeRune(r, p.digits(after, 16, 4, 4)); pair != unicode.ReplacementChar {
			return pair
		}
	}
	p.pos = after
	return r
}

// digits parses a code point written with least to most digits.
func (p *parser) digits(start, base, least, most int) rune {
	var r rune
	for count := range most {
		digit := strings.IndexRune("0123456789abcdef"[:base], unicode.ToLower(p.peek()))
		if digit < 0 {
			if count < least {
				p.fail(start, "the escape has too few digits")
			}
			break
		}
		p.next()
		r = r*rune(base) + rune(digit)
		if r > unicode.MaxRune {
			p.fail(start, "the escape is beyond the last code point")
			return 0
		}
	}
	return r
}
