package javaregex

// class parses what follows a [ at start. Members unite, && then intersects,
// and ^ negates the whole.
func (p *parser) class(start int) charSet {
	if p.lookingAt("^/]") { // nearly every pattern has it
		p.pos += len("^/]")
		return notSlash
	}
	negated := p.peekRaw() == '^' && p.accept('^')
	set := p.classOperand(start, true)
	for p.atIntersection() {
		p.pos += len("&&")
		set = set.intersect(p.classOperand(start, false))
	}
	if !p.accept(']') {
		p.fail(start, "[ is never closed")
	}
	if negated {
		return set.complement()
	}
	return set
}

func (p *parser) atIntersection() bool {
	return p.peek() == '&' && p.lookingAt("&&")
}

// classOperand parses members up to && or the closing bracket. At the very
// start of a class, a ] is a member.
func (p *parser) classOperand(start int, first bool) charSet {
	var ranges []runeRange
	for count := 0; ; count++ {
		r := p.peek()
		closesClass := r == ']' && (count > 0 || !first)
		switch {
		case r == eof:
			return nil
		case closesClass, p.atIntersection():
			if count == 0 {
				p.unsupported(start, "&& with nothing on one side")
			}
			return normalize(ranges)
		case r == '&' && !first:
			p.unsupported(p.pos, "a single & after &&")
		case p.accept('['):
			ranges = append(ranges, p.class(p.pos-1)...)
		default:
			ranges = append(ranges, p.classMember()...)
		}
	}
}

// classMember parses a character, a range, or an escape such as \d.
func (p *parser) classMember() charSet {
	start := p.pos
	lo := p.next()
	if lo == '\\' {
		// Next to a dash, \v has its older meaning, the vertical tab.
		if !p.lookingAt("v-") {
			if set, ok := p.setEscape(); ok {
				return set
			}
		}
		lo = p.charEscape(start)
	}
	// A dash before a bracket is a member of its own.
	isRange := p.peek() == '-' && !p.lookingAt("-]") && !p.lookingAt("-[")
	if !isRange {
		return foldRune(lo, p.flags)
	}
	p.next()
	hi := p.next()
	if hi == '\\' {
		hi = p.charEscape(p.pos - 1)
	}
	if hi < lo {
		p.fail(start, "a range must run from a lower character to a higher one")
		return nil
	}
	return foldRange(lo, hi, p.flags)
}
