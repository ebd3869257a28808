package ruleform

import (
	"fmt"
	"net/url"
	"strings"
	"unicode/utf8"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/mapkey"
)

// SendsIntact reports whether a redirect to a path sends visitors to the link of that
// path. Sling maps such a target twice, which escapes each % again and may cut a
// second prefix, and it drops a final slash.
func SendsIntact(r *resolver.Resolver, path string, from resolver.Request) bool {
	link, linkErr := r.Link(path, from)
	sent, sendErr := r.Location(resolver.Result{Kind: resolver.Redirect, Target: path}, from)
	if linkErr != nil || sendErr != nil {
		return false
	}
	origin := mapkey.OriginOf(from)
	return absoluteURL(sent, origin) == absoluteURL(link, origin)
}

// sendableTarget returns a redirect's target in a form that Sling sends as it was meant:
// a whole URL, in ASCII, where it would spoil the target as it was typed.
func (p *planner) sendableTarget(rule plainRule) string {
	if mapkey.HasScheme(rule.target) {
		return escapeNonASCII(rule.target)
	}
	from := rule.origin.Request("/")
	path, tail := mapkey.CutQuery(rule.target)
	if decoded, err := url.PathUnescape(path); err == nil { // It may have been copied from a browser.
		path = decoded
	}
	sample := path
	if rule.keepRest && !rule.exact {
		sample = withTrailingSlash(path) + probeName
	}
	link, err := p.After.Link(path, from)
	if err != nil || SendsIntact(p.After, sample, from) {
		return rule.target
	}
	whole := absoluteURL(link, rule.origin) + escapeNonASCII(tail)
	p.note("The target is saved as %s, since Sling would alter it as a path.", whole)
	return whole
}

// escapeNonASCII percent-encodes what a Location header cannot carry. Sling escapes nothing in a URL.
func escapeNonASCII(text string) string {
	var escaped strings.Builder
	for _, b := range []byte(text) {
		if b >= utf8.RuneSelf || b == ' ' {
			fmt.Fprintf(&escaped, "%%%02X", b)
		} else {
			escaped.WriteByte(b)
		}
	}
	return escaped.String()
}
