package shorturls

import (
	"regexp"
	"strings"
	"unicode"

	"github.com/waymark/waymark/resolver"
)

var (
	// targetOrigin ends where a path, a query or a group begins.
	targetOrigin = regexp.MustCompile(`^[A-Za-z]+://[^/?#$]+`)
	// afterHost matches what follows a host that no group completes.
	afterHost = regexp.MustCompile(`^(\$\d)*([/?#]|$)`)
	// targetSyntax finds escapes, and what is filled in later: groups and placeholders.
	targetSyntax = regexp.MustCompile(`\\.|\$\d+|\$\{\w+\}|\$\[[^\]]*\]`)
)

// retarget returns a rule's new sling:redirect, or else why it keeps its old one.
func (edit Edit) retarget(old string) (target, refusal string) {
	origin := targetOrigin.FindString(old)
	switch {
	case edit.Action == ReplaceText:
		target = replaceLiterals(old, edit.Find, edit.With)
	case origin == "" || !afterHost.MatchString(old[len(origin):]):
		return "", "its target names no fixed host"
	default:
		target = resolver.QuoteReplacement(edit.TargetHost) + old[len(origin):]
	}
	isPath := strings.HasPrefix(target, "/") && !strings.HasPrefix(target, "//")
	switch {
	case target == old && edit.Action == ReplaceText:
		return "", "its target does not hold this text"
	case target == old:
		return "", "its target is on this host already"
	case !isPath && !targetOrigin.MatchString(target) || strings.ContainsFunc(target, unicode.IsControl):
		return "", "its target would be neither a URL nor a path"
	}
	return target, ""
}

// replaceLiterals replaces text in a replacement, and leaves its groups and placeholders alone.
func replaceLiterals(replacement, find, with string) string {
	var result, literal strings.Builder
	start, end := 0, 0
	flush := func(upTo int) {
		if text := literal.String(); strings.Contains(text, find) {
			result.WriteString(resolver.QuoteReplacement(strings.ReplaceAll(text, find, with)))
		} else {
			result.WriteString(replacement[start:upTo])
		}
		literal.Reset()
	}
	for _, span := range targetSyntax.FindAllStringIndex(replacement, -1) {
		literal.WriteString(replacement[end:span[0]])
		token := replacement[span[0]:span[1]]
		if end = span[1]; token[0] == '\\' {
			literal.WriteString(token[1:])
			continue
		}
		flush(span[0])
		result.WriteString(token)
		start = end
	}
	literal.WriteString(replacement[end:])
	flush(len(replacement))
	return result.String()
}
