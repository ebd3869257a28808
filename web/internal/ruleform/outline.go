package ruleform

import (
	"iter"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// An Item is a node's place in the outline of the map tree.
type Item struct {
	parent *resolver.Node
	index  int
	folder string // the parent's path
	folded string // the name of a sibling that the parent's own row shows
	Depth  int    // 0 for a host and for the rules directly below it
}

func (it Item) node() *resolver.Node { return it.parent.ChildAt(it.index) }

// Path returns the node's path.
func (it Item) Path() string { return resolver.Join(it.folder, it.node().Name()) }

// Neighbour returns the name of the sibling shown before (-1) or after (1) the
// item, or "".
func (it Item) Neighbour(step int) string {
	if name := it.parent.ChildAt(it.index + step).Name(); name != it.folded {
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
	root := Root(r)
	top, rest, _ := strings.Cut(strings.TrimPrefix(path, slashed(root)), "/")
	host, _, _ := strings.Cut(rest, "/")
	if top = resolver.Join(root, top); host == "" || !isSchemeFolder(r.Tree().Node(top)) {
		return top
	}
	return resolver.Join(top, host)
}

// Hosts lists, in stored order, the hosts that the search finds or finds a rule of.
func Hosts(r *resolver.Resolver, search Search) []Item {
	var hosts []Item
	consider := func(host Item) {
		for range search.rules(host.Path(), host.node(), "") {
			hosts = append(hosts, host)
			return
		}
		if search.findsHost(host.node()) {
			hosts = append(hosts, host)
		}
	}
	root := r.Tree().Node(Root(r))
	for i := range root.Len() {
		top := Item{parent: root, index: i, folder: Root(r)}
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

// Rules yields the rules below a host that the search finds, in document order.
// It leaves out the one that the host's own [Summary] shows.
func Rules(r *resolver.Resolver, host string, search Search) iter.Seq[Item] {
	folded := ""
	if catchAll(r, host) != host {
		folded = catchAllName
	}
	return search.rules(host, r.Tree().Node(host), folded)
}

// A Search looks for text in names, patterns and targets, in any letter case.
// The zero Search finds everything.
type Search struct{ host, text string }

// NewSearch reads what was typed: a word, a path, or a URL, whose host and
// path are then looked for apart.
func NewSearch(text string) Search {
	text = strings.ToLower(text)
	if host, path, _ := strings.Cut(text, "/"); schemeText.MatchString(text) || path != "" && strings.Contains(host, ".") {
		if o, path, err := parseURL(text); err == nil {
			return Search{o.host, strings.ToLower(strings.Trim(path, "/"))}
		}
	}
	return Search{text: strings.Trim(text, "/")}
}

func (s Search) findsHost(host *resolver.Node) bool {
	return mentions(host, s.host) && mentions(host, s.text)
}

func (s Search) rules(path string, host *resolver.Node, folded string) iter.Seq[Item] {
	return func(yield func(Item) bool) {
		if !Holds(keyPart(host), s.host) {
			return
		}
		if s.findsHost(host) {
			s.text = ""
		}
		s.walk(Item{parent: host, folder: path, folded: folded}, yield)
	}
}

// walk yields what the search finds among and below the siblings of it.
func (s Search) walk(it Item, yield func(Item) bool) bool {
	for ; it.index < it.parent.Len(); it.index++ {
		node := it.node()
		if node.Name() != it.folded && mentions(node, s.text) && !yield(it) {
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
	if Holds(node.Name(), text) || Holds(props.Text(resolver.PropMatch), text) || Holds(props.Text(resolver.PropRedirect), text) {
		return true
	}
	for _, target := range props.Texts(resolver.PropInternalRedirect) {
		if Holds(target, text) {
			return true
		}
	}
	return false
}

// Holds reports whether a pattern has some lower-case text, escaped or not.
func Holds(pattern, text string) bool {
	if text == "" {
		return true
	}
	pattern = strings.ToLower(pattern)
	for start := range len(pattern) - len(text) + 1 {
		found := 0
		for i := start; i < len(pattern) && found < len(text); i++ {
			if pattern[i] == text[found] {
				found++
			} else if found == 0 || pattern[i] != '\\' {
				break
			}
		}
		if found == len(text) {
			return true
		}
	}
	return false
}
