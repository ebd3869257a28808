package resolver

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// urlParts is a URL taken apart with nothing decoded, and next to nothing
// refused: net/url rejects much that Sling lets through.
type urlParts struct {
	scheme, host string
	port         int // -1 if there is none
	path, query  string
	hasQuery     bool // even an empty one
}

// splitURL takes a URL apart, and drops its fragment and any "user@".
func splitURL(text string) (urlParts, error) {
	scheme, rest, ok := cutByte(text, ':')
	if !ok {
		return urlParts{}, errors.New("a URL begins with a scheme, such as https://")
	}
	u := urlParts{scheme: strings.ToLower(scheme), port: -1}
	rest, _, _ = cutByte(rest, '#')
	u.path, u.query, u.hasQuery = cutByte(rest, '?')
	rest, hasHost := strings.CutPrefix(u.path, "//")
	if !hasHost {
		return u, nil
	}
	end := segmentEnd(rest, 0)
	u.host = rest[:end]
	u.path = rest[end:]
	// IndexByte is much quicker than LastIndexByte, so it rules out the usual case.
	if strings.IndexByte(u.host, '@') >= 0 {
		u.host = u.host[strings.LastIndexByte(u.host, '@')+1:]
	}

	// The colons of an IPv6 address stand in brackets.
	hasPort := strings.IndexByte(u.host, ':') >= 0 && !strings.HasSuffix(u.host, "]")
	if !hasPort {
		return u, nil
	}
	colon := strings.LastIndexByte(u.host, ':')
	digits := u.host[colon+1:]
	u.host = u.host[:colon]
	if digits == "" {
		return u, nil
	}
	u.port, ok = parsePort(digits)
	if !ok {
		return urlParts{}, fmt.Errorf("the port %q in %q is not a number from 1 to 65535", digits, text)
	}
	return u, nil
}

// request fills in the default port, and "/" for an empty path.
func (u urlParts) request() Request {
	req := Request{Scheme: u.scheme, Host: u.host, Port: u.port, Path: u.path, Query: u.query}
	req.ForceQuery = u.hasQuery && u.query == ""
	if req.Port < 0 {
		req.Port = defaultPort(req.Scheme)
	}
	if req.Path == "" {
		req.Path = "/"
	}
	return req
}

func parsePort(digits string) (int, bool) {
	port, err := strconv.ParseUint(digits, 10, 16)
	return int(port), err == nil && port > 0
}

// defaultPort returns -1 for a scheme other than http and https, as Java does.
func defaultPort(scheme string) int {
	switch scheme {
	case "http":
		return 80
	case "https":
		return 443
	}
	return -1
}

// hasScheme reports whether text begins with "scheme://".
func hasScheme(text string) bool { return strings.HasPrefix(afterSchemeName(text), "://") }

// startsWithScheme reports whether text begins with "scheme:", as "mailto:a@b" does too.
func startsWithScheme(text string) bool { return strings.HasPrefix(afterSchemeName(text), ":") }

// afterSchemeName returns what follows the name with which text begins, or "" if
// that cannot be a scheme's.
func afterSchemeName(text string) string {
	if text == "" || !isLetter(text[0]) {
		return ""
	}
	for i := 1; i < len(text); i++ {
		if !isSchemeByte(text[i]) {
			return text[i:]
		}
	}
	return ""
}

func isSchemeByte(c byte) bool {
	switch c {
	case '+', '-', '.':
		return true
	}
	return isLetter(c) || isDigit(c)
}

func isLetter(c byte) bool { return ('a' <= c && c <= 'z') || ('A' <= c && c <= 'Z') }

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// cutByte is strings.Cut for one byte, which it finds in half the time.
func cutByte(text string, at byte) (before, after string, found bool) {
	if i := strings.IndexByte(text, at); i >= 0 {
		return text[:i], text[i+1:], true
	}
	return text, "", false
}
