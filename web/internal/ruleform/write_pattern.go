package ruleform

import (
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/mapkey"
)

// The endings that a pattern has after its literal path. A redirect captures
// the rest of the path: were it left to Sling to append, a request for
// "/.other.test" would take the slash off the target and so change its host.
const (
	endExact         = "$"           // one URL
	endWholeHost     = "(.*)"        // all that follows the host's slash
	endRestWithSlash = "(/.*)?$"     // for a target such as /news, which lacks the slash
	endRestNoSlash   = "(?:/|$)(.*)" // for a target such as /news/, which has it
)

func padding(pads int) string { return strings.Repeat(mapkey.Padding, pads) }

// canPad is false for a rule that serves a tree, since Sling makes no links from
// a padded key.
func (rule plainRule) canPad() bool { return rule.exact || !rule.serves() }

// match returns the rule's sling:match, for a child of its host's node. It is ""
// for a rule that serves a whole host, which needs no pattern.
func (rule plainRule) match(pads int) string {
	path := mapkey.QuotePath(rule.path) + padding(pads)
	targetPath, _ := mapkey.CutQuery(rule.target)
	switch {
	case rule.exact:
		return path + endExact
	case rule.serves() && rule.isWholeHost():
		return ""
	case rule.serves():
		return path + "/"
	case rule.isWholeHost():
		return path + endWholeHost
	case rule.keepRest && strings.HasSuffix(targetPath, "/"):
		return path + endRestNoSlash
	}
	return path + endRestWithSlash
}

// effectProps returns the properties that say what the rule does. In a named
// node Sling adds a trailing slash to each tree; in any other, it is written.
func (rule plainRule) effectProps(inNamedNode bool) resolver.Props {
	if !rule.serves() {
		return resolver.NewProps(map[string]resolver.Value{
			resolver.PropRedirect: resolver.Text(rule.replacement()),
			resolver.PropStatus:   resolver.Long(int64(rule.status)),
		})
	}
	trees := make([]string, len(rule.trees))
	for i, tree := range rule.trees {
		if !rule.exact && !inNamedNode {
			tree = withTrailingSlash(tree)
		}
		trees[i] = mapkey.QuoteKeepingDots(tree)
	}
	return resolver.Props{}.With(resolver.PropInternalRedirect, textOrList(trees))
}

// effectPropNames lists the properties that effectProps may write.
func effectPropNames() []string {
	return []string{resolver.PropInternalRedirect, resolver.PropRedirect, resolver.PropStatus}
}

// replacement returns a redirect's sling:redirect. The rest of the request's
// path, $1, goes before the target's query.
func (rule plainRule) replacement() string {
	if !rule.keepRest {
		return resolver.QuoteReplacement(rule.target)
	}
	base, query := mapkey.CutQuery(rule.target)
	if rule.isWholeHost() {
		base = withTrailingSlash(base)
	}
	return resolver.QuoteReplacement(base) + "$1" + resolver.QuoteReplacement(query)
}

func withMatch(props resolver.Props, match string) resolver.Props {
	return props.With(resolver.PropMatch, resolver.Text(match))
}

func withTrailingSlash(text string) string { return strings.TrimSuffix(text, "/") + "/" }

func textOrList(items []string) resolver.Value {
	return resolver.Value{List: len(items) > 1, Items: items}
}
