package ruleform

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store/format"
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

var schemeText = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9+.-]*://`)

// parseURL reads a URL as people type it. The path is decoded, and rest is all
// that follows the host, as it is written.
func parseURL(text string) (o origin, path, rest string, err error) {
	home, rest, err := format.CutOrigin(text)
	if err != nil {
		return origin{}, "", "", err
	}
	req, err := resolver.ParseRequest(home.Origin() + rest)
	return origin{home.Scheme, home.Host, home.Port}, req.Path, rest, err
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
	sent, _, err := format.CutOrigin(o.String())
	return o, rest, err == nil && sent.Host == o.host
}
