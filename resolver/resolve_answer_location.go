package resolver

import (
	"path"
	"strings"
)

// workingLocation is [Resolver.Location] without the oddities that break an
// address: it maps a path once, escapes what no URL may hold, and joins queries.
func (r *Resolver) workingLocation(result Result, req Request) (string, error) {
	location := result.Target
	if hasScheme(location) {
		location = encodeUnsafe(location)
	} else {
		target, tail := cutQueryOrFragment(location)
		if target != "" {
			target = path.Clean(target)
		}
		link, err := r.Link(target, req)
		if err != nil {
			return "", err
		}
		location = link + encodeUnsafe(tail)
	}
	if req.Query == "" || result.DropQuery {
		return location, nil
	}
	return withQuery(location, encodeUnsafe(req.Query)), nil
}

// withQuery adds a query to a link: after any that it has, and before its fragment.
func withQuery(link, query string) string {
	end := strings.IndexByte(link, '#')
	if end < 0 {
		end = len(link)
	}
	separator := "?"
	if strings.Contains(link[:end], "?") {
		separator = "&"
	}
	return link[:end] + separator + query + link[end:]
}

// encodeUnsafe percent-encodes what no URL may hold, and leaves its syntax and
// its escapes alone.
func encodeUnsafe(text string) string {
	if !needsEncoding(text) {
		return text
	}
	var encoded []byte
	for i := range len(text) {
		if c := text[i : i+1]; strings.ContainsAny(c, "?#+[]") || beginsWithEscape(text[i:]) {
			encoded = append(encoded, c...)
		} else {
			encoded = appendEncoded(encoded, c)
		}
	}
	return string(encoded)
}

// beginsWithEscape reports whether text begins with "%" and two hex digits.
func beginsWithEscape(text string) bool {
	return len(text) >= 3 && text[0] == '%' && strings.Trim(text[1:3], "0123456789ABCDEFabcdef") == ""
}
