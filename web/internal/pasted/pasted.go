// Package pasted reads an address as people paste it: with or without a
// scheme, in quotes, among spaces, or with a host in capitals.
package pasted

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/net/idna"

	"github.com/waymark/waymark/resolver"
)

// An Address is a repository path or, if Path is empty, a request.
type Address struct {
	Path    string
	Request resolver.Request
}

var (
	scheme     = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9+.-]*://`)
	hostLike   = regexp.MustCompile(`\.|:\d+$|^\[|^(?i:localhost)$`)
	lineBreaks = strings.NewReplacer("\n", "", "\r", "", "\t", "")
)

// Read returns the address in text. A URL becomes the request that a browser
// would send for it; hosts decides the scheme of a URL that has none.
func Read(text string, hosts []resolver.Host) (Address, error) {
	if len(text) > resolver.MaxURLLength {
		return Address{}, fmt.Errorf("the address is longer than %d bytes", resolver.MaxURLLength)
	}
	text = unwrap(lineBreaks.Replace(strings.ToValidUTF8(text, "\uFFFD")))
	if scheme.MatchString(text) {
		req, err := request(text)
		return Address{Request: req}, err
	}
	text, hasHost := strings.CutPrefix(text, "//")
	if first, _, _ := strings.Cut(text, "/"); !hasHost && !hostLike.MatchString(first) && !knownName(first, hosts) {
		return Address{Path: "/" + strings.Trim(text, "/")}, nil
	}
	secure, err := request("https://" + text)
	if err != nil {
		return Address{}, err
	}
	plain, err := request("http://" + text)
	if !known(secure, hosts) && (known(plain, hosts) || secure.Port != 443 || secure.Host == "localhost") {
		return Address{Request: plain}, err
	}
	return Address{Request: secure}, nil
}

// unwrap takes off the spaces, invisible characters and quotes that come along with a copied address.
func unwrap(text string) string {
	blank := func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) }
	text = strings.TrimFunc(text, blank)
	for _, pair := range [...][2]string{{"<", ">"}, {`"`, `"`}, {"'", "'"}, {"`", "`"}, {"“", "”"}, {"(", ")"}} {
		if inner, ok := strings.CutPrefix(text, pair[0]); ok {
			return strings.TrimFunc(strings.TrimSuffix(inner, pair[1]), blank)
		}
	}
	return text
}

func request(url string) (resolver.Request, error) {
	req, err := resolver.ParseRequest(url)
	if err != nil {
		return resolver.Request{}, err
	}
	if strings.ContainsFunc(req.Host, unicode.IsSpace) {
		return resolver.Request{}, fmt.Errorf("the host %q has a space in it: take it out", req.Host)
	}
	req.Host = strings.ToLower(req.Host)
	if ascii, err := idna.Lookup.ToASCII(req.Host); err == nil {
		req.Host = ascii
	}
	return req, nil
}

func known(req resolver.Request, hosts []resolver.Host) bool {
	origin := req.Origin()
	return slices.ContainsFunc(hosts, func(h resolver.Host) bool { return h.Origin == origin })
}

// knownName reports whether a name with no dot, such as "intranet", is a host's.
func knownName(name string, hosts []resolver.Host) bool {
	suffix := "://" + strings.ToLower(name)
	return slices.ContainsFunc(hosts, func(h resolver.Host) bool { return strings.HasSuffix(h.Origin, suffix) })
}
