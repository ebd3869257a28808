// Package moves works out what has to go with a page that moves, so that no
// visitor notices.
//
// Rules, settings and checks that name the page follow it. Each address that it
// leaves behind gets one forward (see [ruleform.Forward]), which covers the pages below
// it too. A forward always names the place where its page is now, and gives way
// to a page that comes to live at its address.
//
// Nothing is predicted: every address is put to the engine, before and after.
package moves

import (
	"fmt"
	"slices"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// A Plan is a change to the pages, with what it does to the rules.
type Plan struct {
	Ops      []store.Op
	Kept     []string // the addresses that get a redirect
	Lost     []string // those for which none can be written
	Freed    []string // the addresses whose redirect gives way to a page
	Followed []string // the rules, environments and checks that name the new place
}

// Move plans the move of a page. With keep, its old addresses are redirected.
func Move(before *resolver.Snapshot, move store.Move, keep bool) (Plan, error) {
	p := planner{before: before, now: before, from: move.Path, to: move.To}
	p.do(move)
	p.eachSite((*site).followPaths)
	p.eachSite(func(s *site) {
		left := s.addressesLeft()
		s.giveWay()
		s.repoint()
		s.followURLs(left)
		if keep {
			s.keep(left)
		}
	})
	p.followChecks()
	return p.Plan, p.err
}

// Create plans the operations that make a new page at path.
func Create(before *resolver.Snapshot, path string, ops []store.Op) (Plan, error) {
	p := planner{before: before, now: before, from: path, to: path}
	p.do(ops...)
	p.eachSite((*site).giveWay)
	return p.Plan, p.err
}

// A planner is a plan under way.
type planner struct {
	Plan
	before, now *resolver.Snapshot
	from, to    string
	err         error // of the first operation that failed, after which none is done
}

func (p *planner) do(ops ...store.Op) {
	if p.err != nil {
		return
	}
	var tree *resolver.Tree
	if tree, p.err = store.Apply(p.now.Tree(), ops); p.err == nil {
		p.Ops, p.now = append(p.Ops, ops...), p.now.Next(tree)
	}
}

// moved returns where the node that was at path is now.
func (p *planner) moved(path string) string {
	if !resolver.Within(path, p.from) {
		return path
	}
	return p.to + path[len(p.from):]
}

// A site is the plan as one environment sees it. Environments may share a map
// tree, so each step leaves alone what has been done already.
type site struct {
	*planner
	old *resolver.Resolver
}

func (p *planner) eachSite(step func(*site)) {
	for _, name := range p.before.Environments() {
		old, err := p.before.Resolver(name)
		if _, gone := p.now.Resolver(name); err != nil || gone != nil {
			p.err = store.Errorf(store.Invalid, "The environment %s would not survive this change.", name)
		}
		if p.err == nil {
			step(&site{p, old})
		}
	}
}

// in returns the site's environment in a snapshot, which eachSite has seen to exist.
func (s *site) in(snapshot *resolver.Snapshot) *resolver.Resolver {
	r, err := snapshot.Resolver(s.old.Name())
	if err != nil {
		s.err = fmt.Errorf("plan a move: %w", err)
		return s.old
	}
	return r
}

func (s *site) current() *resolver.Resolver { return s.in(s.now) }

func note(list *[]string, item string) {
	if !slices.Contains(*list, item) {
		*list = append(*list, item)
	}
}

func extended(req resolver.Request, rest string) resolver.Request {
	req.Path += rest
	return req
}

// pageAt returns the page whose address, less the extension, this is; or "".
func pageAt(r *resolver.Resolver, address resolver.Request) string {
	const extension = ".html"
	result, err := r.WithoutVanities().Resolve(extended(address, extension))
	if err != nil || result.Kind != resolver.Found || result.PathInfo != extension {
		return ""
	}
	return result.Path
}

// addresses returns where a page is served, with no extension. The hosts that no
// rule names count only for a page that is on no other.
func addresses(r *resolver.Resolver, page string) []resolver.Request {
	var named, others []resolver.Request
	hosts := r.Hosts()
	for _, url := range r.Addresses(page) {
		switch req, err := resolver.ParseRequest(url); {
		case err != nil || pageAt(r, req) != page:
		case slices.ContainsFunc(hosts, func(h resolver.Host) bool { return h.Origin == req.Origin() }):
			named = append(named, req)
		default:
			others = append(others, req)
		}
	}
	if len(named) == 0 {
		return others
	}
	return named
}

// names returns the name and the aliases of a node.
func names(node *resolver.Node) []string { return append([]string{node.Name()}, node.Aliases()...) }
