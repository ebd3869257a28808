package resolver

import "strings"

// fillPlaceholders replaces each $[kind:name] and $[kind:name;default=value].
// One that has no value stays as it is, and `\$[` is a literal "$[".
func fillPlaceholders(text string, variables map[string]string) string {
	if !strings.Contains(text, "$[") {
		return text
	}
	var filled strings.Builder
	for {
		before, rest, found := strings.Cut(text, "$[")
		escaped := strings.HasSuffix(before, `\`) && !strings.HasSuffix(before, `\\`)
		if found && escaped {
			filled.WriteString(strings.TrimSuffix(before, `\`) + "$[")
			text = rest
			continue
		}
		end := placeholderEnd(rest)
		if end < 0 {
			return filled.String() + text
		}
		value, ok := placeholderValue(rest[:end], variables)
		if !ok {
			value = "$[" + rest[:end+1]
		}
		filled.WriteString(before + value)
		text = rest[end+1:]
	}
}

// placeholderEnd takes the text after a "$[", and returns the offset of the
// bracket that closes it, or -1. Placeholders may nest.
func placeholderEnd(text string) int {
	depth := 0
	for i := range len(text) {
		switch {
		case strings.HasPrefix(text[i:], "$["):
			depth++
		case text[i] == ']' && depth == 0:
			return i
		case text[i] == ']':
			depth--
		}
	}
	return -1
}

// placeholderValue takes the text between a placeholder's brackets, and returns
// its variable's value, or else its default.
func placeholderValue(inside string, variables map[string]string) (string, bool) {
	kind, rest, _ := strings.Cut(inside, ":")
	name, directives, _ := strings.Cut(rest, ";")
	if kind == "env" || kind == "prop" || kind == "config" {
		if value, ok := variables[fillPlaceholders(name, variables)]; ok {
			return value, true
		}
	}
	for directive := range strings.SplitSeq(directives, ";") {
		if value, ok := strings.CutPrefix(directive, "default="); ok {
			return value, true
		}
	}
	return "", false
}
