package resolver

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
)

// A mapNode is a rule: a node of the map tree, with the key that its place gives
// it. The key is the parent's key, then the node's sling:match or else its name
// and a slash. So the key of /etc/map/http/a.com is "http/a.com/".
type mapNode struct {
	*Node
	path  string
	key   string
	named bool // its part of the key is its name, not a sling:match
}

// mapRoot returns the map location, whose children begin the keys.
func mapRoot(tree *Tree, settings *Settings) mapNode {
	path := cmp.Or(strings.TrimRight(settings.MapLocation, "/"), "/")
	return mapNode{Node: tree.Node(path), path: path, named: true}
}

// child returns a child with its key. It holds no node if child is nil, or if
// Sling would not look at it.
func (m mapNode) child(child *Node, variables map[string]string) mapNode {
	if child == nil || m.ignoresChildren() {
		return mapNode{}
	}
	part, hasMatch := child.props.find(PropMatch).first()
	if !hasMatch {
		part = child.name + "/"
	}
	return mapNode{
		Node:  child,
		path:  Join(m.path, child.name),
		key:   m.childPrefix() + fillPlaceholders(part, variables),
		named: !hasMatch,
	}
}

// standsLike reports whether two versions of a rule are both there, with the same key and place.
func (m mapNode) standsLike(other mapNode) bool {
	bothThere := m.Node != nil && other.Node != nil
	return bothThere && m.key == other.key && m.named == other.named && m.rank == other.rank
}

// ignoresChildren reports whether Sling skips everything below the node.
func (m mapNode) ignoresChildren() bool { return strings.HasSuffix(m.key, "$") }

// childPrefix returns the text with which the keys of the node's children begin.
func (m mapNode) childPrefix() string {
	if m.named {
		return m.key
	}
	return m.key + "/"
}

// drafts returns the rule's entries. The error is that of its plugin, in which
// case it has none.
func (m mapNode) drafts(ext *extensions) (incoming, outgoing []draft, err error) {
	if m.Props().Has(PropPlugin) {
		return m.pluginDrafts(ext)
	}
	return m.incoming(), m.outgoing(), nil
}

// incoming returns the rule's incoming entry, if it has one.
func (m mapNode) incoming() []draft {
	props := m.Props()
	e := entry{source: Source{Kind: FromRule, Path: m.path}}
	if target, ok := props.find(PropRedirect).first(); ok {
		e.external = true
		e.replacements = []string{target}
		e.status = statusFound
		if status, ok := props.Int(PropStatus); ok {
			e.status = int(status)
		}
	} else {
		e.replacements = slices.DeleteFunc(props.Texts(PropInternalRedirect), looksLikeRegex)
	}
	if len(e.replacements) == 0 {
		return nil
	}
	for i, replacement := range e.replacements {
		e.replacements[i] = m.withFinalSlash(replacement)
	}
	e.analysis = new(atomic.Pointer[patternAnalysis])
	return []draft{{m.incomingPattern(), e}}
}

func (m mapNode) incomingPattern() string { return m.withFinalSlash(fillPort(m.key)) }

// outgoing returns the rule's outgoing entries, which run it backwards: each
// internal target becomes a pattern, and the key becomes the replacement.
func (m mapNode) outgoing() []draft {
	props := m.Props()
	targets := props.Texts(PropInternalRedirect)
	_, redirects := props.find(PropRedirect).first()
	if redirects || len(targets) == 0 || looksLikeRegex(m.key) {
		return nil
	}
	key := strings.TrimSuffix(m.key, "$")
	dollar := m.key[len(key):]
	url, external := keyToURL(key)
	e := entry{
		replacements: []string{m.withFinalSlash(url)},
		external:     external,
		source:       Source{Kind: FromRule, Path: m.path},
	}
	if external {
		e.status = statusFound
	}
	var drafts []draft
	for _, target := range targets {
		if !strings.Contains(target, "$") {
			drafts = append(drafts, draft{m.withFinalSlash(target + dollar), e})
		}
	}
	return drafts
}

// withFinalSlash makes text end in a slash, unless the node has a sling:match.
func (m mapNode) withFinalSlash(text string) string {
	if m.named && !strings.HasSuffix(text, "/") {
		return text + "/"
	}
	return text
}

// fillPort adds the default port to a key's host, if Sling takes that for a
// domain name. So "http/a.com/" becomes "http/a.com.80/", but "http/intranet/" stays.
func fillPort(key string) string {
	if end, ok := domainEnd(key, "http/"); ok {
		return key[:end] + ".80" + key[end:]
	}
	if end, ok := domainEnd(key, "https/"); ok {
		return key[:end] + ".443" + key[end:]
	}
	return key
}

// domainEnd returns the end of the first domain name that follows scheme
// anywhere in key. It reports false if there is none, or if it looks like a regex.
func domainEnd(key, scheme string) (end int, ok bool) {
	rest := key
	for {
		_, rest, ok = strings.Cut(rest, scheme)
		if !ok {
			return 0, false
		}
		host, _, _ := strings.Cut(rest, "/")
		if endsLikeDomain(host) {
			return len(key) - len(rest) + len(host), !looksLikeRegex(host)
		}
	}
}

// endsLikeDomain reports whether host has a dot, not its first or last
// character, with no digit anywhere after it.
func endsLikeDomain(host string) bool {
	from := max(strings.LastIndexAny(host, "0123456789")+1, 1)
	return from < len(host) && strings.Contains(host[from:len(host)-1], ".")
}

// urlForms are the ways in which Sling reads a key as a URL. The first that fits counts.
var urlForms = [...]struct {
	key *regexp.Regexp
	url string
}{
	{regexp.MustCompile(`http/(?P<host>[^/]+)\.80(?P<rest>/.*)?$`), "http://$host$rest"},
	{regexp.MustCompile(`https/(?P<host>[^/]+)\.443(?P<rest>/.*)?$`), "https://$host$rest"},
	{
		regexp.MustCompile(`(?P<scheme>[^/]+)/(?P<host>[^/]+)\.(?P<port>\d+)(?P<rest>/.*)?$`),
		"$scheme://$host:$port$rest",
	},
	{regexp.MustCompile(`(?P<scheme>[^/]+)/(?P<host>[^/]+)(?P<rest>/.*)?$`), "$scheme://$host$rest"},
}

// keyToURL turns a key such as "http/a.com.80/b" into "http://a.com/b". If no
// form fits, it returns the key and reports false.
func keyToURL(key string) (url string, ok bool) {
	for _, form := range urlForms {
		if found := form.key.FindStringSubmatchIndex(key); found != nil {
			before := []byte(key[:found[0]])
			return string(form.key.ExpandString(before, form.url, key, found)), true
		}
	}
	return key, false
}
