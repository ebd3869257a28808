package resolver

import (
	"errors"
	"path"
	"strings"
)

// ErrUnsafeRedirect is why [Resolver.Answer] refuses a redirect.
var ErrUnsafeRedirect = errors.New("the redirect would lead to a host that no rule names")

// A redirectPolicy says which hosts a redirect may lead to.
type redirectPolicy uint8

const (
	anyRedirectHost     redirectPolicy = iota // as in Sling
	configuredHostsOnly                       // only those that a rule or plugin names
)

// Answer is Resolve and Location for a server that faces the public. Its location
// works where Sling's is broken: a path is mapped once, what no URL may hold is
// escaped once, and the request's query joins the target's.
//
// Sling appends the rest of a request to a rule's target, so "/.other.test" can
// lengthen "https://www.example.com" into somebody else's host. That, and any
// target of the form "//host", is [ErrUnsafeRedirect]. A rule may still put a
// group in a host.
func (r *Resolver) Answer(req Request) (result Result, location string, err error) {
	result, _, err = r.resolve(req, nil, configuredHostsOnly)
	if result.Kind != Redirect {
		return result, "", err
	}
	location, err = r.workingLocation(result, req)
	if err != nil {
		return Result{}, "", err
	}
	if strings.HasPrefix(result.Target, "//") || strings.HasPrefix(location, "//") {
		return Result{}, "", ErrUnsafeRedirect
	}
	// resolve has checked a target that is a URL. A path may gain a host when it is mapped.
	mappedToHost := !hasScheme(result.Target) && namesHost(location)
	if mappedToHost && !r.linkHostIsConfigured(result.Target, location) {
		return Result{}, "", ErrUnsafeRedirect
	}
	return result, location, nil
}

// linkHostIsConfigured reports whether the host of a target's link is named by
// the target itself, or by an outgoing entry that matches it.
func (r *Resolver) linkHostIsConfigured(target, link string) bool {
	if originPart(target) == originPart(link) {
		return true
	}
	target, _ = cutQueryOrFragment(target)
	variant, err := r.bestVariant(path.Clean(target), nil)
	if err != nil {
		return false
	}
	for _, e := range r.rules.outgoing.appendCandidates(make([]*entry, 0, 16), variant) {
		if e.namesHostOf(link) && e.matches(variant) {
			return true
		}
	}
	return false
}

// leadsToForeignHost reports whether target, which the match made of lookupKey,
// has a host that its entry does not name.
func (m match) leadsToForeignHost(lookupKey, target string) bool {
	if !namesHost(target) {
		return false
	}
	if m.entry.plugin == nil {
		return !m.entry.namesHostOf(target)
	}
	// A plugin is trusted with its own text, but may have appended the request's.
	own := strings.TrimSuffix(target, lookupKey[m.span.End:])
	return originPart(own) != originPart(target)
}

// namesHostOf reports whether a replacement has url's host, or a group in its place.
func (e *entry) namesHostOf(url string) bool {
	want := originPart(url)
	if strings.HasSuffix(want, "://") { // Browsers read "https:///a" as the host a.
		return false
	}
	for _, replacement := range e.replacements {
		if originPart(replacement) == want {
			return true
		}
		literal, whole := replacementPrefix(replacement)
		groupInHost := !whole && originPart(literal) == literal
		if groupInHost || originPart(literal) == want {
			return true
		}
	}
	return false
}

// namesHost reports whether a link has a scheme. Browsers take even
// "https:a.test" for a host.
func namesHost(link string) bool { return strings.IndexByte(originPart(link), ':') >= 0 }

// originPart returns what comes before a link's first slash, query or fragment,
// not counting the slashes of "://".
func originPart(link string) string {
	for i := 0; i < len(link); i++ {
		switch link[i] {
		case '/', '?', '#':
			return link[:i]
		case ':':
			if strings.HasPrefix(link[i:], "://") && strings.IndexByte(link[:i], ':') < 0 {
				i += len("//")
			}
		}
	}
	return link
}
