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

func FuzzPrefixesCoverMatches(f *testing.F) {
	f.Add(`(www\.)?a.test.80/old/?$`, "www.a.test.80/old/")
	f.Add(`a/[Bb]log/(.+)|x`, "a/Blog/1")
	f.Add(`a/(?i)k\d{2}`, "a/K12")
	f.Fuzz(func(t *testing.T, pattern, key string) {
		pattern, key = "^http/"+pattern, "http/"+key
		compiled, err := regexp.Compile(pattern)
		outOfScope := !utf8.ValidString(key) || strings.Contains(pattern, "[^/]+") || repeatedFlags.MatchString(pattern)
		if err != nil || outOfScope || !compiled.MatchString(key) {
			return
		}
		covers := func(s prefix) bool {
			start := "(?s)^" + strings.ReplaceAll(regexp.QuoteMeta(s.text), anyChar, ".")
			if s.tail == tailNone {
				start += "$"
			}
			return regexp.MustCompile(start).MatchString(key)
		}
		if prefixes := prefixesOf(pattern); !slices.ContainsFunc(prefixes, covers) {
			t.Errorf("%s matches %q, but none of %+v does", pattern, key, prefixes)
		}
	})
}
