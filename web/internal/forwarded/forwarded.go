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
	if !p.trust(sent.Client) {
		return sent
	}
	sent.Client = p.client(sent.Client, r.Header.Values("X-Forwarded-For"))
	if scheme := strings.ToLower(last(r.Header, "X-Forwarded-Proto")); scheme == "http" || scheme == "https" {
		sent.Scheme = scheme
	}
	if host := last(r.Header, "X-Forwarded-Host"); host != "" && isHost(host) {
		sent.Host = host
	}
	return sent
}

// Port returns the X-Forwarded-Port of a trusted proxy, unchecked, or "".
func (p Proxies) Port(r *http.Request) string {
	if port := last(r.Header, "X-Forwarded-Port"); port != "" && p.trust(parseAddress(r.RemoteAddr)) {
		return port
	}
	return ""
}

func (p Proxies) trust(address netip.Addr) bool {
	return slices.ContainsFunc(p, func(network netip.Prefix) bool { return network.Contains(address) })
}

// client walks back from a trusted proxy to the first hop that is not one.
func (p Proxies) client(hop netip.Addr, lines []string) netip.Addr {
	for list := strings.Join(lines, ","); list != "" && p.trust(hop); {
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

// last returns the value that the nearest proxy gave a header.
func last(h http.Header, name string) string {
	_, item := cutLast(strings.Join(h.Values(name), ","))
	return item
}

func cutLast(list string) (rest, item string) {
	comma := strings.LastIndexByte(list, ',')
	return list[:max(comma, 0)], strings.TrimSpace(list[comma+1:])
}

// parseAddress reads an address with or without a port, in the form that a
// network can contain. It returns the zero Addr for anything else.
func parseAddress(text string) netip.Addr {
	withPort, err := netip.ParseAddrPort(text)
	address := withPort.Addr()
	if err != nil {
		address, _ = netip.ParseAddr(strings.Trim(text, "[]"))
	}
	return address.Unmap().WithZone("")
}

func isHost(text string) bool {
	u, err := url.Parse("http://" + text)
	return err == nil && u.Host == text && u.Hostname() != "" && !strings.ContainsAny(text, `<>"`)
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
