package javaregex

import (
	"strings"

	"github.com/waymark/waymark/resolver/internal/prefix"
)

// compilePlain compiles the patterns that a site has by the thousand, those of hosts and
// vanity paths, without a syntax tree: ^, then text and [^/]+/, and last nothing, $ or
// (\..*). It returns nil for any other.
func compilePlain(source string) *Pattern {
	rest, anchored := strings.CutPrefix(source, "^")
	if !anchored {
		return nil
	}
	start := make([]byte, 0, 128)
	for ; rest != ""; rest = rest[1:] {
		const segment = "[^/]+"
		if strings.HasPrefix(rest, segment+"/") {
			start = append(start, prefix.Segment)
			rest = rest[len(segment):]
		}
		c := rest[0]
		if c == '.' {
			c = prefix.AnyChar
		} else if isMetacharacter[c] {
			break
		}
		start = append(start, c)
	}

	p := &Pattern{source: source, prefix: prefix.Prefix(start), tail: tail{simple: true}}
	switch rest {
	case "":
	case "$":
		p.tail.dollar = true
	case `(\..*)`:
		p.tail.captures = true
		p.tail.dot = true
		p.groups = 1
	default:
		return nil
	}
	return p
}

var isMetacharacter = func() (is [256]bool) {
	for _, c := range []byte(metacharacters) {
		is[c] = true
	}
	return is
}()
