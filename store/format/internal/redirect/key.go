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

// beforeSlash ends the origin in the key of a pattern that matches the path's first
// slash itself, as a group may need to. Sling puts a slash after a parent's key, so
// such a rule cannot go below its host's node, and goes to the top of the map tree.
const beforeSlash = "(?=/)"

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

// isTopLevel reports whether the source's rule is a child of the map root.
func (s Source) isTopLevel() bool { return strings.HasPrefix(s.Pattern, beforeSlash) }

// match returns the sling:match of the source's rule.
func (s Source) match() string {
	switch {
	case s.isTopLevel():
		return s.key()
	case s.isPattern():
		return s.Pattern[len("/"):] + "$"
	}
	return mapkey.QuotePath(s.Path) + "$"
}

// key returns the whole key of the source's rule.
func (s Source) key() string {
	if s.isTopLevel() {
		return strings.TrimSuffix(originKey(s.Origin), "/") + s.Pattern + "$"
	}
	return originKey(s.Origin) + s.match()
}

// trimPadding takes the padding off the end of a pattern.
func trimPadding(pattern string) string {
	for strings.HasSuffix(pattern, mapkey.Padding) {
		pattern = strings.TrimSuffix(pattern, mapkey.Padding)
	}
	return pattern
}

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

// patternSourceOf returns the source with a pattern whose key an entry's pattern
// is. It reports false if that names no origin, or does not end in "$".
func patternSourceOf(pattern string) (Source, bool) {
	pattern, anchored := strings.CutSuffix(pattern, "$")
	pattern = trimPadding(pattern)
	if host, paths, found := strings.Cut(pattern, beforeSlash); found {
		if origin, rest, ok := cutOriginKey(host + "/"); ok && rest == "" {
			return Source{Origin: origin, Pattern: beforeSlash + paths}, anchored
		}
	}
	origin, rest, hasOrigin := cutOriginKey(pattern)
	return Source{Origin: origin, Pattern: "/" + rest}, hasOrigin && anchored
}
