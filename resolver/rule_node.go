package resolver

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
)

// A mapNode is a node of the map tree, with the key that its place gives it.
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
	if child == nil || m.closed() {
		return mapNode{}
	}
	part, matches := child.props.find(PropMatch).first()
	if !matches {
		part = child.name + "/"
	}
	return mapNode{
		Node:  child,
		path:  Join(m.path, child.name),
		key:   m.childPrefix() + fillPlaceholders(part, variables),
		named: !matches,
	}
}

// closed reports whether the node's children are ignored.
func (m mapNode) closed() bool { return strings.HasSuffix(m.key, "$") }

func (m mapNode) childPrefix() string {
	if m.named {
		return m.key
	}
	return m.key + "/"
}

// A draft is an entry whose pattern has yet to be compiled.
type draft struct {
	pattern string
	entry
}

// compileDrafts drops the drafts whose patterns do not compile, as Sling does.
func compileDrafts(drafts []draft) []*entry {
	entries := make([]*entry, 0, len(drafts))
	for i, d := range drafts {
		d.arrival = i
		if e, err := d.compile(d.pattern); err == nil {
			entries = append(entries, e)
		}
	}
	return entries
}

// incoming returns the node's incoming entry, if it has one.
func (m mapNode) incoming() []draft {
	props := m.Props()
	e := entry{source: Source{Kind: FromRule, Path: m.path}}
	if target, ok := props.find(PropRedirect).first(); ok {
		e.external, e.status, e.replacements = true, statusFound, []string{target}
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
		e.replacements[i] = m.slashed(replacement)
	}
	e.analysis = new(atomic.Pointer[patternAnalysis])
	return []draft{{m.slashed(fillPort(m.key)), e}}
}

// outgoing returns the node's outgoing entries.
func (m mapNode) outgoing() []draft {
	props := m.Props()
	targets := props.Texts(PropInternalRedirect)
	if _, redirects := props.find(PropRedirect).first(); redirects || len(targets) == 0 || looksLikeRegex(m.key) {
		return nil
	}
	key := strings.TrimSuffix(m.key, "$")
	ending := m.key[len(key):]
	url, external := keyToURL(key)
	e := entry{replacements: []string{m.slashed(url)}, external: external, source: Source{Kind: FromRule, Path: m.path}}
	if external {
		e.status = statusFound
	}
	var drafts []draft
	for _, target := range targets {
		if !strings.Contains(target, "$") {
			drafts = append(drafts, draft{m.slashed(target + ending), e})
		}
	}
	return drafts
}

// slashed makes text end in a slash if the node is a named one.
func (m mapNode) slashed(text string) string {
	if m.named && !strings.HasSuffix(text, "/") {
		return text + "/"
	}
	return text
}

// fillPort adds the default port to a key's host, if Sling takes it for a
// domain name.
func fillPort(key string) string {
	for _, scheme := range [...]struct{ prefix, port string }{{"http/", ".80"}, {"https/", ".443"}} {
		for rest, found := key, true; found; {
			_, rest, found = strings.Cut(rest, scheme.prefix)
			host, _, _ := strings.Cut(rest, "/")
			if !endsLikeDomain(host) {
				continue
			}
			if looksLikeRegex(host) {
				break
			}
			end := len(key) - len(rest) + len(host)
			return key[:end] + scheme.port + key[end:]
		}
	}
	return key
}

// endsLikeDomain reports whether host has a dot, not its first or last
// character, with no digit anywhere after it.
func endsLikeDomain(host string) bool {
	from := max(strings.LastIndexAny(host, "0123456789")+1, 1)
	return from < len(host) && strings.Contains(host[from:len(host)-1], ".")
}

// urlForms are the ways in which a key is read as a URL, the first that fits.
var urlForms = [...]struct {
	key *regexp.Regexp
	url string
}{
	{regexp.MustCompile(`http/(?P<host>[^/]+)\.80(?P<rest>/.*)?$`), "http://$host$rest"},
	{regexp.MustCompile(`https/(?P<host>[^/]+)\.443(?P<rest>/.*)?$`), "https://$host$rest"},
	{regexp.MustCompile(`(?P<scheme>[^/]+)/(?P<host>[^/]+)\.(?P<port>\d+)(?P<rest>/.*)?$`), "$scheme://$host:$port$rest"},
	{regexp.MustCompile(`(?P<scheme>[^/]+)/(?P<host>[^/]+)(?P<rest>/.*)?$`), "$scheme://$host$rest"},
}

func keyToURL(key string) (url string, ok bool) {
	for _, form := range urlForms {
		if found := form.key.FindStringSubmatchIndex(key); found != nil {
			return string(form.key.ExpandString([]byte(key[:found[0]]), form.url, key, found)), true
		}
	}
	return key, false
}
