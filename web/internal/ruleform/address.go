package ruleform

import (
	"errors"
	"fmt"
	"net/netip"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/net/idna"

	"github.com/waymark/waymark/resolver"
)

// An origin is a scheme, host and port as browsers send them.
type origin struct {
	scheme, host string
	port         int
}

func (o origin) at(path string) resolver.Request {
	return resolver.Request{Scheme: o.scheme, Host: o.host, Port: o.port, Path: path}
}

func (o origin) String() string { return o.at("").Origin() }

// name returns the name of the host's node. It always has the port, which
// Sling fills in for some hosts only.
func (o origin) name() string { return quoteKeepingDots(o.host) + "." + strconv.Itoa(o.port) }

// key returns the beginning of the key of every rule for the host.
func (o origin) key() string { return o.scheme + "/" + o.name() + "/" }

func defaultPort(scheme string) int {
	if scheme == "http" {
		return 80
	}
	return 443
}

var (
	schemeText = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9+.-]*://`)
	hostText   = regexp.MustCompile(`^[a-z0-9_-]+(\.[a-z0-9_-]+)*$`)
	hostNames  = idna.New(idna.MapForLookup(), idna.StrictDomainName(false))
)

// parseURL reads a URL as people type it. With no scheme it is https, unless
// its port suggests otherwise.
func parseURL(text string) (o origin, path string, err error) {
	guessed := !schemeText.MatchString(text)
	if guessed {
		text = "https://" + strings.TrimPrefix(text, "//")
	}
	req, err := resolver.ParseRequest(text)
	if err != nil {
		return origin{}, "", err
	}
	if guessed && req.Port%1000 != 443 {
		req.Scheme = "http"
	}
	if req.Scheme != "http" && req.Scheme != "https" {
		return origin{}, "", errors.New("the URL must begin with https:// or http://")
	}
	if authority, _ := splitAuthority(text); strings.Contains(authority, "@") {
		return origin{}, "", errors.New("leave the user name and the @ out of the URL")
	}
	host, err := parseHost(req.Host)
	return origin{req.Scheme, host, req.Port}, req.Path, err
}

// splitAuthority parts a URL that has a scheme after its host and port.
func splitAuthority(url string) (authority, rest string) {
	_, authority, _ = strings.Cut(url, "://")
	if end := strings.IndexAny(authority, "/?#"); end >= 0 {
		return authority[:end], authority[end:]
	}
	return authority, ""
}

func parseHost(text string) (string, error) {
	if ip, err := netip.ParseAddr(strings.Trim(text, "[]")); err == nil && ip.Is6() && ip.Zone() == "" {
		return "[" + ip.String() + "]", nil
	}
	if strings.Contains(text, "*") {
		return "", errors.New("name one host; for many at once, write a pattern under Sling properties")
	}
	const longestHost = 253
	host, err := hostNames.ToASCII(strings.TrimSuffix(text, "."))
	if err != nil || len(host) > longestHost || !hostText.MatchString(host) {
		return "", fmt.Errorf("%.80q is not a host name: write it like www.example.com", text)
	}
	return host, nil
}

// showPath writes a decoded path so that it is easy to read, and parses back.
func showPath(path string) string {
	var text strings.Builder
	for _, r := range path {
		if !strings.ContainsRune("%?#* ", r) && unicode.IsPrint(r) {
			text.WriteRune(r)
			continue
		}
		for _, b := range []byte(string(r)) {
			fmt.Fprintf(&text, "%%%02X", b)
		}
	}
	return text.String()
}

// quoteKeepingDots escapes a host or a repository path. Their dots stay bare,
// as Sling needs them to be when it turns a key into a link.
func quoteKeepingDots(text string) string {
	return strings.ReplaceAll(resolver.Quote(text), `\.`, ".")
}

// cutOrigin takes the origin off a key that names one host.
func cutOrigin(key string) (o origin, rest string, ok bool) {
	scheme, rest, _ := strings.Cut(key, "/")
	quoted, rest, slashed := strings.Cut(rest, "/")
	host, literal := resolver.Unquote(quoted)
	dot := strings.LastIndexByte(host, '.')
	if !slashed || !literal || dot < 0 || scheme != "http" && scheme != "https" {
		return origin{}, "", false
	}
	o = origin{scheme, host, defaultPort(scheme)}
	if port, err := strconv.ParseUint(host[dot+1:], 10, 16); err == nil && port > 0 {
		o.host, o.port = host[:dot], int(port)
	} else if strings.ContainsAny(host[dot:], "0123456789") {
		return origin{}, "", false
	}
	sent, err := parseHost(o.host)
	return o, rest, err == nil && sent == o.host
}
