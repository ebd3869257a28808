package shorturls

import (
	"context"
	"reflect"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// maxFollowed is the most changed nodes for which following is worth it.
const maxFollowed = 10_000

// build returns the entries of a site, in order. Last is an earlier list, or nil.
func build(ctx context.Context, site *resolver.Resolver, last *List) ([]*Entry, error) {
	if last != nil {
		if r, ok := reachOf(last.site, site); ok {
			return r.follow(ctx, site, last.entries)
		}
	}
	var entries []*Entry
	for path, node := range site.Tree().Walk("/") {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		entries = appendEntries(entries, site, path, node.Props())
	}
	slices.SortFunc(entries, compareURLs)
	return entries, nil
}

// A reach is what an edit to pages and redirects can make a difference to.
type reach struct {
	nodes   map[string]bool // those that changed
	folders map[string]bool // the parents of their pages, below which links may be spelt otherwise
	names   map[string]bool // what they answer or answered to, which any URL may hold
	// rules tells which requests a changed redirect takes or took. It is nil if no rule changed.
	rules *resolver.Survey
}

// reachOf reports false if the edit may reach everything.
func reachOf(before, after *resolver.Resolver) (reach, bool) {
	r := reach{nodes: map[string]bool{}, folders: map[string]bool{}, names: map[string]bool{}}
	for d := range resolver.Diff(before.Tree(), after.Tree()) {
		isRule := resolver.Within(d.Path, after.MapRoot())
		if len(r.nodes) == maxFollowed || isRule && shapesLinks(d) {
			return r, false
		}
		if isRule && r.rules == nil {
			r.rules = before.Survey(after)
		}
		folder, name := resolver.Split(resolver.PageOf(d.Path))
		r.nodes[d.Path], r.folders[folder], r.names[stem(name)] = true, true, true
		for _, props := range []resolver.Props{d.Before.Props(), d.After.Props()} {
			for _, alias := range props.Texts(resolver.PropAlias) {
				r.names[stem(alias)] = true
			}
			for _, value := range props.Texts(resolver.PropVanityPath) {
				vanity, _ := resolver.ParseVanity(value)
				r.names[vanity.Key[strings.LastIndexByte(vanity.Key, '/')+1:]] = true
			}
		}
	}
	return r, reflect.DeepEqual(before.Settings(), after.Settings())
}

// shapesLinks reports whether a changed node of the map tree may do more than
// redirect: serve pages, or be part of the keys of rules that did not change.
func shapesLinks(d resolver.Difference) bool {
	serves := func(n *resolver.Node) bool {
		return n.Props().Has(resolver.PropInternalRedirect) || n.Props().Has(resolver.PropPlugin)
	}
	return serves(d.Before) || serves(d.After) || d.Before.Len() > 0 && d.After.Len() > 0
}

// stem cuts a segment at its first dot, as Sling may.
func stem(segment string) string {
	name, _, _ := strings.Cut(segment, ".")
	return name
}

// covers reports whether an alias or a vanity path has to be read again.
func (r reach) covers(e *Entry) bool {
	for path := e.Node; path != "/"; {
		if path, _ = resolver.Split(path); r.folders[path] {
			return true
		}
	}
	for _, req := range e.probes {
		if r.rules != nil && r.rules.Affects(req) {
			return true
		}
		for segment := range strings.SplitSeq(strings.TrimPrefix(req.Path, "/"), "/") {
			if r.names[stem(segment)] {
				return true
			}
		}
	}
	return e.Node == "/"
}

// follow brings the entries of the site before the edit up to date.
func (r reach) follow(ctx context.Context, site *resolver.Resolver, old []*Entry) ([]*Entry, error) {
	for _, e := range old {
		if e.Kind != Redirect && r.covers(e) {
			r.nodes[e.Node] = true
		}
	}
	var fresh []*Entry
	for path := range r.nodes {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		fresh = appendEntries(fresh, site, path, site.Tree().Node(path).Props())
	}
	slices.SortFunc(fresh, compareURLs)

	entries := make([]*Entry, 0, len(old)+len(fresh))
	for _, e := range old {
		if r.nodes[e.Node] {
			continue
		}
		for len(fresh) > 0 && compareURLs(fresh[0], e) < 0 {
			entries, fresh = append(entries, fresh[0]), fresh[1:]
		}
		if e.Kind == Redirect && len(e.probes) > 0 { // Its journey may pass any page.
			e = new(*e)
			e.judgeRedirect(site)
		}
		entries = append(entries, e)
	}
	return append(entries, fresh...), nil
}
