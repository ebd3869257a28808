package prefix

import (
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"
)

func TestLongPrefixesMatchAsTheirRegularExpressionsDo(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	characters := []string{"a", "a", "a", ".", ".", "/", "é", "\n", "\x7f"}
	matches := 0
	for range 3000 {
		var start []byte
		var pattern, text strings.Builder
		for range random.IntN(30) {
			character := characters[random.IntN(len(characters))]
			if random.IntN(4) == 0 && character != "\n" {
				start = append(start, AnyChar)
				pattern.WriteString(".")
			} else {
				start = append(start, character...)
				pattern.WriteString(regexp.QuoteMeta(character))
			}
			if random.IntN(20) == 0 {
				character = characters[random.IntN(len(characters))]
			}
			text.WriteString(character)
		}
		want := regexp.MustCompile("^" + pattern.String()).FindStringIndex(text.String())
		end, ok := Prefix(start).Match(text.String(), 0)
		if ok != (want != nil) || (ok && end != want[1]) {
			t.Fatalf("%q on %q gives %d, %t; want %v", start, text.String(), end, ok, want)
		}
		if ok {
			matches++
		}
	}
	if matches < 500 || matches > 2500 {
		t.Errorf("%d of the 3,000 texts match", matches)
	}
}
