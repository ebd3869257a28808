package gateway

import (
	"cmp"
	"net/http"
	"net/netip"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/web/internal/forwarded"
)

const maxHostLength = 255

// readRequest returns the URL that the client asked for, with its host in lower
// case. If the request must be refused, it returns the page that says why.
func readRequest(r *http.Request, proxies forwarded.Proxies) (resolver.Request, *errorPage) {
	sent := proxies.Read(r)
	host, port := cutPort(sent.Host)
	req := resolver.Request{
		Scheme: sent.Scheme,
		Host:   strings.ToLower(strings.TrimSuffix(host, ".")),
		Port:   portNumber(sent.Scheme, cmp.Or(proxies.Port(r), port)),
		Path:   cmp.Or(r.URL.Path, "/"),
		Query:  r.URL.RawQuery,
	}
	if !utf8.ValidString(req.Path) {
		req.Path = strings.ToValidUTF8(req.Path, string(utf8.RuneError))
	}
	switch {
	case req.Port == 0 || !validHost(req.Host):
		return req, pageBadHost
	case len(req.Path)+len(req.Query) > resolver.MaxURLLength:
		return req, pageTooLong
	case req.Path[0] != '/' || strings.IndexByte(req.Path, 0) >= 0:
		return req, pageBadPath
	case hasDotDot(req.Path):
		return req, pageDotDot
	}
	return req, nil
}

// cutPort is like [net.SplitHostPort], but the port is optional and an IPv6 address keeps its brackets.
func cutPort(authority string) (host, port string) {
	colon := strings.LastIndexByte(authority, ':')
	if colon < 0 || strings.HasSuffix(authority, "]") {
		return authority, ""
	}
	return authority[:colon], authority[colon+1:]
}

// portNumber returns the scheme's default for no digits, and 0 for an invalid port.
func portNumber(scheme, digits string) int {
	switch {
	case digits == "" && scheme == "http":
		return 80
	case digits == "":
		return 443
	}
	if port, err := strconv.ParseUint(digits, 10, 16); err == nil {
		return int(port)
	}
	return 0
}

// validHost accepts a lower-case host name, or an IPv6 address in brackets. It keeps
// out text that a rule could mistake for the start of a path.
func validHost(host string) bool {
	if inner, ok := strings.CutPrefix(host, "["); ok {
		inner, closed := strings.CutSuffix(inner, "]")
		address, err := netip.ParseAddr(inner)
		return closed && err == nil && address.Zone() == ""
	}
	for _, c := range []byte(host) {
		if !isHostByte(c) {
			return false
		}
	}
	return host != "" && len(host) <= maxHostLength
}

func isHostByte(c byte) bool {
	isLetter := 'a' <= c && c <= 'z'
	isDigit := '0' <= c && c <= '9'
	isPunctuation := c == '.' || c == '-' || c == '_'
	return isLetter || isDigit || isPunctuation
}

// isSeparator reports whether r separates segments. Some servers count the backslash.
func isSeparator(r rune) bool { return r == '/' || r == '\\' }

// hasDotDot reports whether some server would find a ".." segment in a path. Servlet
// containers take path parameters off first.
func hasDotDot(path string) bool {
	if !strings.Contains(path, "..") {
		return false
	}
	for segment := range strings.FieldsFuncSeq(path, isSeparator) {
		if name, _, _ := strings.Cut(segment, ";"); name == ".." {
			return true
		}
	}
	return false
}
