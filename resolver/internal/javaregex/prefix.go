package javaregex

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/waymark/waymark/resolver/internal/prefix"
)

// splitPrefix divides a tree that begins with ^ into its prefix and what follows.
// A prefix matches in at most one way, so the two can be matched apart.
func splitPrefix(root *node) (start prefix.Prefix, rest []node, anchored bool) {
	rest = root.sequence()
	for len(rest) > 0 && rest[0].op == opBegin {
		rest = rest[1:]
		anchored = true
	}
	if !anchored {
		return "", rest, false
	}
	text := make([]byte, 0, 128)
	for ; len(rest) > 0; rest = rest[1:] {
		switch {
		case rest[0].op == opText:
			text = append(text, rest[0].text...)
		case isSegment(&rest[0]) && beginsWithSlash(rest[1:]):
			text = append(text, prefix.Segment)
		default:
			return prefix.Prefix(text), rest, true
		}
	}
	return prefix.Prefix(text), nil, true
}

func beginsWithSlash(nodes []node) bool {
	return len(nodes) > 0 && nodes[0].op == opText && nodes[0].text[0] == '/'
}

// isSegment reports whether n is [^/]+.
func isSegment(n *node) bool {
	return n.op == opRepeat && n.min == 1 && n.max == unbounded && slices.Equal(n.sub().set, notSlash)
}

// A tail describes what follows a pattern's prefix, if that is simple enough to
// match by hand: an optional (.*), (.+) or (\..*), and then an optional $.
type tail struct {
	simple   bool // it has that form; if not, the other fields are unset
	captures bool // it has the group, which takes the rest of the line
	dot      bool // the group is (\..*)
	nonEmpty bool // the group is (.+)
	dollar   bool // it ends in $
}

func tailOf(rest []node) tail {
	t := tail{simple: true}
	if last := len(rest) - 1; last >= 0 && rest[last].op == opLastLine && !rest[last].unix {
		t.dollar = true
		rest = rest[:last]
	}
	if len(rest) == 0 {
		return t
	}
	if len(rest) > 1 || rest[0].op != opCapture {
		return tail{}
	}
	body := rest[0].sub()
	isPair := body.op == opConcat && len(body.subs) == 2
	if isPair && body.subs[0].text == "." && body.subs[1].min == 0 {
		t.dot = true
		body = &body.subs[1]
	}
	if !takesRestOfLine(body) {
		return tail{}
	}
	t.captures = true
	t.nonEmpty = body.min == 1
	return t
}

// takesRestOfLine reports whether n is .* or .+.
func takesRestOfLine(n *node) bool {
	greedyRepeat := n.op == opRepeat && !n.lazy
	return greedyRepeat && n.min <= 1 && n.max == unbounded && n.sub().text == anyChar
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
