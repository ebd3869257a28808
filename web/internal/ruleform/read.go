package ruleform

import (
	"cmp"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// read returns what the node at path means, if the friendly fields can say it.
func read(r *resolver.Resolver, path string) (intent, bool) {
	rule, _ := r.Rule(path)
	if len(rule.Incoming) != 1 || rule.Incoming[0].Plugin != "" || hasPlaceholder(r, path) {
		return intent{}, false
	}
	entry, props := rule.Incoming[0], r.Tree().Node(path).Props()
	written := len(props.Texts(resolver.PropRedirect)) + len(props.Texts(resolver.PropInternalRedirect))
	if written != len(entry.Replacements) || entry.Status != 0 && written > 1 {
		return intent{}, false
	}
	in, ok := readEntry(entry)
	parsed, problems := in.fields().intent()
	return in, ok && len(problems) == 0 && parsed.equal(in)
}

// hasPlaceholder reports whether the node's key depends on the environment.
func hasPlaceholder(r *resolver.Resolver, path string) bool {
	for root := r.MapRoot(); path != root; path, _ = resolver.Split(path) {
		if strings.Contains(keyPart(r.Tree().Node(path)), "$[") {
			return true
		}
	}
	return false
}

func readEntry(entry resolver.Entry) (intent, bool) {
	o, rest, ok := cutOrigin(strings.TrimPrefix(entry.Pattern, "^"))
	quoted, ending := cutEnding(rest)
	path, literal := resolver.Unquote(quoted)
	if !ok || !literal {
		return intent{}, false
	}
	in := intent{reach: reach{o, "/" + path, ending == endExact}, status: entry.Status}
	if !in.exact {
		// A path is covered in whole segments only.
		if strings.HasSuffix(in.path, "/") != (ending == "" || ending == endHost) || ending == endHost && path != "" {
			return intent{}, false
		}
		in.path = strings.TrimSuffix(in.path, "/")
	}
	if entry.Status != 0 {
		return in.withTarget(entry.Replacements[0], ending)
	}
	for _, replacement := range entry.Replacements {
		tree, literal := resolver.Unquote(replacement)
		if !literal || !in.exact && (ending != "" || !strings.HasSuffix(tree, "/")) {
			return intent{}, false
		}
		if !in.exact {
			tree = cmp.Or(strings.TrimSuffix(tree, "/"), "/")
		}
		in.trees = append(in.trees, tree)
	}
	return in, true
}

// cutEnding parts a pattern into its path and one of the known endings, if any.
func cutEnding(pattern string) (path, ending string) {
	for _, ending := range []string{endBare, endWithSlash, endHost, endExact} {
		path, found := strings.CutSuffix(pattern, ending)
		if escaped := (len(path)-len(strings.TrimRight(path, `\`)))%2 == 1; found && !escaped {
			for strings.HasSuffix(path, padding) {
				path = strings.TrimSuffix(path, padding)
			}
			return path, ending
		}
	}
	return pattern, ""
}

// withTarget completes a redirect from its replacement.
func (in intent) withTarget(replacement, ending string) (intent, bool) {
	base, tail := cutTail(replacement)
	target, literal := resolver.UnquoteReplacement(replacement)
	if ending == "" {
		// Sling's own way to redirect, in which it appends the rest. Below a host
		// it leaves out the path itself, which the plain fields would cover.
		in.target, in.keepRest = target, true
		return in, literal && in.wholeHost() && tail == "" && strings.HasSuffix(target, "/")
	}
	if !literal && !in.exact {
		target, literal = resolver.UnquoteReplacement(strings.TrimSuffix(base, "$1") + tail)
		in.keepRest = true
	}
	in.target = target
	return in, literal && in.replacement() == replacement && (!in.keepRest || strings.HasSuffix(in.match(0), ending))
}

// childKey returns the text that the keys of a node's children begin with. If
// that names a host, it is spelt as origin.key does.
func childKey(r *resolver.Resolver, path string) string {
	rule, _ := r.Rule(path)
	key := rule.Key
	if !isNamed(r.Tree().Node(path)) {
		key += "/"
	}
	if o, rest, ok := cutOrigin(key); ok {
		return o.key() + rest
	}
	return key
}

// catchAll returns the child that holds the rule for a whole host, or path
// itself if there is none.
func catchAll(r *resolver.Resolver, path string) string {
	node := r.Tree().Node(path)
	if acts(node) || node.Child(catchAllName) == nil {
		return path
	}
	child := resolver.Join(path, catchAllName)
	if in, ok := read(r, child); !ok || !in.wholeHost() {
		return path
	}
	return child
}

// catchAllName names the child that redirects a whole host. The pattern cannot
// be on the host's node, where it would become part of every rule below.
const catchAllName = "everything"

// Owner undoes catchAll: it returns the host whose whole rule the node at path
// holds, or else path itself.
func Owner(r *resolver.Resolver, path string) string {
	if parent, _ := resolver.Split(path); catchAll(r, parent) == path {
		return parent
	}
	return path
}
