package ruleform

import (
	"bytes"
	"iter"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/mapkey"
	"github.com/waymark/waymark/resolver/plugin"
)

// A Search looks for text in the names, patterns and targets of rules, in any
// letter case. The zero Search finds everything.
type Search struct {
	host string // limits the search to the hosts that have this text in their key
	text string
}

// NewSearch reads what was typed: a word, a path, or a URL, whose host and
// path are then looked for apart. A host name alone is a word, so that it finds
// the rules that lead to the host too.
func NewSearch(text string) Search {
	text = strings.ToLower(text)
	_, afterSlash, _ := strings.Cut(text, "/")
	if mapkey.HasHost(text) && afterSlash != "" {
		if u, path, err := parseURL(text); err == nil {
			return Search{host: u.Origin.Host, text: strings.ToLower(strings.Trim(path, "/"))}
		}
	}
	return Search{text: strings.Trim(text, "/")}
}

func (s Search) findsHost(host *resolver.Node) bool {
	return mentions(host, s.host) && mentions(host, s.text)
}

// rules yields the rules that the search finds below a host. If it finds the
// host itself, those are all of them.
func (s Search) rules(path string, host *resolver.Node) iter.Seq[Item] {
	return func(yield func(Item) bool) {
		if !PatternContains(keyPart(host), s.host) {
			return
		}
		if s.findsHost(host) {
			s.text = ""
		}
		s.walk(path, host, 0, yield)
	}
}

// walk yields what the search finds below parent, and reports whether to go on.
func (s Search) walk(path string, parent *resolver.Node, depth int, yield func(Item) bool) bool {
	for i := range parent.Len() {
		it := Item{Depth: depth, parent: parent, parentPath: path, index: i}
		node := it.node()
		if mentions(node, s.text) && !yield(it) {
			return false
		}
		if node.Len() > 0 && !s.walk(it.Path(), node, depth+1, yield) {
			return false
		}
	}
	return true
}

// mentions reports whether a node has text in its name, its pattern or a target.
func mentions(node *resolver.Node, text string) bool {
	props := node.Props()
	hasText := func(value string) bool { return PatternContains(value, text) }
	inList := func(name string) bool { return slices.ContainsFunc(props.Texts(name), hasText) }
	switch {
	case hasText(node.Name()),
		hasText(props.Text(resolver.PropMatch)),
		hasText(props.Text(resolver.PropRedirect)),
		inList(resolver.PropInternalRedirect):
		return true
	case props.Has(resolver.PropPlugin):
		return inList(plugin.PropValues) || inList(plugin.PropTargets)
	}
	return false
}

// PatternContains reports whether a pattern has some lower-case text, in any
// letter case, and escaped or not.
func PatternContains(pattern, text string) bool {
	if text == "" {
		return true
	}
	if len(pattern) < len(text) {
		return false
	}
	pattern = strings.ToLower(pattern)
	if strings.Contains(pattern, text) {
		return true
	}
	if !strings.Contains(pattern, `\`) {
		return false
	}
	unescaped := make([]byte, 0, 256) // On the stack, since a search runs this for every rule.
	for part := range strings.SplitSeq(pattern, `\`) {
		unescaped = append(unescaped, part...)
	}
	return bytes.Contains(unescaped, []byte(text))
}
