package javaregex

import (
	"errors"
	"slices"
	"testing"
	"unicode/utf8"

	"github.com/waymark/waymark/resolver/internal/prefix"
)

func TestInvariants(t *testing.T) {
	g := newGenerator(1)
	for range 4000 {
		if p, err := Compile(g.pattern()); err == nil {
			for range 3 {
				checkInvariants(t, p, g.text(p), g.replacement())
			}
		}
	}
}

func FuzzPattern(f *testing.F) {
	g := newGenerator(2)
	for range 50 {
		f.Add(g.pattern(), g.text(nil), g.replacement())
	}
	f.Fuzz(func(t *testing.T, source, text, replacement string) {
		if !utf8.ValidString(text) || !utf8.ValidString(replacement) {
			return
		}
		checkQuoting(t, text)
		if p, err := Compile(source); err == nil {
			p.Samples()
			checkInvariants(t, p, text, replacement)
		}
	})
}

func TestQuoting(t *testing.T) {
	g := newGenerator(3)
	for range 500 {
		checkQuoting(t, g.pattern())
	}
	if got, want := Quote("/a-b.c d"), `/a-b\.c d`; got != want {
		t.Errorf("Quote gives %#q, want %#q", got, want)
	}
}

func checkQuoting(t *testing.T, text string) {
	t.Helper()
	if len(text) >= maxSource/2 {
		return
	}
	p := mustCompile(t, "^"+Quote(text))
	out, err := p.Expand(nil, QuoteReplacement(text), "", Match{})
	if literal, _ := p.literal(); !literal || string(p.Prefix()) != text || string(out) != text {
		t.Errorf("%q is quoted as %#q, and expands to %q, %v", text, p, out, err)
	}
}

// checkInvariants holds every shortcut and analysis to plain backtracking.
func checkInvariants(t *testing.T, p *Pattern, text, replacement string) {
	t.Helper()
	m, ok, err := newEngine(p).backtrack(text)
	fastMatch, fastOK, fastErr := p.Find(text)
	if errors.Is(err, ErrTimeout) || errors.Is(fastErr, ErrTimeout) {
		return
	}
	got, want := describe(p, text, fastMatch, fastOK, fastErr), describe(p, text, m, ok, err)
	if got != want || err != nil {
		t.Fatalf("%#q on %q: Find gives %q, backtracking %q", p, text, got, want)
	}
	if !ok {
		return
	}

	if end, has := p.Prefix().Match(text, 0); !has || end > m.End || p.Prefix() != "" && m.Start != 0 {
		t.Errorf("%#q matches %q without its prefix", p, text)
	}
	for _, set := range p.RequiredSubstrings() {
		if !slices.ContainsFunc(set, func(run prefix.Prefix) bool { return occurs(run, text) }) {
			t.Errorf("%#q matches %q without any of %q", p, text, set)
		}
	}
	parts := [][]string{{"", "z"}}
	for _, r := range text {
		parts = append(parts, []string{"zz", string(r)})
	}
	if !p.MayMatch(parts) || !p.MayMatch([][]string{{text}}) {
		t.Errorf("%#q matches %q, and MayMatch denies it", p, text)
	}

	out, err := p.Expand(nil, replacement, text, m)
	if checked := p.CheckReplacement(replacement); !errors.Is(checked, err) {
		t.Errorf("%#q with %#q: Expand gives %v, CheckReplacement %v", p, replacement, err, checked)
	}
	for _, origin := range p.Invert(replacement, string(out)) {
		if _, ok, err := p.Find(origin); !ok && err == nil {
			t.Errorf("%#q with %#q is inverted to %q, which it does not match", p, replacement, origin)
		}
	}
}

func occurs(run prefix.Prefix, text string) bool {
	for at := range text {
		if _, ok := run.Match(text, at); ok {
			return true
		}
	}
	return false
}
