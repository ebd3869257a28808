package javaregex

import (
	"slices"

	"github.com/waymark/waymark/resolver/internal/prefix"
)

// MayMatch reports whether the pattern could be found in some text made by
// joining one option from each part. It may say yes wrongly, since it relaxes
// what an automaton cannot check, but never no. It takes time in proportion to
// the size of the pattern times the total length of the options.
func (p *Pattern) MayMatch(parts [][]string) bool {
	a := p.nfa.Load()
	if a == nil { // callers that race build equal ones
		a = newNFA(p.tree())
		p.nfa.Store(a)
	}
	return a.search(parts)
}

// An nfa is an automaton that accepts at least what a tree matches.
type nfa struct {
	states []state
	start  int
}

type stateKind uint8

const (
	accepting stateKind = iota
	consuming           // takes a member of set
	forking             // goes to both next and other
	atBegin             // passes at offset 0
	atLineEnd           // passes at the end, or before a line terminator
)

type state struct {
	kind        stateKind
	set         charSet
	next, other int
}

// maxUnrolled is the largest count that an nfa checks exactly.
const maxUnrolled = 16

func newNFA(root *node) *nfa {
	a := new(nfa)
	a.start = a.compile(root, a.add(state{kind: accepting}))
	return a
}

func (a *nfa) add(s state) int {
	a.states = append(a.states, s)
	return len(a.states) - 1
}

// compile adds states that match n and go on to next, and returns the first.
func (a *nfa) compile(n *node, next int) int {
	switch n.op {
	case opConcat, opCapture, opAtomic:
		for i := range slices.Backward(n.subs) {
			next = a.compile(&n.subs[i], next)
		}
	case opAlternate:
		first := a.compile(n.sub(), next)
		for i := 1; i < len(n.subs); i++ {
			first = a.add(state{kind: forking, next: first, other: a.compile(&n.subs[i], next)})
		}
		return first
	case opText:
		return a.compileText(n.text, next)
	case opSet:
		return a.add(state{kind: consuming, set: n.set, next: next})
	case opRepeat:
		return a.compileRepeat(n, next)
	case opBackref:
		anyText := &node{op: opRepeat, max: unbounded, subs: []node{{op: opSet, set: everything}}}
		return a.compileRepeat(anyText, next)
	case opBegin:
		return a.add(state{kind: atBegin, next: next})
	case opEnd, opLastLine, opLineEnd:
		return a.add(state{kind: atLineEnd, next: next})
	}
	return next
}

func (a *nfa) compileText(text prefix.Prefix, next int) int {
	first := len(a.states)
	for text != "" {
		var r rune
		r, text = firstRune(text)
		set := notLineEnd
		if r != wildcard {
			set = charSet{{r, r}}
		}
		a.add(state{kind: consuming, set: set, next: len(a.states) + 1})
	}
	a.states[len(a.states)-1].next = next
	return first
}

// compileRepeat counts only single characters, and only so far, which keeps the
// automaton linear in the pattern. Other repeats become ?, * or +.
func (a *nfa) compileRepeat(n *node, next int) int {
	sub := n.sub()
	oneCharacter := sub.op == opSet || sub.text == anyChar
	unroll := n.max <= 1 || (oneCharacter && n.max <= maxUnrolled)
	if unroll {
		first := next
		for left := n.max; left > 0; left-- {
			first = a.compile(sub, first)
			if left > n.min { // This copy is optional.
				first = a.add(state{kind: forking, next: first, other: next})
			}
		}
		return first
	}
	loop := a.add(state{kind: forking, other: next})
	body := a.compile(sub, loop)
	a.states[loop].next = body
	if n.min == 0 {
		return loop
	}
	return body
}

// search runs every option of a part from the same states and unites the
// outcomes, so that it never lists the combinations.
func (a *nfa) search(parts [][]string) bool {
	if slices.ContainsFunc(parts, func(options []string) bool { return len(options) == 0 }) {
		return false
	}
	run := nfaRun{nfa: a, seen: make([]int, len(a.states))}
	var before, after []int // the states that are live before and after a part
	var live, spare []int   // those within an option, in two buffers that take turns
	mayBeEmpty := true      // whether the text before this part may be empty
	for _, options := range parts {
		after = after[:0]
		for _, option := range options {
			live = append(live[:0], before...)
			for i, r := range option {
				spare = run.step(spare[:0], live, r, mayBeEmpty && i == 0)
				live, spare = spare, live
			}
			if run.found {
				return true
			}
			after = append(after, live...)
		}
		slices.Sort(after)
		after = slices.Compact(after)
		before, after = after, before
		mayBeEmpty = mayBeEmpty && slices.Contains(options, "")
	}
	run.step(nil, before, eof, mayBeEmpty)
	return run.found
}

// An nfaRun is the scratch space of one search.
type nfaRun struct {
	*nfa
	seen  []int // for each state, the step that last reached it
	steps int
	found bool
}

// step appends the states that r leads to, from live and from a fresh start.
func (run *nfaRun) step(dst, live []int, r rune, begin bool) []int {
	run.steps++
	dst = run.follow(dst, run.start, r, begin)
	for _, i := range live {
		dst = run.follow(dst, i, r, false)
	}
	return dst
}

// follow appends the states that r leads to from state i, through any states that
// consume nothing. begin says whether r may be the first character of the text.
func (run *nfaRun) follow(dst []int, i int, r rune, begin bool) []int {
	if run.seen[i] == run.steps {
		return dst
	}
	run.seen[i] = run.steps
	switch s := &run.states[i]; {
	case s.kind == accepting:
		run.found = true
	case s.kind == consuming && s.set.has(r):
		return append(dst, s.next)
	case s.kind == forking:
		dst = run.follow(dst, s.next, r, begin)
		return run.follow(dst, s.other, r, begin)
	case s.kind == atBegin && begin, s.kind == atLineEnd && (r == eof || prefix.EndsLine(r)):
		return run.follow(dst, s.next, r, begin)
	}
	return dst
}
