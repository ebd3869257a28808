package moves

import (
	"net/url"
	"slices"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/web/internal/ruleform"
)

// redirectOldAddresses redirects each of the addresses to the moved page.
func (e *envPlanner) redirectOldAddresses(addresses []resolver.Request) {
	for _, address := range addresses {
		// With fallback trees, the address may serve another page after the move.
		if pageAt(e.current(), address) == "" {
			e.addRedirect(address, e.to)
		}
	}
}

// addRedirect redirects an address to a page, unless it has a move redirect already.
func (e *envPlanner) addRedirect(address resolver.Request, page string) {
	r := e.current()
	redirect := ruleform.MoveRedirect{From: address, Target: redirectTarget(r, page, address)}
	result, _ := r.Resolve(redirect.Probe()) // A rule that fails is no move redirect.
	if existing, ok := ruleform.ReadMoveRedirect(r, result.Source.Path); ok && existing.From == address {
		return
	}
	exceptions, deeper := findExceptions(r, address)
	redirect.Exceptions = exceptions
	if redirect.Target == "" || !e.writeRedirect(redirect) {
		e.NotRedirected = appendUnique(e.NotRedirected, address.URL())
		return
	}
	e.Redirected = appendUnique(e.Redirected, address.URL())

	// Writing a deeper redirect again pads it, so that it stays ahead of this one.
	slices.SortFunc(deeper, func(a, b ruleform.MoveRedirect) int { return len(a.From.Path) - len(b.From.Path) })
	for _, other := range deeper {
		if !isAnsweredBy(e.current(), other.Probe(), other.Path) {
			e.writeRedirect(other)
		}
	}
}

// writeRedirect stores a redirect, and reports whether it could be made to win.
func (e *envPlanner) writeRedirect(redirect ruleform.MoveRedirect) bool {
	ops, ok := redirect.Write(e.after, e.current())
	e.apply(ops...)
	return ok
}

// redirectTarget returns what a redirect at an address has to name to lead to a
// page: its path if Sling sends a working link for that, else a URL, else "".
func redirectTarget(r *resolver.Resolver, page string, from resolver.Request) string {
	if _, ok := workingLink(r, page, from); ok && sendsSubtreeIntact(r, page, from) {
		return page
	}
	return bestURL(r, page, from)
}

// sendsSubtreeIntact reports whether Sling can redirect to the paths of a page and of all below it.
func sendsSubtreeIntact(r *resolver.Resolver, page string, from resolver.Request) bool {
	for path, node := range r.Tree().Walk(page) {
		// Below the page, only a name that is escaped in a link can make a difference.
		mayDiffer := path == page || slices.ContainsFunc(nameAndAliases(node), needsEscaping)
		if mayDiffer && !ruleform.SendsIntact(r, path, from) {
			return false
		}
	}
	return true
}

func needsEscaping(name string) bool { return url.PathEscape(name) != name }
