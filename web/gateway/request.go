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

// readRequest returns the address that the client asked for, with its host in
// lower case.
func readRequest(r *http.Request, proxies forwarded.Proxies) (resolver.Request, error) {
	sent := proxies.Read(r)
	req := resolver.Request{Scheme: sent.Scheme, Path: cmp.Or(r.URL.Path, "/"), Query: r.URL.RawQuery}
	host, port := cutPort(sent.Host)
	port = cmp.Or(proxies.Port(r), port)
	if !utf8.ValidString(req.Path) {
		req.Path = strings.ToValidUTF8(req.Path, string(utf8.RuneError))
	}
	req.Host, req.Port = strings.ToLower(strings.TrimSuffix(host, ".")), portNumber(req.Scheme, port)
	switch {
	case req.Port == 0 || !validHost(req.Host):
		return req, errBadHost
	case len(req.Path)+len(req.Query) > resolver.MaxURLLength:
		return req, errTooLong
	case req.Path[0] != '/' || strings.IndexByte(req.Path, 0) >= 0:
		return req, errBadPath
	case climbs(req.Path):
		return req, errClimbs
	}
	return req, nil
}

func cutPort(authority string) (host, port string) {
	colon := strings.LastIndexByte(authority, ':')
	if colon < 0 || strings.HasSuffix(authority, "]") {
		return authority, ""
	}
	return authority[:colon], authority[colon+1:]
}

// portNumber returns 0 if the port is not valid.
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

// validHost keeps out text that a rule could mistake for the start of a path.
func validHost(host string) bool {
	if inner, ok := strings.CutPrefix(host, "["); ok {
		inner, closed := strings.CutSuffix(inner, "]")
		address, err := netip.ParseAddr(inner)
		return closed && err == nil && address.Zone() == ""
	}
	for _, c := range []byte(host) {
		if (c < 'a' || c > 'z') && (c < '0' || c > '9') && c != '.' && c != '-' && c != '_' {
			return false
		}
	}
	return host != "" && len(host) <= maxHostLength
}

// isSeparator counts the backslash, as some servers do.
func isSeparator(r rune) bool { return r == '/' || r == '\\' }

// climbs reports whether some server would find a ".." segment in a path. Servlet
// containers take path parameters off first.
func climbs(path string) bool {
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
