package javaregex

import (
	"fmt"
	"strings"

	"github.com/waymark/waymark/resolver/internal/prefix"
)

// A translator writes a syntax tree for regexp or regexp2. It writes out every
// set and assertion, so that neither library's own definitions matter.
type translator struct {
	strings.Builder
	groups int  // a back-reference to a later group than this never matches
	linear bool // for regexp, and only for text that ends in no line terminator
}

func translate(n *node, groups int, linear bool) string {
	t := translator{groups: groups, linear: linear}
	t.node(n)
	return t.String()
}

// Java's assertions, in terms of look-around.
const (
	terminator = `[\n\r\u0085\u2028\u2029]`
	notInCRLF  = `(?!(?<=\r)\n)`
	lastLine   = `(?=(?:\r\n|` + terminator + `)?\z)` + notInCRLF
	lineEnd    = `(?=` + terminator + `|\z)` + notInCRLF
	lineBegin  = `(?:\A|(?<=` + terminator + `))(?!\z)` + notInCRLF

	unixLastLine  = `(?=\n?\z)`
	unixLineEnd   = `(?=\n|\z)`
	unixLineBegin = `(?<![^\n])(?!\z)`

	// A combining mark is part of a word if it sits on a letter or digit.
	marked      = `[\p{L}\p{Nd}]\p{Mn}*`
	wordBefore  = `(?:_|` + marked + `)`
	wordAfter   = `(?:[_\p{L}\p{Nd}]|(?<=` + marked + `)\p{Mn})`
	boundary    = `(?:(?<=` + wordBefore + `)(?!` + wordAfter + `)|(?<!` + wordBefore + `)(?=` + wordAfter + `))`
	notBoundary = `(?!` + boundary + `)`
)

func (t *translator) node(n *node) {
	switch n.op {
	case opConcat:
		for i := range n.subs {
			t.node(&n.subs[i])
		}
	case opAlternate:
		t.group("(?:", n)
	case opText:
		t.text(n.text)
	case opSet:
		t.set(n.set)
	case opRepeat:
		t.repeat(n)
	case opCapture:
		t.group("(", n)
	case opAtomic:
		t.group("(?>", n)
	case opBackref:
		if int(n.group) > t.groups {
			t.WriteString("(?!)") // never matches
		} else {
			fmt.Fprintf(t, `\k<%d>`, n.group)
		}
	case opLookAhead:
		t.group(either(n.negated, "(?!", "(?="), n)
	case opLookBehind:
		t.group(either(n.negated, "(?<!", "(?<="), n)
	case opWordBoundary:
		t.WriteString(either(n.negated, notBoundary, boundary))
	case opBegin:
		t.WriteString(`\A`)
	case opEnd:
		t.WriteString(`\z`)
	case opLastLine:
		if t.linear {
			t.WriteString(`\z`)
		} else {
			t.WriteString(either(n.unix, unixLastLine, lastLine))
		}
	case opLineBegin:
		t.WriteString(either(n.unix, unixLineBegin, lineBegin))
	case opLineEnd:
		t.WriteString(either(n.unix, unixLineEnd, lineEnd))
	}
}

func (t *translator) text(text prefix.Prefix) {
	for text != "" {
		var r rune
		r, text = firstRune(text)
		if r == wildcard {
			t.set(notLineEnd)
		} else {
			t.rune(r)
		}
	}
}

func (t *translator) repeat(n *node) {
	t.WriteString("(?:")
	t.node(n.sub())
	if n.sub().op == opAtomic {
		// regexp2 would merge (?>a+){2} into (?>a{2,}), which matches more. An
		// assertion that always holds keeps the loops apart.
		t.WriteString(`(?!\z\n)`)
	}
	fmt.Fprintf(t, "){%d,", n.min)
	if n.max != unbounded {
		fmt.Fprint(t, n.max)
	}
	t.WriteString(either(n.lazy, "}?", "}"))
}

// group writes the nodes below n as alternatives in parentheses.
func (t *translator) group(open string, n *node) {
	for i := range n.subs {
		t.WriteString(either(i == 0, open, "|"))
		t.node(&n.subs[i])
	}
	t.WriteByte(')')
}

func (t *translator) set(s charSet) {
	// The empty set can only be written negated. A set such as [^/] is shorter
	// that way, and better optimised.
	negated := len(s) == 0 || (len(s) > 1 && s[0].lo == 0)
	if negated {
		s = s.complement()
	}
	t.WriteString(either(negated, "[^", "["))
	for _, r := range s {
		t.rune(r.lo)
		if r.hi > r.lo {
			t.WriteByte('-')
			t.rune(r.hi)
		}
	}
	t.WriteByte(']')
}

func (t *translator) rune(r rune) {
	if isLetter(r) || isDigit(r) || r == '/' {
		t.WriteRune(r)
	} else {
		fmt.Fprintf(t, `\x{%x}`, r)
	}
}

func either(cond bool, yes, no string) string {
	if cond {
		return yes
	}
	return no
}
