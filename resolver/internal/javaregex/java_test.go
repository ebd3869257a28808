package javaregex

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"
)

func TestRecordedJavaAnswers(t *testing.T) {
	data, err := os.ReadFile("testdata/java17.txt")
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(data)) {
		if strings.HasPrefix(line, "#") {
			continue
		}
		var source, text, replacement, want string
		if _, err := fmt.Sscanf(line, "%q %q %q %q", &source, &text, &replacement, &want); err != nil {
			t.Fatalf("%s: %v", line, err)
		}
		if got := answer(source, text, replacement); got != want {
			t.Errorf("%#q on %q with %#q gives %q, and in Java %q", source, text, replacement, got, want)
		}
	}
}

// answer describes an outcome in the notation of testdata/java17.txt.
func answer(source, text, replacement string) string {
	p, err := Compile(source)
	if errors.Is(err, errors.ErrUnsupported) {
		return "unsupported"
	} else if err != nil {
		return "invalid"
	}
	m, ok, err := p.Find(text)
	found := describe(p, text, m, ok, err)
	if !ok {
		return found
	}
	switch out, err := p.Expand(nil, replacement, text, m); {
	case errors.Is(err, ErrMalformed):
		return found + " malformed"
	case errors.Is(err, ErrNoGroup):
		return found + " no group"
	default:
		return found + " " + string(out)
	}
}

func describe(p *Pattern, text string, m Match, ok bool, err error) string {
	if err != nil {
		return err.Error()
	}
	if !ok {
		return "no match"
	}
	s := text[:m.Start] + "<" + text[m.Start:m.End] + ">"
	for i := range p.groups {
		s += "(" + m.group(text, i+1) + ")"
	}
	return s
}
