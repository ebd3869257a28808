package pasted

import (
	"regexp"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/mapkey"
)

var wordPattern = regexp.MustCompile(`[^\s\p{Z}]+`)

// Split returns the entries of a pasted list, and whether text is plainly a list
// and not one address that was wrapped. An entry ends with its line or before the
// next address, since a one-line box turns line breaks into spaces.
func Split(text string, hosts []resolver.Host) (entries []string, several bool) {
	hostNames := map[string]bool{}
	for _, host := range hosts {
		_, name, _ := strings.Cut(host.Origin, "://")
		hostNames[name] = true
	}
	beginsAddress := func(word string) bool {
		isURL := strings.Contains(word, "/") && mapkey.HasHost(word)
		return isURL || strings.HasPrefix(word, "/") || hostNames[strings.ToLower(word)]
	}

	addresses := 0
	isLineBreak := func(r rune) bool { return r == '\n' || r == '\r' }
	for line := range strings.FieldsFuncSeq(text, isLineBreak) {
		entryStart := 0
		for _, span := range wordPattern.FindAllStringIndex(line, -1) {
			if beginsAddress(unwrap(line[span[0]:span[1]])) {
				entries = append(entries, unwrap(line[entryStart:span[0]]))
				entryStart = span[0]
				addresses++
			}
		}
		entries = append(entries, unwrap(line[entryStart:]))
	}
	entries = slices.DeleteFunc(entries, func(entry string) bool { return entry == "" })
	return entries, addresses > 1
}
