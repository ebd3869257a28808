package javaregex

import (
	"math"
	resyntax "regexp/syntax"
	"slices"
	"unicode/utf8"
)

// A memoizedMatcher gives the answers of package regexp for a large pattern.
// That package copies all groups for each way in which a match may go on, so
// "(a)?" a thousand times costs it a million steps for each character.
//
// This one tries the ways in turn, with one set of groups. It remembers where
// each choice has failed, and so never takes one twice at the same offset.
type memoizedMatcher struct {
	program *resyntax.Prog
	needed  []int // for each instruction, the fewest characters from there to a match
}

// compileMemoized takes a pattern in regexp's syntax whose only assertions are \A and \z.
func compileMemoized(source string) (memoizedMatcher, error) {
	tree, err := resyntax.Parse(source, resyntax.Perl)
	if err != nil {
		return memoizedMatcher{}, err
	}
	groups := tree.MaxCap()
	program, err := resyntax.Compile(tree.Simplify())
	if err != nil {
		return memoizedMatcher{}, err
	}
	program.NumCap = 2 * (groups + 1) // Simplifying drops a group that is repeated {0} times.
	return memoizedMatcher{program, fewestCharacters(program)}, nil
}

// fewestCharacters searches a program backwards from its end, breadth first.
func fewestCharacters(program *resyntax.Prog) []int {
	sources := make([][]int, len(program.Inst)) // the instructions that lead to each
	var layer []int                             // those that need count characters
	for pc, inst := range program.Inst {
		sources[inst.Out] = append(sources[inst.Out], pc)
		if inst.Op == resyntax.InstAlt {
			sources[inst.Arg] = append(sources[inst.Arg], pc)
		}
		if inst.Op == resyntax.InstMatch {
			layer = append(layer, pc)
		}
	}
	needed := slices.Repeat([]int{math.MaxInt}, len(program.Inst))
	for count := 0; len(layer) > 0; count++ {
		var next []int
		for i := 0; i < len(layer); i++ { // The layer grows meanwhile.
			pc := layer[i]
			if needed[pc] <= count {
				continue
			}
			needed[pc] = count
			for _, source := range sources[pc] {
				if takesCharacter := len(program.Inst[source].Rune) > 0; takesCharacter {
					next = append(next, source)
				} else {
					layer = append(layer, source)
				}
			}
		}
		layer = next
	}
	return needed
}

// FindStringSubmatchIndex is [regexp.Regexp.FindStringSubmatchIndex].
func (m memoizedMatcher) FindStringSubmatchIndex(text string) []int {
	search := memoizedSearch{
		memoizedMatcher: m,
		text:            text,
		spans:           slices.Repeat([]int{-1}, m.program.NumCap),
		taken:           make([][]uint64, len(text)+1),
	}
	for start := range len(text) + 1 {
		if start < len(text) && !utf8.RuneStart(text[start]) {
			continue
		}
		search.spans[0] = start
		if search.matches(uint32(m.program.Start), start) { //nolint:gosec // an index of an instruction
			return search.spans
		}
	}
	return nil
}

// A memoizedSearch is the state of one search.
type memoizedSearch struct {
	memoizedMatcher
	text  string
	spans []int      // the start and end of the match, and of each group
	taken [][]uint64 // for each offset, a bit for each choice that was taken there
}

// matches reports whether the program matches from one instruction and offset on.
func (s *memoizedSearch) matches(pc uint32, at int) bool {
	for {
		inst := &s.program.Inst[pc]
		next := inst.Out
		switch inst.Op {
		case resyntax.InstMatch:
			s.spans[1] = at
			return true
		case resyntax.InstFail:
			return false
		case resyntax.InstNop:
		case resyntax.InstAlt, resyntax.InstAltMatch:
			if s.needed[pc] > len(s.text)-at || !s.take(pc, at) {
				return false
			}
			if s.matches(inst.Out, at) {
				return true
			}
			next = inst.Arg
		case resyntax.InstCapture:
			return s.matchesAfterCapture(inst, at)
		case resyntax.InstEmptyWidth:
			if !s.holds(inst, at) {
				return false
			}
		case resyntax.InstRune, resyntax.InstRune1, resyntax.InstRuneAny, resyntax.InstRuneAnyNotNL:
			r, size := utf8.DecodeRuneInString(s.text[at:])
			if size == 0 || !inst.MatchRune(r) {
				return false
			}
			at += size
		}
		pc = next
	}
}

// take marks a choice as taken at an offset. It reports false if it has been already.
func (s *memoizedSearch) take(pc uint32, at int) bool {
	if s.taken[at] == nil {
		s.taken[at] = make([]uint64, len(s.program.Inst)/64+1)
	}
	word := &s.taken[at][pc/64]
	bit := uint64(1) << (pc % 64)
	isNew := *word&bit == 0
	*word |= bit
	return isNew
}

// matchesAfterCapture sets one end of a group, and takes that back if the rest fails.
func (s *memoizedSearch) matchesAfterCapture(inst *resyntax.Inst, at int) bool {
	before := s.spans[inst.Arg]
	s.spans[inst.Arg] = at
	if s.matches(inst.Out, at) {
		return true
	}
	s.spans[inst.Arg] = before
	return false
}

// holds reports whether a \A or a \z holds at an offset.
func (s *memoizedSearch) holds(inst *resyntax.Inst, at int) bool {
	if inst.Arg == uint32(resyntax.EmptyBeginText) {
		return at == 0
	}
	return at == len(s.text)
}
