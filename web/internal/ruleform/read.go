package ruleform

import (
	"cmp"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/mapkey"
)

// readRule returns what the node at path does. It reports false if the plain
// fields cannot say exactly that.
func readRule(r *resolver.Resolver, path string) (plainRule, bool) {
	compiled, _ := r.Rule(path)
	if len(compiled.Incoming) != 1 || compiled.Incoming[0].Plugin != "" || hasPlaceholder(r, path) {
		return plainRule{}, false
	}
	entry := compiled.Incoming[0]

	// Saving the plain fields would drop a stored target that Sling does not use.
	props := r.Tree().Node(path).Props()
	targets := len(props.Texts(resolver.PropRedirect)) + len(props.Texts(resolver.PropInternalRedirect))
	redirects := entry.Status != 0
	if targets != len(entry.Replacements) || (redirects && targets > 1) {
		return plainRule{}, false
	}

	rule, ok := readEntry(entry)
	if !ok {
		return plainRule{}, false
	}
	reparsed, errs := rule.fields().parse()
	return rule, len(errs) == 0 && reparsed.equal(rule)
}

func readEntry(entry resolver.Entry) (plainRule, bool) {
	covered, ending, ok := readPattern(entry.Pattern)
	if !ok {
		return plainRule{}, false
	}
	if entry.Status != 0 {
		return readRedirect(covered, ending, entry)
	}
	if !covered.exact && ending != "" {
		return plainRule{}, false // Only a redirect captures the rest of the path.
	}
	rule := plainRule{coverage: covered}
	for _, replacement := range entry.Replacements {
		tree, literal := resolver.Unquote(replacement)
		if !literal {
			return plainRule{}, false
		}
		if !covered.exact {
			if !strings.HasSuffix(tree, "/") {
				return plainRule{}, false
			}
			tree = cmp.Or(strings.TrimSuffix(tree, "/"), "/")
		}
		rule.trees = append(rule.trees, tree)
	}
	return rule, true
}

// readPattern returns the requests that a pattern covers, and its ending.
func readPattern(pattern string) (covered coverage, ending string, ok bool) {
	origin, rest, hasOrigin := mapkey.CutKey(pattern)
	quoted, ending := cutEnding(rest)
	path, literal := mapkey.UnquotePath(quoted)
	if !hasOrigin || !literal {
		return coverage{}, "", false
	}
	// Below a URL, a rule must cover whole segments: "docs" would match "docs-old" too.
	switch ending {
	case endExact:
		return coverage{origin: origin, path: path, exact: true}, ending, true
	case endWholeHost:
		ok = path == "/"
	case endRestWithSlash, endRestNoSlash:
		ok = !strings.HasSuffix(path, "/")
	default:
		ok = strings.HasSuffix(path, "/") && !strings.HasSuffix(quoted, mapkey.Padding)
	}
	return coverage{origin: origin, path: strings.TrimSuffix(path, "/")}, ending, ok
}

// cutEnding parts a pattern into its path and one of the known endings, if any.
func cutEnding(pattern string) (path, ending string) {
	for _, ending := range []string{endRestNoSlash, endRestWithSlash, endWholeHost, endExact} {
		path, found := strings.CutSuffix(pattern, ending)
		backslashes := len(path) - len(strings.TrimRight(path, `\`))
		if escaped := backslashes%2 == 1; found && !escaped {
			return path, ending
		}
	}
	return pattern, ""
}

// readRedirect reads an external entry, whose pattern has this coverage and ending.
func readRedirect(covered coverage, ending string, entry resolver.Entry) (plainRule, bool) {
	replacement := entry.Replacements[0]
	base, query := mapkey.CutQuery(replacement)
	target, literal := resolver.UnquoteReplacement(replacement)
	rule := plainRule{coverage: covered, target: target, status: entry.Status}

	if ending == "" {
		// This is a named node, to whose target Sling appends the rest of the path.
		// Only on a whole host is that what the plain fields mean: a node "blog"
		// does not match /blog itself.
		rule.keepRest = true
		endsInSlash := query == "" && strings.HasSuffix(target, "/")
		return rule, literal && covered.isWholeHost() && endsInSlash
	}
	if !literal && !covered.exact {
		rule.keepRest = true
		rule.target, literal = resolver.UnquoteReplacement(strings.TrimSuffix(base, "$1") + query)
	}
	// The ending decides whether $1 has a slash, so it must suit the target.
	endingFits := !rule.keepRest || strings.HasSuffix(rule.match(0), ending)
	return rule, literal && endingFits && rule.replacement() == replacement
}
