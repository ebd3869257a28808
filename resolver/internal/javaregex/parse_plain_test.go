package javaregex

import "testing"

func TestPlainPatternsAreWhatTheParserMakesOfThem(t *testing.T) {
	pieces := []string{"a", "ü", "/", ".", "-", " ", "#", "\n", "[^/]+", "[^/]+/", "?", "*", "]", "}", "|", "$", `\.`, "^"}
	endings := []string{"", "$", `(\..*)`, "(.*)"}
	g := newGenerator(4)
	plainCount := 0
	for range 20_000 {
		source := "^" + g.join(pieces, 5) + g.pick(endings)
		plain := compilePlain(source)
		if plain == nil {
			continue
		}
		plainCount++
		parsed, err := compileParsed(source)
		if err != nil {
			t.Fatalf("%#q is taken for plain, but %v", source, err)
		}
		if plain.prefix != parsed.prefix || plain.tail != parsed.tail || plain.groups != parsed.groups {
			t.Fatalf("%#q is %+v, want %+v", source, plain, parsed)
		}
	}
	if plainCount < 2000 {
		t.Errorf("only %d of the patterns are plain", plainCount)
	}
}
