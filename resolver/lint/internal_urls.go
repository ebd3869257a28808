package lint

import (
	"strings"

	"github.com/waymark/waymark/resolver"
)

// checkInternalURL reports an internal target that is a URL on a host which no rule
// serves, or one that has no path. It returns whether it does.
func (p *pass) checkInternalURL(entry resolver.Entry, sample resolver.Address) bool {
	if isRedirect(entry) || entry.Plugin != "" {
		return false
	}
	target := entry.Replacements[0]
	literal, _, hasGroup := strings.Cut(target, "$")
	_, afterScheme, isURL := strings.Cut(literal, "://")
	hasPath := strings.Contains(afterScheme, "/")
	if !isURL || (hasGroup && !hasPath) {
		return false // The request may supply a part of the host.
	}
	next, err := resolver.ParseRequest(literal)
	if err != nil {
		return false
	}
	f := Finding{Path: entry.Source.Path, Example: p.publicOrSame(sample.Request).URL()}
	switch {
	case next.Host != sample.Request.Host && !p.isOwnURL(next):
		f.Code = InternalToOutside
		effect := "Sling looks its path up in this repository"
		if !hasPath {
			effect = "Sling crashes on it, since it has no path"
		}
		p.report(f, "The internal target %s is on a host that no rule serves, and %s: "+
			"use sling:redirect to send visitors there.", target, effect)
	case !hasPath && sample.Result.Path == resolveOrZero(p.site, next).Path:
		f.Code = InvalidPattern
		p.report(f, "Sling crashes on the internal target %s, because it has no path: end it in a slash.", target)
	default:
		return false
	}
	return true
}

// isOwnURL reports whether an internal target is meant for this repository: a rule or
// a vanity path takes it, its host has rules, or its path begins like those of pages.
func (p *pass) isOwnURL(req resolver.Request) bool {
	taker := resolveOrZero(p.site, req).Source.Kind
	if taker == resolver.FromRule || taker == resolver.FromVanity || req.Host == localhost.Host {
		return true
	}
	top := firstName(req.Path)
	if top == "content" || p.site.Tree().Root().Child(top) != nil {
		return true
	}
	_, known := p.site.Host(req.Origin())
	return known
}
