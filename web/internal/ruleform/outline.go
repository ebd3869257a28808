package ruleform

import (
	"bytes"
	"iter"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/plugin"
)

// An Item is a node's place in the outline of the map tree.
type Item struct {
	parent *resolver.Node
	index  int
	folder string // the parent's path
	folds  bool   // its sibling catchAllName is shown in the parent's own row
	Depth  int    // 0 for a host and for the rules directly below it
}

func (it Item) node() *resolver.Node { return it.parent.ChildAt(it.index) }

// Path returns the node's path.
func (it Item) Path() string { return resolver.Join(it.folder, it.node().Name()) }

// Neighbour returns the name of the sibling shown before (-1) or after (1) the
// item, or "".
func (it Item) Neighbour(step int) string {
	if name := it.parent.ChildAt(it.index + step).Name(); !it.folds || name != catchAllName {
		return name
	}
	return it.parent.ChildAt(it.index + 2*step).Name()
}

// isSchemeFolder reports whether a child of the map root holds hosts, rather
// than being one.
func isSchemeFolder(node *resolver.Node) bool {
	return !acts(node) && node.Len() > 0 && !strings.Contains(strings.TrimSuffix(keyPart(node), "/"), "/")
}

// HostOf returns the path of the host under which the outline lists a node.
func HostOf(r *resolver.Resolver, path string) string {
	root := r.MapRoot()
	top, rest, _ := strings.Cut(strings.TrimPrefix(path, slashed(root)), "/")
	host, _, _ := strings.Cut(rest, "/")
	if top = resolver.Join(root, top); host == "" || !isSchemeFolder(r.Tree().Node(top)) {
		return top
	}
	return resolver.Join(top, host)
}

// A Host is a top-level entry of the outline.
type Host struct {
	Item
	found []Item // what a search found below it; nil if the search found the host itself
}

// Hosts lists, in stored order, the hosts that the search finds or finds a rule of.
func Hosts(r *resolver.Resolver, search Search) []Host {
	var hosts []Host
	consider := func(host Item) {
		if search.findsHost(host.node()) {
			hosts = append(hosts, Host{Item: host})
		} else if found := slices.Collect(search.rules(host.Path(), host.node())); found != nil {
			hosts = append(hosts, Host{host, found})
		}
	}
	root := r.Tree().Node(r.MapRoot())
	for i := range root.Len() {
		top := Item{parent: root, index: i, folder: r.MapRoot()}
		switch node, path := top.node(), top.Path(); {
		case isSchemeFolder(node):
			for j := range node.Len() {
				consider(Item{parent: node, index: j, folder: path})
			}
		case acts(node) || node.Len() > 0 || node.Name() != "http" && node.Name() != "https":
			consider(top)
		}
	}
	return hosts
}

// Rules is [Rules] for the search that found the host, without searching again.
func (h Host) Rules(r *resolver.Resolver) iter.Seq[Item] {
	if h.found == nil {
		return Rules(r, h.Path(), Search{})
	}
	return withoutCatchAll(r, h.Path(), slices.Values(h.found))
}

// Rules yields the rules below a node that the search finds, in document order.
func Rules(r *resolver.Resolver, path string, search Search) iter.Seq[Item] {
	return withoutCatchAll(r, path, search.rules(path, r.Tree().Node(path)))
}

// withoutCatchAll leaves out the rule that the host's own [Summary] shows.
func withoutCatchAll(r *resolver.Resolver, host string, items iter.Seq[Item]) iter.Seq[Item] {
	if catchAll(r, host) == host {
		return items
	}
	return func(yield func(Item) bool) {
		for it := range items {
			it.folds = it.Depth == 0
			if (!it.folds || it.node().Name() != catchAllName) && !yield(it) {
				return
			}
		}
	}
}

// A Search looks for text in names, patterns and targets, in any letter case.
// The zero Search finds everything.
type Search struct{ host, text string }

// NewSearch reads what was typed: a word, a path, or a URL, whose host and
// path are then looked for apart.
func NewSearch(text string) Search {
	text = strings.ToLower(text)
	if host, path, _ := strings.Cut(text, "/"); schemeText.MatchString(text) || path != "" && strings.Contains(host, ".") {
		if o, path, _, err := parseURL(text); err == nil {
			return Search{o.host, strings.ToLower(strings.Trim(path, "/"))}
		}
	}
	return Search{text: strings.Trim(text, "/")}
}

func (s Search) findsHost(host *resolver.Node) bool {
	return mentions(host, s.host) && mentions(host, s.text)
}

func (s Search) rules(path string, host *resolver.Node) iter.Seq[Item] {
	return func(yield func(Item) bool) {
		if !Holds(keyPart(host), s.host) {
			return
		}
		if s.findsHost(host) {
			s.text = ""
		}
		s.walk(Item{parent: host, folder: path}, yield)
	}
}

// walk yields what the search finds among and below the siblings of it.
func (s Search) walk(it Item, yield func(Item) bool) bool {
	for ; it.index < it.parent.Len(); it.index++ {
		node := it.node()
		if mentions(node, s.text) && !yield(it) {
			return false
		}
		if node.Len() > 0 && !s.walk(Item{parent: node, folder: it.Path(), Depth: it.Depth + 1}, yield) {
			return false
		}
	}
	return true
}

func mentions(node *resolver.Node, text string) bool {
	props := node.Props()
	holds := func(value string) bool { return Holds(value, text) }
	return holds(node.Name()) || holds(props.Text(resolver.PropMatch)) || holds(props.Text(resolver.PropRedirect)) ||
		slices.ContainsFunc(props.Texts(resolver.PropInternalRedirect), holds) ||
		props.Has(resolver.PropPlugin) && slices.ContainsFunc(slices.Concat(props.Texts(plugin.PropValues), props.Texts(plugin.PropTargets)), holds)
}

// Holds reports whether a pattern has some lower-case text, escaped or not.
func Holds(pattern, text string) bool {
	if text == "" || len(pattern) < len(text) {
		return text == ""
	}
	pattern = strings.ToLower(pattern)
	if strings.Contains(pattern, text) {
		return true
	}
	if !strings.Contains(pattern, `\`) {
		return false
	}
	plain := make([]byte, 0, 256)
	for part := range strings.SplitSeq(pattern, `\`) {
		plain = append(plain, part...)
	}
	return bytes.Contains(plain, []byte(text))
}
