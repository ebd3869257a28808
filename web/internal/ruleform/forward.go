package ruleform

import (
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// A forward's pattern goes on from its path with one group, which holds the
// selectors, extension and pages below, but not the rest of a longer name.
const (
	forwardEnd  = `[./;].*)?$`
	forwardRest = "$1"
)

// A Forward redirects one address of a page, and those of the pages below it.
type Forward struct {
	Path string           // its node; empty for a new one
	From resolver.Request // with no extension
	// Target is a URL or a repository path, which Sling turns into the page's link.
	Target string
	// Spared holds lookaheads for what follows From and is left to others.
	Spared string
}

// Probe returns a request that the forward has to win.
func (f Forward) Probe() resolver.Request {
	f.From.Path += "/" + probeName
	return f.From
}

// ReadForward reports whether the node at path is a forward.
func ReadForward(r *resolver.Resolver, path string) (Forward, bool) {
	props := r.Tree().Node(path).Props()
	if !strings.HasSuffix(props.Text(resolver.PropMatch), forwardEnd) {
		return Forward{}, false
	}
	rule, _ := r.Rule(path)
	o, rest, oneHost := cutOrigin(strings.TrimSuffix(rule.Key, forwardEnd))
	group := 0
	for ; group < len(rest) && rest[group] != '('; group++ {
		if rest[group] == '\\' {
			group++
		}
	}
	if !oneHost || group >= len(rest) {
		return Forward{}, false
	}
	from, literalFrom := resolver.Unquote(rest[:group])
	spared := rest[group:]
	for strings.HasPrefix(spared, padding) {
		spared = spared[len(padding):]
	}
	replacement, keepsRest := strings.CutSuffix(props.Text(resolver.PropRedirect), forwardRest)
	target, literalTarget := resolver.UnquoteReplacement(replacement)
	f := Forward{Path: path, From: o.at("/" + from), Target: target, Spared: strings.TrimPrefix(spared, "(")}
	return f, literalFrom && keepsRest && literalTarget && len(rule.Incoming) == 1
}

// Write returns the operations that store the forward, with a pattern long
// enough to go first. It reports false if none is.
func (f Forward) Write(snapshot *resolver.Snapshot, r *resolver.Resolver) ([]store.Op, bool) {
	d := draft{Plan: Plan{After: r}, snapshot: snapshot, before: r}
	from := reach{origin: origin{f.From.Scheme, f.From.Host, f.From.Port}, path: f.From.Path}
	props := resolver.Props{}.With(resolver.PropRedirect, resolver.Text(resolver.QuoteReplacement(f.Target)+forwardRest))
	if f.Path == "" {
		host := d.findHost(from.origin)
		if host == "" {
			host = d.addHost(from.origin)
		}
		f.Path, props = freePath(d.After, host, from.nodeName()), props.With(resolver.PropStatus, resolver.Long(301))
	}
	parent, _ := resolver.Split(f.Path)
	literal, below := strings.CutPrefix(from.key()+from.literal(), childKey(d.After, parent))
	for pads := 0; below && d.err == nil && pads <= maxForwardPads; pads = pads*2 + 1 {
		try, match := d, literal+strings.Repeat(padding, pads)+"("+f.Spared+forwardEnd
		try.do(store.Set{Path: f.Path, Props: props.With(resolver.PropMatch, resolver.Text(match))})
		if try.err == nil && winner(try.After, f.Probe()) == ruleAt(f.Path) {
			return try.Ops, true
		}
	}
	return nil, false
}

// maxForwardPads lets a forward overtake one that spares a good many addresses.
const maxForwardPads = 255
