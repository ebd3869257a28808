package edge

import (
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"
)

// repeatedFlags finds where Go's regexp cannot stand in for Java's: it repeats
// what comes before the flags, while Java refuses that or repeats nothing.
var repeatedFlags = regexp.MustCompile(`\(\?[a-zA-Z-]*\)[?*+{]`)

func FuzzShapesCoverMatches(f *testing.F) {
	f.Add(`(www\.)?a.test.80/old/?$`, "www.a.test.80/old/")
	f.Add(`a/[Bb]log/(.+)|x`, "a/Blog/1")
	f.Add(`a/(?i)k\d{2}`, "a/K12")
	f.Fuzz(func(t *testing.T, pattern, subject string) {
		pattern, subject = "^http/"+pattern, "http/"+subject
		compiled, err := regexp.Compile(pattern)
		if err != nil || !utf8.ValidString(subject) || strings.Contains(pattern, "[^/]+") || repeatedFlags.MatchString(pattern) || !compiled.MatchString(subject) {
			return
		}
		covers := func(s shape) bool {
			start := "(?s)^" + strings.ReplaceAll(regexp.QuoteMeta(s.text), anyChar, ".")
			if s.ending == closed {
				start += "$"
			}
			return regexp.MustCompile(start).MatchString(subject)
		}
		if shapes := shapesOf(pattern); !slices.ContainsFunc(shapes, covers) {
			t.Errorf("%s matches %q, but none of %+v does", pattern, subject, shapes)
		}
	})
}
