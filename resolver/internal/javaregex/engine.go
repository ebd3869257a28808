package javaregex

import (
	"errors"
	"fmt"
	"sync"
	"time"
	"unicode/utf8"

	"github.com/dlclark/regexp2/v2"

	"github.com/waymark/waymark/resolver/internal/prefix"
)

// ErrTimeout reports a search that backtracked too much and was abandoned.
var ErrTimeout = errors.New("the pattern took too long to match")

const (
	timeLimit = 50 * time.Millisecond
	// A pattern with more groups, or a larger tree, runs on a [memoizedMatcher].
	manyGroups = 16
	largeSize  = 500
	// maxUnrolledSize is the largest tree that runs in linear time. That takes a
	// copy of a repeat's body for each count, where regexp2 needs only a counter.
	maxUnrolledSize = 2 * maxSource
)

func init() {
	// The clock is global and unguarded, so it can be set safely only here. It
	// runs only while patterns do.
	regexp2.SetTimeoutCheckPeriod(timeLimit / 5)
}

// An engine runs a pattern that has no fast path.
type engine struct {
	linear       linearMatcher // nil if it cannot be exact
	skipsPrefix  bool          // linear takes only the text after the prefix
	hasLastLine  bool          // linear is wrong for text that ends in a line terminator
	backtracking func() (*regexp2.Regexp, error)
}

func newEngine(p *Pattern) *engine {
	root := p.tree()
	e := &engine{
		hasLastLine:  root.containsOp(opLastLine),
		backtracking: sync.OnceValues(p.compileBacktracking),
	}
	size := root.unrolledSize()
	if size > maxUnrolledSize || root.contains(needsBacktracking) {
		return e
	}
	if _, rest, anchored := splitPrefix(root); anchored {
		// A further ^ would wrongly match at the start of the shortened text.
		afterPrefix := concat(rest...)
		if !afterPrefix.containsOp(opBegin) {
			root = concat(node{op: opBegin}, *afterPrefix)
			e.skipsPrefix = true
		}
	}
	e.linear = compileLinear(translate(root, p.groups, true), p.groups > manyGroups || size > largeSize)
	return e
}

// A linearMatcher searches in time proportional to the text's length.
type linearMatcher interface {
	FindStringSubmatchIndex(text string) []int
}

// compileLinear returns nil for what exceeds regexp's limits on counts and depth.
func compileLinear(source string, isLarge bool) linearMatcher {
	if isLarge {
		if m, err := compileMemoized(source); err == nil {
			return m
		}
	} else if re, err := compileShared(source); err == nil {
		return re
	}
	return nil
}

func (p *Pattern) compileBacktracking() (*regexp2.Regexp, error) {
	re, err := regexp2.Compile(translate(p.tree(), p.groups, false))
	if err != nil {
		return nil, fmt.Errorf("%w: %w", errors.ErrUnsupported, err)
	}
	re.MatchTimeout = timeLimit
	return re, nil
}

// needsBacktracking reports whether regexp lacks n or runs it differently.
func needsBacktracking(n *node) bool {
	switch n.op {
	case opAtomic, opBackref, opLookAhead, opLookBehind, opWordBoundary, opLineBegin, opLineEnd:
		return true
	case opRepeat: // Java lets a repeat match the empty text once, and then ends the loop.
		least, _ := n.sub().width()
		return least == 0 && n.max > 1
	}
	return false
}

// find searches text, which has the pattern's prefix up to offset from.
func (e *engine) find(text string, from int) (Match, bool, error) {
	last, _ := utf8.DecodeLastRuneInString(text)
	linearIsWrong := e.hasLastLine && prefix.EndsLine(last)
	if e.linear == nil || linearIsWrong {
		return e.backtrack(text)
	}
	if !e.skipsPrefix {
		from = 0
	}
	spans := e.linear.FindStringSubmatchIndex(text[from:])
	if spans == nil {
		return Match{}, false, nil
	}
	for i := 1; i < len(spans); i++ { // the start stays: a prefix is part of the match
		spans[i] += from
	}
	return matchOf(spans), true, nil
}

func (e *engine) backtrack(text string) (Match, bool, error) {
	re, err := e.backtracking()
	if err != nil {
		return Match{}, false, err
	}
	m, err := re.FindStringMatch(text)
	if err != nil {
		// The limit is on the clock, so a busy machine can use it up on a harmless match.
		m, err = re.FindStringMatch(text)
	}
	if err != nil { // out of time, or of stack
		return Match{}, false, ErrTimeout
	}
	if m == nil {
		return Match{}, false, nil
	}
	spans := make([]int, 0, 2*m.GroupCount())
	for _, g := range m.Groups() {
		var start, size int
		if len(g.Captures) > 0 { // ByteRange can panic on an unmatched group
			start, size = g.ByteRange()
		}
		spans = append(spans, start, start+size)
	}
	return matchOf(spans), true, nil
}
