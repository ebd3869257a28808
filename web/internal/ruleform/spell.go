package ruleform

import (
	"strings"

	"github.com/waymark/waymark/resolver"
)

// The endings that a pattern has after its literal path. A redirect captures
// the rest of the path: were it left to Sling to append, a request for
// "/.other.test" would take the slash off the target and so change its host.
const (
	endExact     = "$"
	endHost      = "(.*)"
	endWithSlash = "(/.*)?$"     // the group has the slash that the target lacks
	endBare      = "(?:/|$)(.*)" // the target has the slash
)

// padding matches nothing. Sling tries the longest pattern first, so it lets a
// short, precise rule go ahead of a broader one.
const padding = "(?:)"

// literal returns the pattern for the rule's path, which follows its host's key.
func (r reach) literal() string { return resolver.Quote(strings.TrimPrefix(r.path, "/")) }

// canPad is false for a tree, since Sling makes no links from a padded key.
func (in intent) canPad() bool { return in.exact || !in.serves() }

// match returns the part of the rule's key that follows its host's.
func (in intent) match(pads int) string {
	literal := in.literal() + strings.Repeat(padding, pads)
	base, _ := cutTail(in.target)
	switch {
	case in.exact:
		return literal + endExact
	case in.serves() && in.wholeHost():
		return ""
	case in.serves():
		return literal + "/"
	case in.wholeHost():
		return literal + endHost
	case in.keepRest && strings.HasSuffix(base, "/"):
		return literal + endBare
	}
	return literal + endWithSlash
}

// effect returns the properties that say what the rule does. Sling gives the
// trees of a named node their trailing slash, and those of others none.
func (in intent) effect(named bool) resolver.Props {
	if !in.serves() {
		return resolver.NewProps(map[string]resolver.Value{
			resolver.PropRedirect: resolver.Text(in.replacement()),
			resolver.PropStatus:   resolver.Long(int64(in.status)),
		})
	}
	trees := make([]string, len(in.trees))
	for i, tree := range in.trees {
		if !in.exact && !named {
			tree = slashed(tree)
		}
		trees[i] = quoteKeepingDots(tree)
	}
	return resolver.Props{}.With(resolver.PropInternalRedirect, oneOrMany(trees))
}

func (in intent) replacement() string {
	if !in.keepRest {
		return resolver.QuoteReplacement(in.target)
	}
	base, tail := cutTail(in.target)
	if in.wholeHost() {
		base = slashed(base)
	}
	return resolver.QuoteReplacement(base) + "$1" + resolver.QuoteReplacement(tail)
}

// cutTail parts a URL before its query or fragment.
func cutTail(url string) (base, tail string) {
	if at := strings.IndexAny(url, "?#"); at >= 0 {
		return url[:at], url[at:]
	}
	return url, ""
}

func slashed(text string) string { return strings.TrimSuffix(text, "/") + "/" }

func oneOrMany(items []string) resolver.Value {
	return resolver.Value{List: len(items) > 1, Items: items}
}

// effectNames lists the properties that effect may write.
func effectNames() []string {
	return []string{resolver.PropInternalRedirect, resolver.PropRedirect, resolver.PropStatus}
}

// acts reports whether a node is a rule, and not just a folder of rules.
func acts(node *resolver.Node) bool {
	return node.Props().Has(resolver.PropRedirect) || node.Props().Has(resolver.PropInternalRedirect) || node.Props().Has(resolver.PropPlugin)
}

func isNamed(node *resolver.Node) bool { return !node.Props().Has(resolver.PropMatch) }

// keyPart returns what a node adds to its parent's key.
func keyPart(node *resolver.Node) string {
	if isNamed(node) {
		return node.Name() + "/"
	}
	return node.Props().Text(resolver.PropMatch)
}
