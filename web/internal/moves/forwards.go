package moves

import (
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/ruleform"
)

func forwards(r *resolver.Resolver) (all []ruleform.Forward) {
	for path := range r.Tree().Walk(r.MapRoot()) {
		if f, ok := ruleform.ReadForward(r, path); ok {
			all = append(all, f)
		}
	}
	return all
}

func takes(r *resolver.Resolver, rule string, req resolver.Request) bool {
	result, err := r.Resolve(req)
	return err == nil && result.Source.Path == rule
}

// oldPage returns the page to which a forward led before the change, or "".
func (s *site) oldPage(f ruleform.Forward) string {
	old, ok := ruleform.ReadForward(s.old, f.Path)
	if !ok || old.From != f.From {
		return ""
	}
	if strings.HasPrefix(old.Target, "/") {
		return old.Target
	}
	req, _ := resolver.ParseRequest(old.Target) // What is no URL leads to no page.
	return pageAt(s.old, req)
}

// addressesLeft returns the addresses that served the page, and no longer do.
func (s *site) addressesLeft() []resolver.Request {
	return slices.DeleteFunc(addresses(s.old, s.from), func(address resolver.Request) bool {
		return pageAt(s.current(), address) == s.to
	})
}

// giveWay removes the forwards that would hide a page in its new place.
func (s *site) giveWay() {
	all := forwards(s.current())
	bare := *s.planner
	bare.Ops = nil
	deletions := make([]store.Op, len(all))
	for i, f := range all {
		deletions[i] = store.Delete{Path: f.Path}
	}
	bare.do(deletions...)
	pages := s.in(bare.now)
	all = slices.DeleteFunc(all, func(f ruleform.Forward) bool {
		page := pageAt(pages, f.From)
		return page == "" || !resolver.Within(page, s.to)
	})
	for _, f := range all {
		s.do(store.Delete{Path: f.Path})
		note(&s.Freed, f.From.URL())
	}
	// Deeper forwards go first, since they decided where their addresses led.
	slices.SortFunc(all, func(a, b ruleform.Forward) int { return len(b.From.Path) - len(a.From.Path) })
	for _, f := range all {
		if page := s.oldPage(f); page != "" {
			s.keepBelow(pages, f, f.From, page)
		}
	}
}

// keepBelow keeps what a forward that gave way did for the pages below an old
// page, as far as their addresses are still free.
func (s *site) keepBelow(pages *resolver.Resolver, gone ruleform.Forward, address resolver.Request, page string) {
	for child := range s.old.Tree().Node(page).Children() {
		path := resolver.Join(page, child.Name())
		for _, name := range names(child) {
			below := extended(address, "/"+name)
			switch owner := pageAt(pages, below); {
			case name == resolver.ContentNode, !takes(s.old, gone.Path, below):
			case owner == "":
				s.forward(below, s.moved(path))
			case owner != s.moved(path):
				s.keepBelow(pages, gone, below, path)
			}
		}
	}
}

// repoint sends the earlier forwards straight to the new place. One that leads
// to a page above the moved one gets a narrower one beside it.
func (s *site) repoint() {
	for _, f := range forwards(s.current()) {
		if page := s.oldPage(f); page != "" && resolver.Within(page, s.from) {
			if target := s.target(f.From, s.moved(page)); target != "" && target != f.Target {
				f.Target = target
				s.write(f)
			}
		}
	}
	for _, f := range forwards(s.old) {
		page := s.oldPage(f)
		if page == "" || page == s.from || !resolver.Within(s.from, page) {
			continue
		}
		for _, address := range s.spellings(f.From, page) {
			if takes(s.old, f.Path, address) && pageAt(s.current(), address) == "" {
				s.forward(address, s.to)
			}
		}
	}
}

// spellings goes on from the address of an ancestor to those of the moved page.
func (s *site) spellings(address resolver.Request, ancestor string) []resolver.Request {
	const most = 64
	all, node := []resolver.Request{address}, s.old.Tree().Node(ancestor)
	for segment := range strings.SplitSeq(strings.TrimPrefix(s.from[len(ancestor):], "/"), "/") {
		node = node.Child(segment)
		var longer []resolver.Request
		for _, name := range names(node) {
			for _, start := range all {
				longer = append(longer, extended(start, "/"+name))
			}
		}
		all = longer[:min(len(longer), most)]
	}
	return all
}

func (s *site) keep(left []resolver.Request) {
	for _, address := range left {
		// With fallback trees, another page may have been waiting behind this one.
		if pageAt(s.current(), address) == "" {
			s.forward(address, s.to)
		}
	}
}

// forward redirects an address to a page, unless it has a forward already.
func (s *site) forward(address resolver.Request, page string) {
	f := ruleform.Forward{From: address, Target: s.target(address, page)}
	result, _ := s.current().Resolve(f.Probe()) // A rule that fails is no forward.
	if other, ok := ruleform.ReadForward(s.current(), result.Source.Path); ok && other.From == address {
		return
	}
	var deeper []ruleform.Forward
	f.Spared, deeper = s.neighbours(address)
	if f.Target == "" || !s.write(f) {
		note(&s.Lost, address.URL())
		return
	}
	note(&s.Kept, address.URL())
	slices.SortFunc(deeper, func(a, b ruleform.Forward) int { return len(a.From.Path) - len(b.From.Path) })
	for _, other := range deeper {
		if !takes(s.current(), other.Path, other.Probe()) {
			s.write(other)
		}
	}
}

func (s *site) write(f ruleform.Forward) bool {
	ops, ok := f.Write(s.now, s.current())
	s.do(ops...)
	return ok
}

// target returns what a forward at an address has to name to reach a page: its
// path if Sling makes a working link of that, else a URL, else "".
func (s *site) target(address resolver.Request, page string) string {
	r := s.current()
	if link, ok := linkTo(r, page, address); ok && pageAt(r, link) == page {
		return page
	}
	return s.url(address, page)
}

// url returns the best address of a page for a visitor who comes from another.
func (s *site) url(from resolver.Request, page string) string {
	r := s.current()
	if link, ok := linkTo(r, page, from); ok && pageAt(r, link) == page {
		return link.URL()
	}
	all := addresses(r, page)
	if i := slices.IndexFunc(all, func(req resolver.Request) bool { return req.Origin() == from.Origin() }); i >= 0 {
		return all[i].URL()
	}
	hosts := r.Hosts()
	for _, req := range all {
		if slices.ContainsFunc(hosts, func(h resolver.Host) bool { return h.Origin == req.Origin() }) {
			return req.URL()
		}
	}
	return ""
}

func linkTo(r *resolver.Resolver, page string, from resolver.Request) (resolver.Request, bool) {
	link, err := r.Link(page, from)
	if err != nil {
		return resolver.Request{}, false
	}
	if strings.HasPrefix(link, "/") {
		link = from.Origin() + link
	}
	req, err := resolver.ParseRequest(link)
	return req, err == nil
}
