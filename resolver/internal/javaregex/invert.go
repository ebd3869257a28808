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
	// A higher number would read as a slash in a template.
	maxInvertedGroup = '/' - 1
)

// Invert returns up to four texts that the pattern and replacement rewrite to
// exactly result. What result does not fix is filled in as by [Pattern.Samples].
// The search is bounded, so an empty answer proves nothing.
//
// Rewriting is Sling's: the text around the match stays, and before a dot a
// replacement longer than one character loses its trailing slash.
func (p *Pattern) Invert(replacement, result string) []string {
	return p.Inverse(replacement)(result)
}

// Inverse returns [Pattern.Invert] for one replacement, as a function that is
// quick from its second call on. It is not safe for concurrent use.
func (p *Pattern) Inverse(replacement string) func(result string) []string {
	v := &inverter{Pattern: p, replacement: replacement}
	return func(result string) []string {
		v.result, v.cuts, v.divisions, v.timedOut, v.texts = result, 0, 0, false, nil
		v.divide(replacement, result)
		if short := beforeDot(replacement); short != replacement {
			v.divide(short, result)
		}
		return v.texts
	}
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

	root            *node                  // nil until the replacement's leading text fits
	fixed           map[int]string         // what each group is supposed to have captured
	automata        map[int]*nfa           // for the whole text of each group
	drafted         map[[2]uint64][]string // see templates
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
		if err != nil || next.group > maxInvertedGroup {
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
	var next piece
	if replacement != "" {
		next, _, _ = v.cutPiece(replacement)
	}
	// Where the text that follows fits in one place only, there is no choice.
	forced := next.text != "" && strings.Index(result, next.text) == strings.LastIndex(result, next.text)
	for end := len(result); end >= 0 && !v.done(); end-- {
		if next.text != "" {
			if end = strings.LastIndex(result[:min(end+len(next.text), len(result))], next.text); end < 0 {
				break
			}
		}
		if end < len(result) && !utf8.RuneStart(result[end]) {
			continue
		}
		v.cuts++
		if end == 0 || forced || v.automaton(group).search([][]string{{result[:end]}}) {
			v.fixed[group] = result[:end]
			v.divide(replacement, result[end:])
		}
	}
	delete(v.fixed, group)
}

func (v *inverter) prepare() {
	if v.root == nil {
		whole := wrap(opCapture, *v.tree()) // as group 0
		v.root, v.fixed, v.automata, v.drafted = &whole, map[int]string{}, map[int]*nfa{}, map[[2]uint64][]string{}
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
	for _, template := range v.templates() {
		if v.done() {
			return
		}
		if text := v.fill(template, after); !slices.Contains(v.texts, text) && v.rewrites(text) {
			v.texts = append(v.texts, text)
		}
	}
}

// hole, which UTF-8 never uses, and a group's number stand for its text.
const hole = 0xFD

// templates returns the drafts with holes for the fixed groups. They depend
// only on which groups are fixed, and which of those are empty.
func (v *inverter) templates() []string {
	var key [2]uint64
	for group, text := range v.fixed {
		key[min(len(text), 1)] |= 1 << group
	}
	if _, known := v.drafted[key]; !known {
		holes := map[int]string{}
		for group, text := range v.fixed {
			holes[group] = string([]byte{hole, byte(group)})[:2*min(len(text), 1)]
		}
		v.drafted[key] = slices.Collect(drafts(v.root, holes, false))
	}
	return v.drafted[key]
}

func (v *inverter) fill(template, after string) string {
	text := make([]byte, 0, 256)
	for {
		at := strings.IndexByte(template, hole)
		if at < 0 {
			return string(append(append(text, template...), after...))
		}
		text = append(append(text, template[:at]...), v.fixed[int(template[at+1])]...)
		template = template[at+2:]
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
	out, err := v.Expand(append(make([]byte, 0, 256), text[:m.Start]...), replacement, text, m)
	return err == nil && string(append(out, after...)) == v.result
}
