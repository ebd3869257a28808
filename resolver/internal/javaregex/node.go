package javaregex

import (
	"math"
	"slices"
	"unicode/utf8"

	"github.com/waymark/waymark/resolver/internal/prefix"
)

// An op is a kind of node.
type op uint8

const (
	opConcat    op = iota // subs in turn; with none, the empty text
	opAlternate           // the first of subs that leads to a match
	opText                // text
	opSet                 // one member of set
	opRepeat              // subs[0], from min to max times
	opCapture             // subs[0], remembered as group
	opAtomic              // subs[0], never tried again
	opBackref             // what group captured

	// The rest are assertions, which consume nothing.
	opLookAhead
	opLookBehind
	opWordBoundary
	opBegin     // \A, \G and ^
	opEnd       // \z
	opLastLine  // \Z and $: the end, or before a final line terminator
	opLineBegin // ^ under (?m)
	opLineEnd   // $ under (?m)
)

// unbounded is the max of a repeat that has none.
const unbounded = math.MaxInt32

// A node is part of a syntax tree. The zero node matches the empty text.
type node struct {
	op       op
	lazy     bool // a repeat prefers fewer
	negated  bool // of a look-around or a word boundary
	unix     bool // for a line assertion, only \n ends a line
	group    int32
	min, max int32
	text     prefix.Prefix // not empty, and with no Segment
	set      charSet
	subs     []node
}

// wrap returns a node of kind o with sub as its only child.
func wrap(o op, sub node) node { return node{op: o, subs: []node{sub}} }

// concat returns a node that matches subs in turn.
func concat(subs ...node) *node { return &node{op: opConcat, subs: subs} }

// sub returns the first child, which for most kinds is the only one.
func (n *node) sub() *node { return &n.subs[0] }

func (n *node) isAssertion() bool { return n.op >= opLookAhead }

// sequence returns the nodes that n matches in turn.
func (n *node) sequence() []node {
	if n.op == opConcat {
		return n.subs
	}
	return []node{*n}
}

// contains reports whether f holds for n or any node below it.
func (n *node) contains(f func(*node) bool) bool {
	if f(n) {
		return true
	}
	for i := range n.subs {
		if n.subs[i].contains(f) {
			return true
		}
	}
	return false
}

func (n *node) containsOp(ops ...op) bool {
	return n.contains(func(n *node) bool { return slices.Contains(ops, n.op) })
}

// width bounds the number of code points that n consumes.
func (n *node) width() (least, most int64) {
	switch n.op {
	case opText:
		count := int64(utf8.RuneCountInString(string(n.text)))
		return count, count
	case opSet:
		return 1, 1
	case opBackref:
		return 0, unbounded
	case opCapture, opAtomic:
		return n.sub().width()
	case opRepeat:
		least, most = n.sub().width()
		least *= int64(n.min)
		most *= int64(n.max)
	case opConcat:
		for i := range n.subs {
			subLeast, subMost := n.subs[i].width()
			least += subLeast
			most += subMost
		}
	case opAlternate:
		least = unbounded
		for i := range n.subs {
			subLeast, subMost := n.subs[i].width()
			least = min(least, subLeast)
			most = max(most, subMost)
		}
	}
	return min(least, unbounded), min(most, unbounded)
}

// unrolledSize returns about how many nodes and characters n has once each
// counted repeat is written out.
func (n *node) unrolledSize() int64 {
	size := 1 + int64(len(n.text))
	for i := range n.subs {
		size += n.subs[i].unrolledSize()
	}
	if n.op == opRepeat && n.max == unbounded {
		size *= int64(max(n.min, 1))
	} else if n.op == opRepeat {
		size *= int64(n.max)
	}
	return min(size, unbounded)
}

// anyChar is the text of a node that is a single unescaped dot.
var anyChar = prefix.Prefix([]byte{prefix.AnyChar})

// wildcard is how firstRune reports prefix.AnyChar.
const wildcard rune = -1

// firstRune splits the text of a node after its first code point.
func firstRune(text prefix.Prefix) (r rune, rest prefix.Prefix) {
	if text[0] == prefix.AnyChar {
		return wildcard, text[1:]
	}
	r, size := utf8.DecodeRuneInString(string(text))
	return r, text[size:]
}
