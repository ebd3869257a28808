package resolver

import (
	"strings"

	"github.com/waymark/waymark/resolver/internal/javaregex"
)

// patternSyntax is the characters that are special in a pattern, but for the
// dot and the backslash.
const patternSyntax = `+*?()|[]{}^$`

// CheckPattern says why Java would not compile a regular expression, or why
// Waymark cannot run it, or returns nil.
func CheckPattern(pattern string) error {
	_, err := javaregex.Compile(pattern)
	return err
}

// Quote returns a pattern that matches just this text.
func Quote(text string) string { return javaregex.Quote(text) }

// QuoteReplacement returns a replacement that stands for just this text.
func QuoteReplacement(text string) string { return javaregex.QuoteReplacement(text) }

// Unquote returns the text that a pattern stands for, taking a bare dot for a
// dot. It reports false if there is other syntax in it, such as * or \d.
func Unquote(pattern string) (text string, literal bool) { return unquote(pattern, patternSyntax) }

// UnquoteReplacement is Unquote for a replacement, whose syntax is the group.
func UnquoteReplacement(replacement string) (text string, literal bool) {
	return unquote(replacement, "$")
}

// unquote removes the backslashes from quoted. It reports false if a character of
// syntax has none before it, or if one begins a class or the like, as in \d.
func unquote(quoted, syntax string) (text string, literal bool) {
	const escapable = patternSyntax + `\.-/`
	plain := make([]byte, 0, len(quoted))
	for i := 0; i < len(quoted); i++ {
		if quoted[i] == '\\' {
			i++
			if i == len(quoted) || strings.IndexByte(escapable, quoted[i]) < 0 {
				return "", false
			}
		} else if strings.IndexByte(syntax, quoted[i]) >= 0 {
			return "", false
		}
		plain = append(plain, quoted[i])
	}
	return string(plain), true
}

// replacementPrefix returns a replacement's unescaped text before its first
// group, and reports whether that is the whole of it.
func replacementPrefix(replacement string) (literal string, whole bool) {
	text := make([]byte, 0, 128)
	for i := 0; i < len(replacement); i++ {
		if replacement[i] == '$' {
			return string(text), false
		}
		if replacement[i] == '\\' && i+1 < len(replacement) {
			i++
		}
		text = append(text, replacement[i])
	}
	return string(text), true
}
