// Package forwarded tells who sent a request, and to which host and scheme,
// when proxies may stand in between.
//
// Anyone can write an X-Forwarded header, and each proxy adds to its end. So
// the headers count only on a connection from a trusted proxy, and are read
// from the end. A server reads them once, attaches the result with [With], and
// its handlers ask [Of].
package forwarded

import (
	"context"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
)

// A Request is a request as its client sent it.
type Request struct {
	Client netip.Addr // zero if the connection has no IP address
	Scheme string     // "http" or "https"
	Host   string     // with the port, if the client gave one
}

// Origin returns what goes before a path to make a link for the client.
func (r Request) Origin() string { return r.Scheme + "://" + r.Host }

// Secure reports whether the client used TLS.
func (r Request) Secure() bool { return r.Scheme == "https" }

// Proxies are the networks whose X-Forwarded headers are believed.
type Proxies []netip.Prefix

// Read returns r as its client sent it. What a trusted proxy leaves out, or
// gives in an unreadable form, is taken from the connection.
func (p Proxies) Read(r *http.Request) Request {
	sent := Request{Client: parseAddress(r.RemoteAddr), Scheme: "http", Host: r.Host}
	if r.TLS != nil {
		sent.Scheme = "https"
	}
	if !p.trusts(sent.Client) {
		return sent
	}
	sent.Client = p.client(sent.Client, r.Header.Values("X-Forwarded-For"))
	scheme := strings.ToLower(lastValue(r.Header, "X-Forwarded-Proto"))
	if scheme == "http" || scheme == "https" {
		sent.Scheme = scheme
	}
	if host := lastValue(r.Header, "X-Forwarded-Host"); host != "" && isHost(host) {
		sent.Host = host
	}
	return sent
}

// Port returns the X-Forwarded-Port of a trusted proxy, unchecked, or "".
func (p Proxies) Port(r *http.Request) string {
	if port := lastValue(r.Header, "X-Forwarded-Port"); port != "" && p.trusts(parseAddress(r.RemoteAddr)) {
		return port
	}
	return ""
}

func (p Proxies) trusts(address netip.Addr) bool {
	return slices.ContainsFunc(p, func(network netip.Prefix) bool { return network.Contains(address) })
}

// client walks X-Forwarded-For back from the peer, and returns the first address
// that is not a trusted proxy. It stops early at an item that is no address.
func (p Proxies) client(peer netip.Addr, forwardedFor []string) netip.Addr {
	hop := peer
	list := strings.Join(forwardedFor, ",")
	for list != "" && p.trusts(hop) {
		var item string
		list, item = cutLast(list)
		earlier := parseAddress(item)
		if !earlier.IsValid() {
			break
		}
		hop = earlier
	}
	return hop
}

// lastValue returns the value that the nearest proxy gave a header.
func lastValue(h http.Header, name string) string {
	_, item := cutLast(strings.Join(h.Values(name), ","))
	return item
}

// cutLast takes the last item off a comma-separated list.
func cutLast(list string) (rest, item string) {
	comma := strings.LastIndexByte(list, ',')
	if comma < 0 {
		return "", strings.TrimSpace(list)
	}
	return list[:comma], strings.TrimSpace(list[comma+1:])
}

// parseAddress reads an IP address with or without a port. It drops a zone and the
// IPv6 wrapping of an IPv4 address, since no [netip.Prefix] would contain those.
// It returns the zero Addr for any other text.
func parseAddress(text string) netip.Addr {
	withPort, err := netip.ParseAddrPort(text)
	address := withPort.Addr()
	if err != nil {
		address, _ = netip.ParseAddr(strings.Trim(text, "[]"))
	}
	return address.Unmap().WithZone("")
}

// isHost reports whether text is a host with an optional port, and nothing more.
func isHost(text string) bool {
	u, err := url.Parse("http://" + text)
	if err != nil || strings.ContainsAny(text, `<>"`) { // Package url lets these through.
		return false
	}
	return u.Host == text && u.Hostname() != ""
}

type contextKey struct{}

// With returns a shallow copy of r for which [Of] returns sent.
func With(r *http.Request, sent Request) *http.Request {
	return r.WithContext(context.WithValue(r.Context(), contextKey{}, sent))
}

// Of returns what [With] attached to r, or else what its connection shows.
func Of(r *http.Request) Request {
	if sent, ok := r.Context().Value(contextKey{}).(Request); ok {
		return sent
	}
	return Proxies(nil).Read(r)
}
