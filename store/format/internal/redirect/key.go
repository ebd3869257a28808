package redirect

import (
	"strings"

	"github.com/waymark/waymark/resolver/mapkey"
)

// The name and the sling:match of the node whose children are for every host.
const (
	everyHostName  = "any-host"
	everyHostMatch = "[^/]+/[^/]+"
)

// originKey is [mapkey.Origin.Key], for one host or for every host.
func originKey(origin mapkey.Origin) string {
	if isEveryHost(origin) {
		return everyHostMatch + "/"
	}
	return origin.Key()
}

// cutOriginKey undoes originKey, and returns the rest of the key too.
func cutOriginKey(key string) (origin mapkey.Origin, rest string, ok bool) {
	if rest, ok := strings.CutPrefix(strings.TrimPrefix(key, "^"), everyHostMatch+"/"); ok {
		return mapkey.Origin{}, rest, true
	}
	return mapkey.CutKey(key)
}

// match returns the sling:match of the source's rule, below its host's node.
func (s Source) match() string { return mapkey.QuotePath(s.Path) + "$" }

// padMatch lengthens a sling:match that ends in "$", without changing what it matches.
func padMatch(match string, pads int) string {
	return strings.TrimSuffix(match, "$") + strings.Repeat(mapkey.Padding, pads) + "$"
}

// sourceOfPattern returns the source that an entry's pattern matches. It reports
// false if the pattern matches more than one.
func sourceOfPattern(pattern string) (Source, bool) {
	origin, rest, hasOrigin := cutOriginKey(pattern)
	rest, anchored := strings.CutSuffix(rest, "$")
	path, literal := mapkey.UnquotePath(rest)
	return Source{Origin: origin, Path: path}, hasOrigin && anchored && literal
}
