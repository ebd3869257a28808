package javaregex

import (
	"slices"
	"strings"
	"unicode/utf8"
)

const (
	maxInverses = 4
	// The ways to divide a result among groups grow exponentially, so a search
	// gives up after so many cuts, or so many complete divisions.
	maxCuts      = 4096
	maxDivisions = 32
)

// Invert returns up to four texts that the pattern and replacement rewrite to
// exactly result. What result does not fix is filled in as by [Pattern.Samples].
// The search is bounded, so an empty answer proves nothing.
//
// Rewriting is Sling's: the text around the match stays, and before a dot a
// replacement longer than one character loses its trailing slash.
func (p *Pattern) Invert(replacement, result string) []string {
	v := inverter{Pattern: p, replacement: replacement, result: result}
	v.divide(replacement, result)
	if short := beforeDot(replacement); short != replacement {
		v.divide(short, result)
	}
	return v.texts
}

func beforeDot(replacement string) string {
	if len(replacement) > 1 {
		return strings.TrimSuffix(replacement, "/")
	}
	return replacement
}

// An inverter is the state of one search.
type inverter struct {
	*Pattern
	replacement, result string

	root            *node          // nil until the replacement's leading text fits
	fixed           map[int]string // what each group is supposed to have captured
	automata        map[int]*nfa   // for the whole text of each group
	cuts, divisions int
	timedOut        bool
	texts           []string
}

func (v *inverter) done() bool {
	return v.timedOut || len(v.texts) == maxInverses || v.cuts > maxCuts || v.divisions > maxDivisions
}

// divide tries each way in which replacement could expand to the start of result.
func (v *inverter) divide(replacement, result string) {
	for replacement != "" {
		next, rest, err := v.cutPiece(replacement)
		if err != nil {
			return
		}
		text, known := next.text, true
		if text == "" {
			text, known = v.fixed[next.group]
		}
		if !known {
			v.guess(next.group, rest, result)
			return
		}
		if !strings.HasPrefix(result, text) {
			return
		}
		replacement, result = rest, result[len(text):]
	}
	v.complete(result)
}

// guess gives the group each start of result that it may match, longest first.
func (v *inverter) guess(group int, replacement, result string) {
	v.prepare()
	for end := len(result); end >= 0 && !v.done(); end-- {
		if end < len(result) && !utf8.RuneStart(result[end]) {
			continue
		}
		v.cuts++
		if end == 0 || v.automaton(group).search([][]string{{result[:end]}}) {
			v.fixed[group] = result[:end]
			v.divide(replacement, result[end:])
		}
	}
	delete(v.fixed, group)
}

func (v *inverter) prepare() {
	if v.root == nil {
		whole := wrap(opCapture, *v.tree()) // as group 0
		v.root, v.fixed, v.automata = &whole, map[int]string{}, map[int]*nfa{}
	}
}

func (v *inverter) automaton(group int) *nfa {
	if v.automata[group] == nil {
		v.root.contains(func(n *node) bool {
			found := n.op == opCapture && int(n.group) == group
			if found {
				v.automata[group] = newNFA(&node{subs: []node{{op: opBegin}, *n, {op: opEnd}}})
			}
			return found
		})
	}
	return v.automata[group]
}

// complete keeps the drafts for the fixed groups that work with after appended.
func (v *inverter) complete(after string) {
	v.prepare()
	v.divisions++
	for text := range drafts(v.root, v.fixed, false) {
		if v.done() {
			return
		}
		if text += after; !slices.Contains(v.texts, text) && v.rewrites(text) {
			v.texts = append(v.texts, text)
		}
	}
}

// rewrites reports whether text becomes the result.
func (v *inverter) rewrites(text string) bool {
	m, ok, err := v.Find(text)
	if v.timedOut = err != nil; !ok {
		return false
	}
	replacement, after := v.replacement, text[m.End:]
	if strings.HasPrefix(after, ".") {
		replacement = beforeDot(replacement)
	}
	out, err := v.Expand([]byte(text[:m.Start]), replacement, text, m)
	return err == nil && string(out)+after == v.result
}
