package javaregex

import "strings"

// group parses what follows a ( at start. It reports false for bare flags,
// which hold to the end of the enclosing group.
func (p *parser) group(start int) (node, bool) {
	outer := p.flags
	var n node
	switch {
	case !p.accept('?'):
		n = p.openCapture("")
	case p.accept('>'):
		n.op = opAtomic
	case p.peek() == '=', p.peek() == '!':
		n = node{op: opLookAhead, negated: p.next() == '!'}
	case p.accept('<'):
		n = p.openAngled(start)
	default:
		p.inlineFlags()
		if p.accept(')') {
			return node{}, false
		}
		if !p.accept(':') {
			p.fail(start, "(? begins no known kind of group or flag")
		}
	}

	body := p.alternation()
	if !p.accept(')') {
		p.fail(start, "( is never closed")
	}
	p.flags = outer
	if n.op == opConcat { // (?:...) needs no node of its own
		return body, true
	}
	n.subs = []node{body}
	if n.op == opLookBehind {
		p.checkLookBehind(start, n.sub())
	}
	return n, true
}

// openAngled parses what follows (?<: a look-behind's sign, or a group's name.
func (p *parser) openAngled(start int) node {
	if r := p.peek(); r == '=' || r == '!' {
		return node{op: opLookBehind, negated: p.next() == '!'}
	}
	name := p.groupName()
	if p.names[name] != 0 {
		p.fail(start, "two groups are named "+name)
	}
	return p.openCapture(name)
}

func (p *parser) openCapture(name string) node {
	p.groups++
	if name != "" {
		if p.names == nil {
			p.names = map[string]int{}
		}
		p.names[name] = p.groups
	}
	return node{op: opCapture, group: int32(p.groups)}
}

// groupName parses a name and the > after it.
func (p *parser) groupName() string {
	start := p.pos
	var name []rune
	for isLetter(p.peek()) || (len(name) > 0 && isDigit(p.peek())) {
		name = append(name, p.next())
	}
	if len(name) == 0 || !p.accept('>') {
		p.fail(start, "a group's name must be a letter, then letters and digits, then >")
	}
	return string(name)
}

// inlineFlags parses and applies flags such as the "i-s" of (?i-s).
func (p *parser) inlineFlags() {
	on := true
	for {
		r := p.peek()
		switch i := strings.IndexRune(flagLetters, r); {
		case i >= 0 && on:
			p.flags |= 1 << i
		case i >= 0:
			p.flags &^= 1 << i
		case r == '-' && on:
			on = false
		case r == 'U', r == 'c':
			p.unsupported(p.pos, "the flag "+string(r))
		default:
			return
		}
		p.nextRaw()
	}
}

// checkLookBehind admits only a body for which direction makes no difference:
// Java matches it forwards from each possible start, and regexp2 backwards.
func (p *parser) checkLookBehind(start int, body *node) {
	least, most := body.width()
	switch {
	case strings.Contains(p.src[start:p.pos], `\R`):
		p.unsupported(start, `\R in a look-behind`)
	case hasNoObviousLength(body):
		p.fail(start, "a look-behind must have an obvious maximum length")
	case most == unbounded:
		p.unsupported(start, "a look-behind of unbounded length")
	case body.containsOp(opAtomic):
		p.unsupported(start, "an atomic group or possessive quantifier in a look-behind")
	case body.containsOp(opCapture) && (least != most || body.containsOp(opRepeat)):
		p.unsupported(start, "a capturing group in a look-behind that repeats or varies in length")
	}
}

// hasNoObviousLength reports whether Java gives up on measuring n: it has a
// back-reference, or repeats a group that holds a choice.
func hasNoObviousLength(n *node) bool {
	switch {
	case n.isAssertion():
		return false
	case n.op == opBackref:
		return true
	case n.op == opRepeat:
		optional := n.min == 0 && n.max == 1
		if !optional && n.sub().op != opAtomic && hasChoice(n.sub()) {
			return true
		}
	}
	for i := range n.subs {
		if hasNoObviousLength(&n.subs[i]) {
			return true
		}
	}
	return false
}

// hasChoice reports whether the part of n that consumes text has an
// alternation or a count that varies.
func hasChoice(n *node) bool {
	if n.isAssertion() {
		return false
	}
	countVaries := n.op == opRepeat && n.min != n.max
	if n.op == opAlternate || countVaries {
		return true
	}
	for i := range n.subs {
		if hasChoice(&n.subs[i]) {
			return true
		}
	}
	return false
}
