package javaregex

import (
	"strings"
	"unicode"
)

var (
	everything = charSet{{0, unicode.MaxRune}}
	notSlash   = setOf("//").complement()
	notNewline = setOf("\n\n").complement()
	notLineEnd = setOf("\n\n\r\r\u0085\u0085\u2028\u2029").complement()
)

// shorthands holds the classes such as \d. The capital letter gives the complement.
var shorthands = map[rune]charSet{
	'd': setOf("09"),
	'h': setOf("\t\t  \u00a0\u00a0\u1680\u1680\u180e\u180e\u2000\u200a\u202f\u202f\u205f\u205f\u3000\u3000"),
	's': setOf("\t\r  "),
	'v': setOf("\n\r\u0085\u0085\u2028\u2029"),
	'w': setOf("09AZ__az"),
}

// posixClasses holds the properties that do not depend on Unicode's tables.
var posixClasses = map[string]charSet{
	"ASCII":  setOf("\x00\x7f"),
	"Alnum":  setOf("09AZaz"),
	"Alpha":  setOf("AZaz"),
	"Blank":  setOf("\t\t  "),
	"Cntrl":  setOf("\x00\x1f\x7f\x7f"),
	"Digit":  setOf("09"),
	"Graph":  setOf("!~"),
	"L1":     setOf("\x00\u00ff"),
	"Lower":  setOf("az"),
	"Print":  setOf(" ~"),
	"Punct":  setOf("!/:@[`{~"),
	"Space":  setOf("\t\r  "),
	"Upper":  setOf("AZ"),
	"XDigit": setOf("09AFaf"),
	"all":    everything,
}

// maxPropertyRanges allows about 25 of the largest properties. Each is written
// out for the engines, and thousands would take seconds to compile.
const maxPropertyRanges = 1 << 14

// property parses what follows \p or \P.
func (p *parser) property() charSet {
	start := p.pos - len(`\p`)
	var name string
	if p.accept('{') {
		var closed bool
		name, _, closed = strings.Cut(p.src[p.pos:], "}")
		if !closed {
			p.fail(start, `\p{ is never closed`)
			return nil
		}
		p.pos += len(name) + len("}")
	} else {
		name = string(p.next())
	}
	set, ok := lookUpProperty(name, p.flags&ignoreCase != 0)
	p.propertyRanges += len(set)
	switch {
	case p.propertyRanges > maxPropertyRanges:
		p.unsupported(start, "so large a number of Unicode properties")
	case ok:
	case strings.HasPrefix(name, "Is"), strings.HasPrefix(name, "In"),
		strings.HasPrefix(name, "java"), strings.Contains(name, "="):
		// Java may know a property of this form.
		p.unsupported(start, `the property \p{`+name+`}`)
	default:
		p.fail(start, `there is no property \p{`+name+`}`)
	}
	return set
}

// lookUpProperty returns the set of a POSIX class, a Unicode category or script,
// or one of a few binary properties.
func lookUpProperty(name string, caseless bool) (charSet, bool) {
	if caseless && (name == "Lower" || name == "Upper") {
		name = "Alpha"
	}
	if set, ok := posixClasses[name]; ok {
		return set, true
	}
	switch key, value, _ := strings.Cut(name, "="); strings.ToLower(key) {
	case "sc", "script":
		return script(value)
	case "gc", "general_category":
		return category(value, caseless)
	}
	name, prefixed := strings.CutPrefix(name, "Is")
	if set, ok := category(name, caseless); ok || !prefixed {
		return set, ok
	}
	switch strings.ToLower(name) {
	case "alphabetic":
		return setOfTables(unicode.L, unicode.Nl, unicode.Other_Alphabetic), true
	case "letter":
		return setOfTables(unicode.L), true
	case "digit":
		return setOfTables(unicode.Nd), true
	}
	return script(name)
}

func category(name string, caseless bool) (charSet, bool) {
	switch {
	case name == "LD":
		return setOfTables(unicode.L, unicode.Nd), true
	case caseless && (name == "Lu" || name == "Ll" || name == "Lt"):
		name = "LC"
	}
	if table, ok := unicode.Categories[name]; ok {
		return setOfTables(table), true
	}
	return nil, false
}

func script(name string) (charSet, bool) {
	for known, table := range unicode.Scripts {
		if strings.EqualFold(known, name) {
			return setOfTables(table), true
		}
	}
	return nil, false
}
