package javaregex

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/waymark/waymark/resolver/internal/prefix"
)

// splitPrefix divides a tree that begins with ^ into a shape and what follows.
// A shape matches in at most one way, so the two can be matched apart.
func splitPrefix(root *node) (begins prefix.Prefix, rest []node, anchored bool) {
	rest = root.sequence()
	for len(rest) > 0 && rest[0].op == opBegin {
		rest, anchored = rest[1:], true
	}
	if !anchored {
		return "", rest, false
	}
	text := make([]byte, 0, 128)
	for ; len(rest) > 0; rest = rest[1:] {
		switch {
		case rest[0].op == opText:
			text = append(text, rest[0].text...)
		case isSegment(&rest[0]) && len(rest) > 1 && rest[1].op == opText && rest[1].text[0] == '/':
			text = append(text, prefix.Segment)
		default:
			return prefix.Prefix(text), rest, true
		}
	}
	return prefix.Prefix(text), nil, true
}

// isSegment reports whether n is [^/]+.
func isSegment(n *node) bool {
	return n.op == opRepeat && n.min == 1 && n.max == unbounded && slices.Equal(n.sub().set, notSlash)
}

// A tail is what follows a prefix, when that is simple enough to match by hand.
// The zero tail is not.
type tail struct {
	simple   bool
	captures bool // (.*) takes the rest of the line
	dot      bool // ... as (\..*)
	nonEmpty bool // ... as (.+)
	dollar   bool // $ comes last
}

func tailOf(rest []node) tail {
	t := tail{simple: true}
	if last := len(rest) - 1; last >= 0 && rest[last].op == opLastLine && !rest[last].unix {
		t.dollar, rest = true, rest[:last]
	}
	if len(rest) == 0 {
		return t
	}
	if len(rest) > 1 || rest[0].op != opCapture {
		return tail{}
	}
	run := rest[0].sub()
	if run.op == opConcat && len(run.subs) == 2 && run.subs[0].text == "." && run.subs[1].min == 0 {
		t.dot, run = true, &run.subs[1]
	}
	if run.op != opRepeat || run.lazy || run.min > 1 || run.max != unbounded || run.sub().text != anyChar {
		return tail{}
	}
	t.captures, t.nonEmpty = true, run.min == 1
	return t
}

// find completes a match of text whose prefix ends at offset from.
func (t tail) find(text string, from int) (Match, bool) {
	m := Match{End: from}
	if t.captures {
		m.End += lineLength(text[from:])
		m.first = span{from, m.End}
	}
	switch {
	case t.dot && !strings.HasPrefix(text[from:], "."),
		t.nonEmpty && m.End == from,
		t.dollar && !atLastLineEnd(text, m.End):
		return Match{}, false
	}
	return m, true
}

// lineLength returns the offset of the first line terminator, or else of the end.
func lineLength(text string) int {
	for i, r := range text {
		if (r < ' ' || r >= utf8.RuneSelf) && prefix.EndsLine(r) {
			return i
		}
	}
	return len(text)
}

// atLastLineEnd reports whether $ matches at an offset.
func atLastLineEnd(text string, at int) bool {
	switch text[at:] {
	case "", "\r\n", "\r", "\u0085", "\u2028", "\u2029":
		return true
	case "\n":
		return !strings.HasSuffix(text, "\r\n")
	}
	return false
}
