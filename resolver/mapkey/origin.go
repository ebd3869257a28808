package mapkey

import (
	"errors"
	"fmt"
	"net/netip"
	"strings"
	"unicode"

	"golang.org/x/net/idna"

	"github.com/waymark/waymark/resolver"
)

// An Origin is a scheme, host and port, as browsers send them.
type Origin struct {
	Scheme string // "http" or "https"
	Host   string // in lower-case ASCII; an IPv6 address is in brackets
	Port   int
}

// OriginOf returns the origin of a request.
func OriginOf(req resolver.Request) Origin {
	return Origin{Scheme: req.Scheme, Host: req.Host, Port: req.Port}
}

// Request returns the request for a decoded path at the origin.
func (o Origin) Request(path string) resolver.Request {
	return resolver.Request{Scheme: o.Scheme, Host: o.Host, Port: o.Port, Path: path}
}

// String returns "scheme://host", with the port unless it is the default.
func (o Origin) String() string { return o.Request("").Origin() }

func isWebScheme(scheme string) bool { return scheme == "http" || scheme == "https" }

func defaultPort(scheme string) int {
	if scheme == "http" {
		return 80
	}
	return 443
}

// maxHostLength is the longest name that DNS allows.
const maxHostLength = 253

// browserIDNA converts names as browsers do, which allow an underscore or a
// hyphen anywhere.
var browserIDNA = idna.New(idna.MapForLookup(), idna.StrictDomainName(false), idna.CheckHyphens(false))

// normalizeHost returns a host as browsers send it.
func normalizeHost(text string) (string, error) {
	if isASCIIHost(text) && !strings.Contains(text, "xn--") {
		return text, nil // The usual case needs no conversion, which is slow.
	}
	ip, err := netip.ParseAddr(strings.Trim(text, "[]"))
	if err == nil && ip.Is6() && ip.Zone() == "" {
		return "[" + ip.String() + "]", nil
	}
	if strings.Contains(text, "*") {
		return "", errors.New("name one host; for many at once, write a rule with a pattern in sling:match")
	}
	if strings.ContainsFunc(text, unicode.IsSpace) {
		return "", fmt.Errorf("%.80q is not a host name: take out the space, or begin a path with a slash", text)
	}
	host, err := browserIDNA.ToASCII(strings.TrimSuffix(text, "."))
	if err != nil || !isASCIIHost(host) {
		return "", fmt.Errorf("%.80q is not a host name: write a host like www.example.com, and begin a path with a slash", text)
	}
	return host, nil
}

// isASCIIHost reports whether host is labels of lower-case letters, digits,
// hyphens and underscores, with a dot between each two.
func isASCIIHost(host string) bool {
	for label := range strings.SplitSeq(host, ".") {
		if label == "" || strings.Trim(label, "abcdefghijklmnopqrstuvwxyz0123456789-_") != "" {
			return false
		}
	}
	return len(host) <= maxHostLength
}
