package javaregex

import (
	"regexp"
	"slices"
	"strings"
	"testing"
)

func TestMemoizedMatcherEqualsRegexp(t *testing.T) {
	g := newGenerator(4)
	matches := 0
	for range 3000 {
		p, err := Compile(g.pattern())
		if err != nil || p.tree().contains(needsBacktracking) {
			continue
		}
		source := translate(p.tree(), p.groups, true)
		m, err := compileMemoized(source)
		if err != nil {
			t.Fatalf("%#q: %v", source, err)
		}
		re := regexp.MustCompile(source)
		for range 5 {
			text := g.text(p)
			want := re.FindStringSubmatchIndex(text)
			if got := m.FindStringSubmatchIndex(text); !slices.Equal(got, want) {
				t.Fatalf("%#q in %q gives %v, want %v", p, text, got, want)
			}
			if want != nil {
				matches++
			}
		}
	}
	if matches < 1000 {
		t.Errorf("only %d texts matched", matches)
	}
}

func TestAThousandOptionalGroupsCaptureInTurn(t *testing.T) {
	p := mustCompile(t, "^/"+strings.Repeat("(a|b|c)?", 1000)+"$")
	text := "/" + strings.Repeat("a", 998) + "bc"
	m, ok, err := p.Find(text)
	if !ok || err != nil || m.group(text, 999) != "b" || m.group(text, 1000) != "c" {
		t.Errorf("found %t, %v", ok, err)
	}
	if _, ok, err := p.Find(text + "a"); ok || err != nil {
		t.Errorf("with a letter too many: found %t, %v", ok, err)
	}
}
