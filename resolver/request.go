package resolver

import (
	"errors"
	"fmt"
	"net/url"
	"strconv"
	"strings"
	"unicode/utf8"
)

// MaxURLLength is the most bytes in a URL to resolve or a path to map.
const MaxURLLength = 8192

var errTooLong = fmt.Errorf("the address is longer than %d bytes", MaxURLLength)

// A Request is the part of an HTTP request that resolving looks at.
type Request struct {
	Scheme string // in lower case
	Host   string // matched as it stands, so its letter case counts
	Port   int    // 0 for the scheme's default
	Path   string // percent-decoded, with a leading slash
	Query  string // as it was sent, without the "?"
	Header Header
}

// localhost is where a bare path is asked for.
var localhost = Request{Scheme: "http", Host: "localhost", Port: 80}

// ParseRequest reads a URL. Text with no "scheme://" is a path, and is taken as
// it is, as a request to http://localhost.
func ParseRequest(text string) (Request, error) {
	if len(text) > MaxURLLength {
		return Request{}, errTooLong
	}
	text = validText(text)
	if !hasScheme(text) {
		if !strings.HasPrefix(text, "/") {
			text = "/" + text
		}
		req := localhost
		req.Path = text
		return req, nil
	}
	u, err := splitURL(text)
	if err != nil {
		return Request{}, err
	}
	if u.host == "" {
		return Request{}, fmt.Errorf("the URL %q has no host", text)
	}
	if strings.IndexByte(u.host, ':') >= 0 && !strings.HasSuffix(u.host, "]") {
		return Request{}, fmt.Errorf("the host in %q has a colon too many: give one port, and put an IPv6 address in brackets", text)
	}
	req := u.request()
	if strings.IndexByte(req.Path, '%') >= 0 {
		decoded, err := url.PathUnescape(req.Path)
		if err != nil {
			return Request{}, fmt.Errorf(`the URL %q has a "%%" without two hex digits after it: write a percent sign as %%25`, text)
		}
		req.Path = validText(decoded)
	}
	return req, nil
}

// validText replaces bytes that are not UTF-8, as Java's decoders do.
func validText(text string) string {
	if utf8.ValidString(text) {
		return text
	}
	return strings.ToValidUTF8(text, string(utf8.RuneError))
}

// Origin returns "scheme://host", with the port unless it is the default.
func (r Request) Origin() string { return string(r.appendOrigin(nil)) }

func (r Request) appendOrigin(dst []byte) []byte {
	dst = append(append(append(dst, r.Scheme...), "://"...), r.Host...)
	if r.Port > 0 && r.Port != defaultPort(r.Scheme) {
		dst = strconv.AppendInt(append(dst, ':'), int64(r.Port), 10)
	}
	return dst
}

// URL returns the URL that ParseRequest reads as r.
func (r Request) URL() string {
	text := appendEncoded(r.appendOrigin(nil), r.Path)
	if r.Query != "" {
		text = append(append(text, '?'), r.Query...)
	}
	return string(text)
}

// Subject returns the text that incoming patterns are matched against, such as
// "https/www.example.com.443/a.html".
func (r Request) Subject() string {
	port := r.Port
	if port == 0 {
		port = defaultPort(r.Scheme)
	}
	text := append(make([]byte, 0, 256), r.Scheme...)
	text = append(append(append(text, '/'), r.Host...), '.')
	text = strconv.AppendInt(text, int64(port), 10)
	return string(append(text, r.Path...))
}

// parseLookupKey undoes Subject, and reports whether the text had that form.
func parseLookupKey(subject string) (Request, bool) {
	scheme, rest, _ := strings.Cut(subject, "/")
	host, path, hasPath := strings.Cut(rest, "/")
	req := Request{Scheme: scheme, Host: host, Path: "/" + path}
	dot := strings.LastIndexByte(host, '.')
	port, ok := parsePort(host[dot+1:])
	if ok && dot > 0 {
		req.Host, req.Port = host[:dot], port
	}
	return req, hasPath && req.Port > 0 && hasScheme(scheme+"://")
}

// parsePartialLookupKey is parseLookupKey for text that may stop short of the path, or
// of the port.
func parsePartialLookupKey(text string) (Request, bool) {
	if strings.Count(text, "/") != 1 {
		return parseLookupKey(text)
	}
	req, ok := parseLookupKey(text + "/")
	if !ok {
		req.Host, req.Port = strings.TrimSuffix(req.Host, "."), defaultPort(req.Scheme)
	}
	return req, req.Port > 0 && req.Host != ""
}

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
func hasScheme(text string) bool {
	for i := range len(text) {
		c := text[i]
		letter := 'a' <= c|0x20 && c|0x20 <= 'z'
		if !letter && (i == 0 || !isDigit(c) && c != '+' && c != '-' && c != '.') {
			return i > 0 && strings.HasPrefix(text[i:], "://")
		}
	}
	return false
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// urlParts is a URL taken apart with nothing decoded, and next to nothing
// refused: net/url rejects much that Sling lets through.
type urlParts struct {
	scheme, host string
	port         int // -1 if there is none
	path, query  string
}

func splitURL(text string) (urlParts, error) {
	scheme, rest, ok := cutByte(text, ':')
	if !ok {
		return urlParts{}, errors.New("a URL begins with a scheme, such as https://")
	}
	u := urlParts{scheme: strings.ToLower(scheme), port: -1}
	rest, _, _ = cutByte(rest, '#')
	u.path, u.query, _ = cutByte(rest, '?')
	if rest, ok = strings.CutPrefix(u.path, "//"); !ok {
		return u, nil
	}
	end := segmentEnd(rest, 0)
	u.host, u.path = rest[:end], rest[end:]
	for hasUser := true; hasUser; {
		if _, rest, hasUser = cutByte(u.host, '@'); hasUser {
			u.host = rest
		}
	}
	if strings.IndexByte(u.host, ':') < 0 || strings.HasSuffix(u.host, "]") {
		return u, nil
	}
	colon := strings.LastIndexByte(u.host, ':')
	digits := u.host[colon+1:]
	if u.host = u.host[:colon]; digits == "" {
		return u, nil
	}
	if u.port, ok = parsePort(digits); !ok {
		return urlParts{}, fmt.Errorf("the port %q in %q is not a number from 1 to 65535", digits, text)
	}
	return u, nil
}

// cutByte is strings.Cut for one byte, which it finds in half the time.
func cutByte(text string, at byte) (before, after string, found bool) {
	if i := strings.IndexByte(text, at); i >= 0 {
		return text[:i], text[i+1:], true
	}
	return text, "", false
}

func parsePort(digits string) (int, bool) {
	port, err := strconv.ParseUint(digits, 10, 16)
	return int(port), err == nil && port > 0
}

func (u urlParts) request() Request {
	req := Request{Scheme: u.scheme, Host: u.host, Port: u.port, Path: u.path, Query: u.query}
	if req.Port < 0 {
		req.Port = defaultPort(req.Scheme)
	}
	if req.Path == "" {
		req.Path = "/"
	}
	return req
}
