package moves

import (
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/ruleform"
)

// moveRedirects returns the redirects that moves have left in an environment.
func moveRedirects(r *resolver.Resolver) (redirects []ruleform.MoveRedirect) {
	for path := range r.Tree().Walk(r.MapRoot()) {
		if redirect, ok := ruleform.ReadMoveRedirect(r, path); ok {
			redirects = append(redirects, redirect)
		}
	}
	return redirects
}

// oldTargetPage returns the page to which a redirect led before this change, or "".
func (e *envPlanner) oldTargetPage(redirect ruleform.MoveRedirect) string {
	old, ok := ruleform.ReadMoveRedirect(e.old, redirect.Path)
	if !ok || old.From != redirect.From {
		return ""
	}
	if strings.HasPrefix(old.Target, "/") {
		return old.Target
	}
	address, _ := resolver.ParseRequest(old.Target) // What is no URL leads to no page.
	return pageAt(e.old, address)
}

// deleteHidingRedirects deletes the redirects of earlier moves that would hide
// the page, or one below it, in its new place.
func (e *envPlanner) deleteHidingRedirects() {
	redirects := moveRedirects(e.current())
	withoutRedirects := e.withoutRedirects(redirects)
	var hiding []ruleform.MoveRedirect
	for _, redirect := range redirects {
		if page := pageAt(withoutRedirects, redirect.From); page != "" && resolver.Within(page, e.to) {
			hiding = append(hiding, redirect)
			e.apply(store.Delete{Path: redirect.Path})
			e.RedirectsDeleted = appendUnique(e.RedirectsDeleted, redirect.From.URL())
		}
	}
	// Deeper redirects go first, since they decided where their addresses led.
	slices.SortFunc(hiding, func(a, b ruleform.MoveRedirect) int { return len(b.From.Path) - len(a.From.Path) })
	for _, redirect := range hiding {
		if page := e.oldTargetPage(redirect); page != "" {
			e.redirectChildren(withoutRedirects, redirect.Path, redirect.From, page)
		}
	}
}

// withoutRedirects returns the planned environment as it would be without some
// redirects. It shows which pages they hide.
func (e *envPlanner) withoutRedirects(redirects []ruleform.MoveRedirect) *resolver.Resolver {
	deletions := make([]store.Op, len(redirects))
	for i, redirect := range redirects {
		deletions[i] = store.Delete{Path: redirect.Path}
	}
	scratch := planner{after: e.after}
	scratch.apply(deletions...)
	return e.environmentIn(scratch.after)
}

// redirectChildren makes up for a deleted redirect, which led from an address to
// a page and covered the page's children too. Each child whose address is still
// free gets a redirect of its own.
func (e *envPlanner) redirectChildren(
	withoutRedirects *resolver.Resolver, deletedRule string, address resolver.Request, page string,
) {
	for child := range e.old.Tree().Node(page).Children() {
		childPath := resolver.Join(page, child.Name())
		for _, name := range nameAndAliases(child) {
			childAddress := withSuffix(address, "/"+name)
			if name == resolver.ContentNode || !isAnsweredBy(e.old, childAddress, deletedRule) {
				continue
			}
			served := pageAt(withoutRedirects, childAddress)
			if served == "" {
				e.addRedirect(childAddress, e.newPath(childPath))
			} else if served != e.newPath(childPath) {
				// Another page has this address, but perhaps not those below it.
				e.redirectChildren(withoutRedirects, deletedRule, childAddress, childPath)
			}
		}
	}
}

// updateEarlierRedirects makes the redirects of earlier moves lead straight to the
// page's new place.
func (e *envPlanner) updateEarlierRedirects() {
	// A redirect to the page, or to one below it, gets a new target.
	for _, redirect := range moveRedirects(e.current()) {
		page := e.oldTargetPage(redirect)
		if page == "" || !resolver.Within(page, e.from) {
			continue
		}
		target := redirectTarget(e.current(), e.newPath(page), redirect.From)
		if target != "" && target != redirect.Target {
			redirect.Target = target
			e.writeRedirect(redirect)
		}
	}
	// A redirect to one of the page's ancestors stays, and gets a narrower one beside it.
	for _, redirect := range moveRedirects(e.old) {
		ancestor := e.oldTargetPage(redirect)
		if ancestor == "" || ancestor == e.from || !resolver.Within(e.from, ancestor) {
			continue
		}
		for _, address := range e.addressesBelow(redirect.From, ancestor) {
			if isAnsweredBy(e.old, address, redirect.Path) && pageAt(e.current(), address) == "" {
				e.addRedirect(address, e.to)
			}
		}
	}
}

// maxVariants bounds the addresses of one page, which multiply with each
// ancestor that has aliases.
const maxVariants = 64

// addressesBelow extends an ancestor's address to those of the moved page, by each
// name and alias on the way down.
func (e *envPlanner) addressesBelow(ancestorAddress resolver.Request, ancestor string) []resolver.Request {
	addresses := []resolver.Request{ancestorAddress}
	node := e.old.Tree().Node(ancestor)
	for segment := range strings.SplitSeq(strings.TrimPrefix(e.from[len(ancestor):], "/"), "/") {
		node = node.Child(segment)
		var longer []resolver.Request
		for _, name := range nameAndAliases(node) {
			for _, address := range addresses {
				longer = append(longer, withSuffix(address, "/"+name))
			}
		}
		addresses = longer[:min(len(longer), maxVariants)]
	}
	return addresses
}
