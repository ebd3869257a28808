package ruleform

import (
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/mapkey"
	"github.com/waymark/waymark/store"
)

// A MoveRedirect is the rule that a moved page leaves at an old address. It
// covers the page with any selectors and extension, and the pages below it, but
// not a page whose name merely begins alike. From /a to /content/b, it is
//
//	sling:match     a([./;].*)?$
//	sling:redirect  /content/b$1
type MoveRedirect struct {
	Path string           // its node; empty for a new one
	From resolver.Request // the old address, with no extension
	// Target is a URL or a repository path, which Sling turns into the page's link.
	Target string
	// Exceptions holds negative lookaheads, such as "(?!/old$)", for what may follow
	// From and is left to other rules or pages. They stand first in the group.
	Exceptions string
}

const (
	// moveRedirectEnd closes the pattern's group, and tells it from other rules.
	moveRedirectEnd = `[./;].*)?$`
	// maxMoveRedirectPads is enough to go ahead of one that has many exceptions.
	maxMoveRedirectPads = 255
)

// Probe returns a typical request, which the redirect has to win.
func (m MoveRedirect) Probe() resolver.Request {
	req := m.From
	req.Path += "/" + probeName
	return req
}

// ReadMoveRedirect reads the node at path, and reports whether it is a MoveRedirect.
func ReadMoveRedirect(r *resolver.Resolver, path string) (MoveRedirect, bool) {
	props := r.Tree().Node(path).Props()
	if !strings.HasSuffix(props.Text(resolver.PropMatch), moveRedirectEnd) {
		return MoveRedirect{}, false
	}
	compiled, _ := r.Rule(path)
	origin, rest, hasOrigin := mapkey.CutKey(strings.TrimSuffix(compiled.Key, moveRedirectEnd))
	quotedPath, exceptions, hasGroup := cutAtGroup(rest)
	from, literalPath := mapkey.UnquotePath(quotedPath)
	if len(compiled.Incoming) != 1 || !hasOrigin || !hasGroup || !literalPath {
		return MoveRedirect{}, false
	}
	replacement, keepsRest := strings.CutSuffix(props.Text(resolver.PropRedirect), "$1")
	target, literalTarget := resolver.UnquoteReplacement(replacement)
	if !keepsRest || !literalTarget {
		return MoveRedirect{}, false
	}
	return MoveRedirect{Path: path, From: origin.Request(from), Target: target, Exceptions: exceptions}, true
}

// cutAtGroup cuts a pattern around the first "(" that is neither escaped nor padding.
func cutAtGroup(pattern string) (before, after string, found bool) {
	for i := 0; i < len(pattern); i++ {
		switch {
		case pattern[i] == '\\':
			i++
		case pattern[i] == '(' && !strings.HasPrefix(pattern[i:], mapkey.Padding):
			return pattern[:i], pattern[i+1:], true
		}
	}
	return pattern, "", false
}

// Write returns the operations that store the redirect, with a pattern long
// enough to go first. It reports false if no pattern is.
func (m MoveRedirect) Write(snapshot *resolver.Snapshot, r *resolver.Resolver) ([]store.Op, bool) {
	p := newPlanner(snapshot, r, m.Path)
	from := coverage{origin: mapkey.OriginOf(m.From), path: m.From.Path}
	props := resolver.Props{}.With(resolver.PropRedirect, resolver.Text(resolver.QuoteReplacement(m.Target)+"$1"))
	if p.Path == "" {
		host := findHost(p.After, from.origin)
		if host == "" {
			host = p.addHost(from.origin)
		}
		p.Path = freePath(p.After, host, from.nodeName())
		props = props.With(resolver.PropStatus, resolver.Long(301))
	}
	parent, _ := resolver.Split(p.Path)
	key := from.origin.Key() + mapkey.QuotePath(from.path)
	quotedPath, isBelowParent := strings.CutPrefix(key, childKeyPrefix(p.After, parent))
	if p.err != nil || !isBelowParent {
		return nil, false
	}
	for pads := 0; pads <= maxMoveRedirectPads; pads = pads*2 + 1 {
		match := quotedPath + padding(pads) + "(" + m.Exceptions + moveRedirectEnd
		attempt := p
		attempt.apply(store.Set{Path: p.Path, Props: withMatch(props, match)})
		if attempt.err == nil && wins(attempt.After, p.Path, m.Probe()) {
			return attempt.Ops, true
		}
	}
	return nil, false
}
