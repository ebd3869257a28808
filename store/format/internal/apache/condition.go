package apache

import (
	"regexp"
	"slices"
	"strings"

	"github.com/waymark/waymark/store/format/internal/rewrite"
)

// onConditions narrows a scope to the hosts that a rule's conditions ask for. If
// they ask for anything else, the rule is skipped.
func onConditions(scope rewrite.Scope, conditions []placed) rewrite.Scope {
	var patterns []string // joined by the flag OR
	for i, condition := range conditions {
		arguments := append(rawWords(condition.arguments), "", "", "")
		subject := strings.ToUpper(arguments[0])
		pattern := arguments[1]
		flags := strings.ToUpper(arguments[2])
		isOnHost := slices.Contains([]string{"%{HTTP_HOST}", "%{SERVER_NAME}", "%{HTTP:HOST}"}, subject)
		isOr := strings.Contains(flags, "OR")
		isDangling := isOr && i == len(conditions)-1
		if !isOnHost || isDangling || pattern == "" || strings.ContainsAny(pattern[:1], "!<>-") {
			return scope.Skipped("it depends on the condition in line %d, %.80s, which a rule of Sling cannot ask for",
				condition.line, condition.arguments)
		}
		if name, isLiteral := strings.CutPrefix(pattern, "="); isLiteral {
			pattern = "^" + regexp.QuoteMeta(name) + "$"
		}
		patterns = append(patterns, pattern)
		if !isOr {
			scope = scope.OnHostPatterns(patterns...)
			patterns = nil
		}
	}
	return scope
}
