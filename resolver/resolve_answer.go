package resolver

import (
	"errors"
	"path"
	"slices"
	"strings"
)

// ErrUnsafeRedirect is why [Resolver.Answer] refuses a redirect.
var ErrUnsafeRedirect = errors.New("the redirect would lead to a host that no rule names")

// A hostPolicy says which hosts a redirect may lead to.
type hostPolicy uint8

const (
	asSling hostPolicy = iota
	writtenHostsOnly
)

// Answer is Resolve and Location for a server that faces the public. Sling appends
// the rest of a request to a rule's target, so "/.other.test" can lengthen
// "https://www.example.com" into somebody else's host. That, and any target of
// the form "//host", is [ErrUnsafeRedirect]. A rule may still put a group in a host.
func (r *Resolver) Answer(req Request) (result Result, location string, err error) {
	if result, _, err = r.resolve(req, nil, writtenHostsOnly); result.Kind != Redirect {
		return result, "", err
	}
	if location, err = r.Location(result, req); err != nil {
		return Result{}, "", err
	}
	if strings.HasPrefix(result.Target, "//") || strings.HasPrefix(location, "//") ||
		!hasScheme(result.Target) && namesHost(location) && !r.linksTo(result.Target, location) {
		return Result{}, "", ErrUnsafeRedirect
	}
	return result, location, nil
}

// linksTo reports whether the host of a target's link is one that was written
// down: in the target itself, or in an outgoing entry that matches it.
func (r *Resolver) linksTo(target, link string) bool {
	if head(target) == head(link) {
		return true
	}
	target, _ = cutQueryOrFragment(target)
	spelling, err := r.bestSpelling(path.Clean(target), nil)
	return err == nil && slices.ContainsFunc(r.rules.outgoing.appendCandidates(make([]*entry, 0, 16), spelling), func(e *entry) bool {
		return e.writesHostOf(link) && e.matches(spelling)
	})
}

// strays reports whether target, which the match made of subject, has a host
// that its entry did not write.
func (m match) strays(subject, target string) bool {
	if !namesHost(target) {
		return false
	}
	if m.entry.plugin == nil {
		return !m.entry.writesHostOf(target)
	}
	// A plugin answers for its own text, but may have appended the request's.
	own, _ := strings.CutSuffix(target, subject[m.span.End:])
	return head(own) != head(target)
}

// writesHostOf reports whether a replacement has url's host, or a group in its place.
func (e *entry) writesHostOf(url string) bool {
	want := head(url)
	if strings.HasSuffix(want, "://") { // Browsers read "https:///a" as the host a.
		return false
	}
	return slices.ContainsFunc(e.replacements, func(replacement string) bool {
		if head(replacement) == want {
			return true
		}
		written, whole := replacementPrefix(replacement)
		return head(written) == want || !whole && head(written) == written
	})
}

// namesHost reports whether a link has a scheme. Browsers take even
// "https:a.test" for a host.
func namesHost(link string) bool { return strings.IndexByte(head(link), ':') >= 0 }

// head returns what comes before a link's first slash, query or fragment, not
// counting the slashes of "://".
func head(link string) string {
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
