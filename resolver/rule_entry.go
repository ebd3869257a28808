package resolver

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"unicode/utf16"

	"github.com/waymark/waymark/resolver/internal/javaregex"
)

// A SourceKind is a kind of thing that steers URLs.
type SourceKind string

// The kinds of source.
const (
	FromRule    SourceKind = "rule"    // a node of the map tree
	FromSetting SourceKind = "setting" // a rule or virtual URL of the environment
	FromVanity  SourceKind = "vanity"
	FromAlias   SourceKind = "alias"
)

// A Source is what somebody wrote that made an entry or a step.
type Source struct {
	Kind SourceKind `json:"kind"`
	Path string     `json:"path,omitempty"` // the map node, the environment or the page
	Text string     `json:"text,omitempty"` // the setting, vanity path or alias
}

// String names the source within a sentence.
func (s Source) String() string {
	switch s.Kind {
	case FromRule:
		return "the rule " + s.Path
	case FromSetting:
		return "the setting " + s.Text
	case FromVanity:
		return "the vanity path " + s.Text + " of " + s.Path
	case FromAlias:
		return "the alias " + s.Text + " of " + s.Path
	}
	return s.Path
}

// A RuleError is a question that one rule made unanswerable.
type RuleError struct {
	Source Source
	Err    error
}

func (e *RuleError) Error() string { return fmt.Sprintf("%s failed: %v", e.Source, e.Err) }
func (e *RuleError) Unwrap() error { return e.Err }

// An Entry is a row of a compiled table.
type Entry struct {
	Pattern      string   `json:"pattern"`
	Replacements []string `json:"replacements"`
	Status       int      `json:"status,omitempty"` // 0 if it is internal
	Source       Source   `json:"source"`
	Plugin       string   `json:"plugin,omitempty"` // the name of what decides in place of the replacements
}

// Check says why Sling would drop the entry, skip one of its replacements or
// crash on one, or returns nil.
func (e Entry) Check() error {
	pattern, err := javaregex.Compile(e.Pattern)
	for i := 0; err == nil && i < len(e.Replacements); i++ {
		err = pattern.CheckReplacement(e.Replacements[i])
	}
	return err
}

// Samples returns a few requests that an incoming entry matches.
func (e Entry) Samples() []Request {
	pattern, err := javaregex.Compile(e.Pattern)
	if err != nil {
		return nil
	}
	return sampleRequests(pattern)
}

func sampleRequests(pattern *javaregex.Pattern) []Request {
	var requests []Request
	for _, sample := range pattern.Samples() {
		// A made-up extension tells no more than the usual one.
		if usual := strings.TrimSuffix(strings.TrimSuffix(sample, ".x"), ".") + ".html"; len(usual) < len(sample)+len(".html") {
			if _, matches, _ := pattern.Find(usual); matches && strings.Count(usual, "/") > 1 {
				sample = usual
			}
		}
		req, ok := parsePartialLookupKey(sample)
		if _, matches, _ := pattern.Find(req.Subject()); ok && matches && !slices.Contains(requests, req) {
			requests = append(requests, req)
		}
	}
	return requests
}

// An entry is an Entry that is ready to run.
type entry struct {
	length       int // of the pattern in UTF-16 units, by which tables are sorted
	pattern      *javaregex.Pattern
	replacements []string
	plugin       *instance
	external     bool
	status       int // on a vanity entry, 0 is the environment's default
	source       Source

	order    int64    // sling:vanityOrder
	arrival  int      // among the entries of one source, group or list of settings
	carrier  string   // the node that holds the vanity path
	replaces bool     // outgoing: it ousts earlier entries with its pattern
	sources  []Source // outgoing, once merged: one for each replacement

	analysis *atomic.Pointer[patternAnalysis] // incoming rules only; see analyze
}

// compile gives the entry its pattern, anchored as Sling anchors it.
func (e entry) compile(pattern string) (*entry, error) {
	pattern = anchored(pattern)
	var err error
	if e.pattern, err = javaregex.Compile(pattern); err != nil {
		return nil, err
	}
	for _, r := range pattern {
		e.length += utf16.RuneLen(r)
	}
	return &e, nil
}

func anchored(pattern string) string {
	if strings.HasPrefix(pattern, "^") {
		return pattern
	}
	return "^" + pattern
}

// comparePatterns is the order of a table, but for entries with one pattern.
func comparePatterns(a, b *entry) int {
	if a.length != b.length {
		return b.length - a.length
	}
	return compareUTF16(a.pattern.String(), b.pattern.String())
}

// compareUTF16 compares as Java does, for which an emoji sorts before U+E000.
func compareUTF16(a, b string) int {
	i := 0
	for i < len(a) && i < len(b) && a[i] == b[i] {
		i++
	}
	if i < len(a) && i < len(b) && min(a[i], b[i]) >= 0xEE && (a[i] >= 0xF0) != (b[i] >= 0xF0) {
		return cmp.Compare(b[i], a[i])
	}
	return strings.Compare(a[i:], b[i:])
}

// A match is an entry that fits a text.
type match struct {
	entry *entry // nil if there is none
	span  Span
}

// rewrite appends what each replacement makes of text, if the entry matches.
func (e *entry) rewrite(dst []string, text string) ([]string, Span, error) {
	m, ok, err := e.pattern.Find(text)
	if err != nil {
		return dst, Span{}, &RuleError{e.source, err}
	}
	if !ok {
		return dst, Span{}, nil
	}
	rest := text[m.End:]
	buf := append(make([]byte, 0, 256), text[:m.Start]...)
	for i, replacement := range e.replacements {
		if strings.HasPrefix(rest, ".") && len(replacement) > 1 {
			replacement = strings.TrimSuffix(replacement, "/")
		}
		filled, err := e.pattern.Expand(buf, replacement, text, m)
		switch {
		case err == nil:
			dst = append(dst, string(append(filled, rest...)))
		case !errors.Is(err, javaregex.ErrMalformed):
			return dst, Span{}, &RuleError{e.sourceOf(i), err}
		}
	}
	return dst, Span{m.Start, m.End}, nil
}

func (e *entry) sourceOf(replacement int) Source {
	if replacement < len(e.sources) {
		return e.sources[replacement]
	}
	return e.source
}

// firstMatch tries entries in order, and appends the winner's results to an
// empty dst.
func firstMatch(dst []string, entries []*entry, text string) ([]string, match, error) {
	for _, e := range entries {
		results, span, err := e.rewrite(dst, text)
		if err != nil {
			return nil, match{}, err
		}
		if len(results) > 0 {
			return results, match{e, span}, nil
		}
	}
	return nil, match{}, nil
}

// looksLikeRegex is Sling's guess, to which dots and dollars are plain text.
func looksLikeRegex(text string) bool {
	for i := 0; i < len(text); i++ {
		if text[i] == '\\' {
			i++
		} else if strings.IndexByte("+*?|()[]", text[i]) >= 0 {
			return true
		}
	}
	return false
}
