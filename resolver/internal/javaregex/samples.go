package javaregex

import (
	"iter"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver/internal/prefix"
)

const (
	maxSamples = 16
	// maxSampleBytes bounds the drafts that are tried, all together. It is
	// enough for the lookup key of the longest URL.
	maxSampleBytes = maxSource + 512
	// maxDraftSize bounds the nodes visited and bytes written for one draft.
	maxDraftSize = 4 * maxSource
	// maxOptionalParts is how many optional parts a draft has that it need not.
	// Matching costs the text's length times the pattern's, so samples stay short.
	maxOptionalParts = 8
	// fillers are the characters that stand for a set, best first.
	fillers = "xabcdefghijklmnopqrstuvwyz0123456789-_./XABCDEFGHIJKLMNOPQRSTUVWYZ"
)

// Samples returns up to 16 texts in which the pattern is found, chosen to cover
// its alternatives and to look like lookup keys: http/www.example.com.80/path.
// The same pattern always gives the same ones. It may find none for a pattern
// that depends on assertions.
func (p *Pattern) Samples() []string {
	var samples []string
	root := p.tree()
	if least, _ := root.width(); least > maxSampleBytes {
		return nil
	}
	tried := 0 // bytes
	for _, random := range []bool{false, true} {
		for text := range drafts(root, nil, random) {
			_, ok, err := p.Find(text)
			if ok {
				samples = append(samples, text)
			}
			tried += len(text)
			if err != nil || len(samples) == maxSamples || tried > maxSampleBytes {
				return samples
			}
		}
		if len(samples) > 0 {
			break
		}
	}
	return samples
}

// drafts yields distinct texts that root is likely to match, with the given
// text for each fixed group. They ignore most assertions, so the caller has to
// check them. The options at each choice are taken in turn or, to get past an
// assertion which those all fail, at random.
func drafts(root *node, fixed map[int]string, random bool) iter.Seq[string] {
	return func(yield func(string) bool) {
		d := drafter{fixed: fixed, visits: map[*node]int{}, captured: map[int32]string{}}
		if random {
			d.random = rand.New(rand.NewPCG(1, 1)) //nolint:gosec // must be repeatable
		}
		var seen []string
		for range 2 * maxSamples {
			d.text = d.text[:0]
			d.steps = 0
			d.optionalParts = 0
			clear(d.captured)
			d.write(root)
			if d.exhausted() {
				continue
			}
			if text := nameSegments(string(d.text)); !slices.Contains(seen, text) {
				seen = append(seen, text)
				if !yield(text) {
					return
				}
			}
			if len(d.visits) == 0 && !random { // With no choice to make, every draft is the same.
				return
			}
		}
	}
}

// A drafter writes texts by walking a syntax tree.
type drafter struct {
	fixed         map[int]string   // the text to write for some groups
	random        *rand.Rand       // nil to choose in turn
	visits        map[*node]int    // how often each choice has been made, over all drafts
	captured      map[int32]string // what this draft has for each group, for back-references
	text          []byte           // with a prefix.Segment for each [^/]+
	steps         int              // the nodes visited for this draft
	optionalParts int              // those that this draft has by choice
}

func (d *drafter) exhausted() bool { return d.steps+len(d.text) > maxDraftSize }

// choose returns one of the options at n.
func (d *drafter) choose(n *node, options int) int {
	if d.random != nil {
		return d.random.IntN(options)
	}
	d.visits[n]++
	return (d.visits[n] - 1) % options
}

// takesOptional chooses whether to write an optional part.
func (d *drafter) takesOptional(n *node) bool {
	if d.choose(n, 2) == 0 || d.optionalParts == maxOptionalParts {
		return false
	}
	d.optionalParts++
	return true
}

// needed reports whether n holds a group that must capture something.
func (d *drafter) needed(n node) bool {
	return len(d.fixed) > 0 && n.contains(func(n *node) bool {
		d.steps++
		return n.op == opCapture && d.fixed[int(n.group)] != ""
	})
}

func (d *drafter) write(n *node) {
	d.steps++
	if d.exhausted() {
		return
	}
	switch n.op {
	case opConcat, opAtomic:
		for i := range n.subs {
			d.write(&n.subs[i])
		}
	case opAlternate:
		i := slices.IndexFunc(n.subs, d.needed)
		if i < 0 {
			i = d.choose(n, len(n.subs))
		}
		d.write(&n.subs[i])
	case opText:
		d.text = append(d.text, strings.ReplaceAll(string(n.text), string(anyChar), ".")...)
	case opSet:
		d.writeMember(n.set)
	case opRepeat:
		d.writeRepeat(n)
	case opCapture:
		start := len(d.text)
		if text, ok := d.fixed[int(n.group)]; ok {
			d.text = append(d.text, text...)
		} else {
			d.write(n.sub())
		}
		d.captured[n.group] = string(d.text[start:])
	case opBackref:
		d.text = append(d.text, d.captured[n.group]...)
	case opLookAhead, opLookBehind:
		if !n.negated && d.random != nil && d.choose(n, 2) == 0 {
			d.write(n.sub())
		}
	}
}

// writeRepeat writes as few iterations as it may, except that an optional part is
// written every other time.
func (d *drafter) writeRepeat(n *node) {
	sub := n.sub()
	count := n.min
	optional := count == 0 && n.max > 0
	if optional && (d.needed(*sub) || d.takesOptional(n)) {
		count = 1
	}
	fitsSegment := count == 1 && n.max == unbounded && slices.Equal(sub.set, notSlash)
	fitsPort := (count == 1 || count == 2) && n.max >= 2 && slices.Equal(sub.set, shorthands['d'])
	switch {
	case fitsSegment && d.random == nil:
		d.text = append(d.text, prefix.Segment)
		return
	case fitsPort:
		d.text = append(d.text, "80"...)
		return
	case sub.text == anyChar:
		sub = &node{op: opSet, set: notLineEnd} // so that .+ gives a letter, not a dot
	}
	for ; count > 0 && !d.exhausted(); count-- {
		d.write(sub)
	}
}

// writeMember writes one member of a set: a filler, or else a visible character,
// or else any.
func (d *drafter) writeMember(set charSet) {
	skip := 0
	if d.random != nil {
		skip = d.random.IntN(len(fillers))
	}
	for i := range len(fillers) {
		if c := fillers[(skip+i)%len(fillers)]; set.has(rune(c)) {
			d.text = append(d.text, c)
			return
		}
	}
	if i := slices.IndexFunc(set, func(r runeRange) bool { return r.hi > ' ' }); i >= 0 {
		d.text = append(d.text, string(max(set[i].lo, '!'))...)
	} else if len(set) > 0 {
		d.text = append(d.text, string(set[len(set)-1].hi)...)
	}
}

// nameSegments fills in each prefix.Segment to suit its place in a lookup key.
func nameSegments(draft string) string {
	segment := string([]byte{prefix.Segment})
	parts := strings.SplitN(draft, "/", 3)
	if parts[0] == segment {
		parts[0] = "http"
	}
	if len(parts) > 1 && parts[0] != "" && parts[1] == segment {
		parts[1] = "any.example.80"
	}
	return strings.ReplaceAll(strings.Join(parts, "/"), segment, "x")
}
