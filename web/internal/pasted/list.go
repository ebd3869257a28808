package pasted

import (
	"regexp"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
)

var (
	word       = regexp.MustCompile(`[^\s\p{Z}]+`)
	hostAndDir = regexp.MustCompile(`^(?:[\pL\d-]+\.)+\pL+(?::\d+)?/`)
)

// Split returns the entries of a list, and whether text is plainly a list and
// not one address that was wrapped. An entry ends with its line or before the
// next address, since a one-line box turns line breaks into spaces.
func Split(text string, hosts []resolver.Host) (entries []string, several bool) {
	names := map[string]bool{}
	for _, host := range hosts {
		_, name, _ := strings.Cut(host.Origin, "://")
		names[name] = true
	}
	addresses := 0
	for line := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == '\n' || r == '\r' }) {
		start := 0
		for _, at := range word.FindAllStringIndex(line, -1) {
			w := unwrap(line[at[0]:at[1]])
			if strings.HasPrefix(w, "/") || scheme.MatchString(w) || hostAndDir.MatchString(w) || names[strings.ToLower(w)] {
				entries, start = append(entries, unwrap(line[start:at[0]])), at[0]
				addresses++
			}
		}
		entries = append(entries, unwrap(line[start:]))
	}
	return slices.DeleteFunc(entries, func(entry string) bool { return entry == "" }), addresses > 1
}
