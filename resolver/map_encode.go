package resolver

import (
	"slices"
	"strings"
)

// unmangle turns each "/_prefix_" of a registered namespace into "/prefix:", so
// that "/_jcr_content" in a URL names the node "jcr:content".
func (s *Settings) unmangle(path string) string {
	if !s.MangleNamespaces || indexOfRare(path, "/_", '_') < 0 {
		return path
	}
	segments := strings.Split(path, "/")
	for i, segment := range segments[1:] {
		rest, underscored := strings.CutPrefix(segment, "_")
		prefix, name, closed := strings.Cut(rest, "_")
		if underscored && closed && slices.Contains(s.Namespaces, prefix) {
			segments[i+1] = prefix + ":" + name
		}
	}
	return strings.Join(segments, "/")
}

// mangle is the reverse of unmangle.
func (s *Settings) mangle(path string) string {
	if !s.MangleNamespaces || !strings.Contains(path, ":") {
		return path
	}
	segments := strings.Split(path, "/")
	for i, segment := range segments[1:] {
		if prefix, name, ok := strings.Cut(segment, ":"); ok && slices.Contains(s.Namespaces, prefix) {
			segments[i+1] = "_" + prefix + "_" + name
		}
	}
	return strings.Join(segments, "/")
}

// keptInLinks marks the bytes that a link's path holds unencoded.
var keptInLinks = func() (kept [256]bool) {
	for _, c := range []byte("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789/-_.!~*'():@&=$,;") {
		kept[c] = true
	}
	return kept
}()

func needsEncoding(path string) bool {
	for i := range len(path) {
		if !keptInLinks[path[i]] {
			return true
		}
	}
	return false
}

// appendEncoded appends path, percent-encoded as Sling encodes it.
func appendEncoded(dst []byte, path string) []byte {
	const hex = "0123456789ABCDEF"
	for _, c := range []byte(path) {
		if keptInLinks[c] {
			dst = append(dst, c)
		} else {
			dst = append(dst, '%', hex[c>>4], hex[c&0xF])
		}
	}
	return dst
}

// encodeLink mangles the path of a link, and percent-encodes its path and query.
// As Sling does, it drops a fragment, and a "?" that nothing follows.
func (s *Settings) encodeLink(link string) string {
	link, _, _ = cutByte(link, '#')
	beforeQuery, query, _ := cutByte(link, '?')
	start := 0 // of the path
	if hasScheme(beforeQuery) {
		start = segmentEnd(beforeQuery, strings.Index(beforeQuery, "://")+len("://"))
	}
	path := s.mangle(beforeQuery[start:])
	if query == "" && path == beforeQuery[start:] && !needsEncoding(path) {
		return beforeQuery
	}
	encoded := append(make([]byte, 0, 256), link[:start]...)
	encoded = appendEncoded(encoded, path)
	if query != "" {
		encoded = appendEncodedQuery(append(encoded, '?'), query)
	}
	return string(encoded)
}

// appendEncodedQuery is appendEncoded for a query, which also keeps "+" and "?".
func appendEncodedQuery(dst []byte, query string) []byte {
	for i := range len(query) {
		if c := query[i : i+1]; c == "+" || c == "?" {
			dst = append(dst, c...)
		} else {
			dst = appendEncoded(dst, c)
		}
	}
	return dst
}
