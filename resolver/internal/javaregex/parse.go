package javaregex

import (
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/waymark/waymark/resolver/internal/prefix"
)

// metacharacters are those that may mean more than themselves outside a class.
const metacharacters = `\.+*?()|[]{}^$`

// A parser builds a syntax tree by recursive descent.
type parser struct {
	scanner
	groups int            // how many have opened so far
	names  map[string]int // the numbers of the named ones

	propertyRanges int // the size of the \p sets so far
}

// A syntax is a parsed pattern.
type syntax struct {
	root   node
	groups int
	names  map[string]int
}

func parse(source string) (syntax, error) {
	p := parser{scanner: newScanner(source)}
	root := p.alternation()
	if p.peek() == ')' {
		p.fail(p.pos, ") closes no group")
	}
	return syntax{root, p.groups, p.names}, p.err
}

func (p *parser) alternation() node {
	first := p.concatenation()
	if p.peek() != '|' {
		return first
	}
	n := wrap(opAlternate, first)
	for p.accept('|') {
		n.subs = append(n.subs, p.concatenation())
	}
	return n
}

func (p *parser) concatenation() node {
	items := make([]node, 0, 4)
	for {
		if run := p.plainRun(); run != "" {
			items = appendItem(items, node{op: opText, text: run})
		}
		if r := p.peek(); r == eof || r == '|' || r == ')' {
			break
		}
		start := p.pos
		if atom, ok := p.atom(); ok {
			items = appendItem(items, p.quantify(start, atom))
		}
	}
	if len(items) == 1 {
		return items[0]
	}
	return node{op: opConcat, subs: items}
}

// appendItem adds n to a sequence, keeping it flat and its texts joined.
func appendItem(items []node, n node) []node {
	switch last := len(items) - 1; {
	case n.op == opConcat:
		for _, sub := range n.subs {
			items = appendItem(items, sub)
		}
	case n.op == opText && last >= 0 && items[last].op == opText:
		items[last].text += n.text
	default:
		items = append(items, n)
	}
	return items
}

// plainRun takes ordinary characters and dots in one step, short of any that is
// quantified. It is a shortcut for atom: most patterns are little else.
func (p *parser) plainRun() prefix.Prefix {
	if p.flags != 0 {
		return ""
	}
	run := p.src[p.pos:]
	if end := strings.IndexAny(run, `\+*?()|[{^$`); end >= 0 {
		if strings.IndexByte("*+?{", run[end]) >= 0 {
			// The last character belongs to the quantifier.
			_, size := utf8.DecodeLastRuneInString(run[:end])
			end -= size
		}
		run = run[:end]
	}
	p.pos += len(run)
	return prefix.Prefix(strings.ReplaceAll(run, ".", string(anyChar)))
}

// atom parses what a quantifier may follow. It reports false for bare flags.
func (p *parser) atom() (node, bool) {
	start := p.pos
	if p.peek() == '{' { // Java lets a count repeat nothing
		return node{}, true
	}
	switch r := p.next(); r {
	case '(':
		return p.group(start)
	case '[':
		return node{op: opSet, set: p.class(start)}, true
	case '\\':
		return p.escape(start), true
	case '.':
		return p.dot(), true
	case '^':
		return p.anchor(opBegin, opLineBegin), true
	case '$':
		return p.anchor(opLastLine, opLineEnd), true
	case '*', '+', '?':
		p.fail(start, string(r)+" has nothing to repeat")
		return node{}, false
	default:
		return p.literal(start, r), true
	}
}

func (p *parser) dot() node {
	switch {
	case p.flags&dotAll != 0:
		return node{op: opSet, set: everything}
	case p.flags&unixLines != 0:
		return node{op: opSet, set: notNewline}
	}
	return node{op: opText, text: anyChar}
}

// anchor returns an assertion of kind ofText or, under (?m), of kind ofLine.
func (p *parser) anchor(ofText, ofLine op) node {
	n := node{op: ofText, unix: p.flags&unixLines != 0}
	if p.flags&multiline != 0 {
		n.op = ofLine
	}
	return n
}

func (p *parser) literal(start int, r rune) node {
	if utf16.IsSurrogate(r) {
		p.unsupported(start, "half of a surrogate pair")
	}
	if p.flags&ignoreCase != 0 {
		set := foldRune(r, p.flags)
		hasOtherCase := len(set) > 1 || set[0].lo != set[0].hi
		if hasOtherCase {
			return node{op: opSet, set: set}
		}
	}
	return node{op: opText, text: prefix.Prefix(string(r))}
}

// quantify applies the quantifier that follows, if any, to the atom at start.
func (p *parser) quantify(start int, atom node) node {
	n := node{op: opRepeat, max: unbounded}
	switch {
	case p.accept('*'):
	case p.accept('+'):
		n.min = 1
	case p.accept('?'):
		n.max = 1
	case p.accept('{'):
		n.min, n.max = p.counts(p.pos - 1)
	default:
		return atom
	}
	if n.min > 1 && hasChoice(&atom) {
		// Java ends a loop that matches the empty text, even short of its count.
		if least, _ := atom.width(); least == 0 {
			p.unsupported(start, "a count of two or more on a group that may match nothing")
		}
	}
	n.lazy = p.accept('?')
	possessive := !n.lazy && p.accept('+')
	// In these two cases Java never backtracks into an iteration that it has finished.
	possessiveGroup := possessive && len(atom.subs) > 0
	isLineBreak := strings.HasPrefix(p.src[start:], `\R`)
	if possessiveGroup || isLineBreak {
		atom = wrap(opAtomic, atom)
	}
	n.subs = []node{atom}
	if possessive {
		return wrap(opAtomic, n)
	}
	return n
}

// counts parses the rest of {n}, {n,} or {n,m}.
func (p *parser) counts(start int) (least, most int32) {
	const form = `{ must begin a count such as {2}, {2,} or {2,5}; write \{ for the character`
	if !isDigit(p.peekRaw()) {
		p.fail(start, form)
	}
	least = p.number(start)
	most = least
	if p.accept(',') {
		most = unbounded
		if p.peek() != '}' {
			most = p.number(start)
		}
	}
	if !p.accept('}') {
		p.fail(start, form)
	}
	if most < least {
		p.fail(start, "the count's maximum is below its minimum")
	}
	return least, most
}

func (p *parser) number(start int) int32 {
	var n int64
	for isDigit(p.peek()) {
		n = n*10 + int64(p.next()-'0')
		if n > unbounded {
			p.fail(start, "the count is too large")
		}
	}
	return int32(n)
}
