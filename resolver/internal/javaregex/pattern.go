package javaregex

import (
	"errors"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"unicode/utf8"

	"github.com/waymark/waymark/resolver/internal/dense"
	"github.com/waymark/waymark/resolver/internal/prefix"
)

// maxSource is the length in bytes of the longest pattern accepted.
const maxSource = 8192

// A Pattern is a compiled regular expression. It is safe for concurrent use.
// The texts given to it must be valid UTF-8.
type Pattern struct {
	source string
	prefix prefix.Prefix
	tail   tail
	groups int            // how many capturing groups it has
	names  map[string]int // the numbers of the named ones

	// Built on first use.
	once   sync.Once
	engine *engine
	nfa    atomic.Pointer[nfa]
}

// Compile parses a Java regular expression. The error wraps
// [errors.ErrUnsupported] if the pattern is too long, or uses a construct that
// has no exact translation; any other error means that Java rejects it too.
func Compile(source string) (*Pattern, error) {
	if len(source) > maxSource {
		return nil, unsupportedError(fmt.Sprintf("a pattern longer than %d bytes is not supported", maxSource))
	}
	if !utf8.ValidString(source) {
		return nil, errors.New("the pattern is not valid UTF-8")
	}
	if p := compilePlain(source); p != nil {
		return p, nil
	}
	return compileParsed(source)
}

func compileParsed(source string) (*Pattern, error) {
	s, err := parse(source)
	if err != nil {
		return nil, err
	}
	p := &Pattern{source: source, groups: s.groups, names: s.names}
	if start, rest, anchored := splitPrefix(&s.root); anchored {
		p.prefix = start
		p.tail = tailOf(rest)
	}
	return p, nil
}

// CopyTo makes dst, which must be unused, the same pattern, with its prefix stored
// in texts. A caller can so keep all that a match reads close to its own data.
func (p *Pattern) CopyTo(dst *Pattern, texts *dense.Texts) {
	*dst = Pattern{
		source: p.source,
		prefix: prefix.Prefix(texts.Add(string(p.prefix))),
		tail:   p.tail,
		groups: p.groups,
		names:  p.names,
	}
}

// tree parses the source again, which is cheaper than keeping every tree.
func (p *Pattern) tree() *node {
	s, _ := parse(p.source) // it has parsed before
	return &s.root
}

// String returns the pattern's source.
func (p *Pattern) String() string { return p.source }

// Prefix returns the literal beginning that every match has. Unless it is empty,
// every match also starts at offset 0.
func (p *Pattern) Prefix() prefix.Prefix { return p.prefix }

// Find returns the first match in text, as Java's Matcher.find does. The error
// is [ErrTimeout]. It does not allocate if text lacks the prefix, or if all that
// follows the prefix is an optional (.*), (.+) or (\..*) and an optional $.
func (p *Pattern) Find(text string) (Match, bool, error) {
	from, ok := p.prefix.Match(text, 0)
	if !ok {
		return Match{}, false, nil
	}
	if p.tail.simple {
		m, ok := p.tail.find(text, from)
		return m, ok, nil
	}
	p.once.Do(func() { p.engine = newEngine(p) })
	return p.engine.find(text, from)
}

// A Match locates a pattern and its groups in a text, by byte offsets.
type Match struct {
	Start, End int

	first span  // group 1, inline so that the fast paths need no slice
	later []int // the start and end of each further group
}

// A span is empty for a group that did not match, and may then be out of range.
type span struct{ start, end int }

// matchOf builds a Match from the start and end of the match, followed by those
// of each group.
func matchOf(spans []int) Match {
	m := Match{Start: spans[0], End: spans[1]}
	if len(spans) > 2 {
		m.first = span{spans[2], spans[3]}
		m.later = spans[4:]
	}
	return m
}

// group returns what group i captured, which is empty if it did not match.
func (m *Match) group(text string, i int) string {
	s := m.first
	if i == 0 {
		s = span{m.Start, m.End}
	} else if i > 1 {
		at := 2 * (i - 2)
		s = span{m.later[at], m.later[at+1]}
	}
	if s.start == s.end {
		return ""
	}
	return text[s.start:s.end]
}

// Quote returns a pattern that matches exactly text.
func Quote(text string) string { return escapeAny(text, metacharacters) }

// escapeAny puts a backslash before each of the ASCII characters special.
func escapeAny(text, special string) string {
	if !strings.ContainsAny(text, special) {
		return text
	}
	var b strings.Builder
	for _, c := range []byte(text) {
		if strings.IndexByte(special, c) >= 0 {
			b.WriteByte('\\')
		}
		b.WriteByte(c)
	}
	return b.String()
}
