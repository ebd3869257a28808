package forwarded

import (
	"net/http"
	"net/http/httptest"
	"net/netip"
	"testing"
)

const proxy = "10.0.0.1:4000"

func read(peer string, header http.Header) Request {
	r := httptest.NewRequest(http.MethodGet, "http://inner.test/", nil)
	r.RemoteAddr, r.Header = peer, header
	return Proxies{netip.MustParsePrefix("10.0.0.0/8"), netip.MustParsePrefix("fe80::/10")}.Read(r)
}

func TestClient(t *testing.T) {
	for _, c := range []struct {
		name, peer string
		lines      []string
		want       string
	}{
		{"a stranger's header", "192.0.2.9:1", []string{"192.0.2.1"}, "192.0.2.9"},
		{"no header", proxy, nil, "10.0.0.1"},
		{"one proxy", proxy, []string{"192.0.2.1"}, "192.0.2.1"},
		{"two proxies", proxy, []string{"192.0.2.1, 10.0.0.2"}, "192.0.2.1"},
		{"the client's own claim", proxy, []string{"198.51.100.7, 10.0.0.3, 192.0.2.1"}, "192.0.2.1"},
		{"a line each", proxy, []string{"198.51.100.7", "192.0.2.1", "10.0.0.2"}, "192.0.2.1"},
		{"a client among the proxies", proxy, []string{"10.0.0.3,10.0.0.2"}, "10.0.0.3"},
		{"an unreadable hop", proxy, []string{"198.51.100.7, unknown, 10.0.0.2"}, "10.0.0.2"},
		{"a port", proxy, []string{"192.0.2.1:5000"}, "192.0.2.1"},
		{"IPv6 in brackets", proxy, []string{"[2001:db8::1]"}, "2001:db8::1"},
		{"IPv4 within IPv6", "[::ffff:10.0.0.1]:1", []string{"::ffff:192.0.2.1"}, "192.0.2.1"},
		{"a zone", "[fe80::1%eth0]:1", []string{"2001:db8::1"}, "2001:db8::1"},
		{"no address", "@", []string{"192.0.2.1"}, "invalid IP"},
	} {
		if got := read(c.peer, http.Header{"X-Forwarded-For": c.lines}).Client.String(); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}

func TestOrigin(t *testing.T) {
	for _, c := range []struct{ peer, scheme, host, want string }{
		{"192.0.2.9:1", "https", "outer.test", "http://inner.test"},
		{proxy, "", "", "http://inner.test"},
		{proxy, "HTTPS", "outer.test:8443", "https://outer.test:8443"},
		{proxy, "http, https", "claimed.test, [2001:db8::1]", "https://[2001:db8::1]"},
		{proxy, "javascript", "outer.test/path", "http://inner.test"},
		{proxy, "https", "user@outer.test", "https://inner.test"},
		{proxy, "https", "<b>", "https://inner.test"},
		{proxy, "https", ":443", "https://inner.test"},
	} {
		if got := read(c.peer, http.Header{"X-Forwarded-Proto": {c.scheme}, "X-Forwarded-Host": {c.host}}).Origin(); got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

func TestOfFallsBackOnTheConnection(t *testing.T) {
	r := httptest.NewRequest(http.MethodGet, "https://inner.test/", nil)
	r.Header.Set("X-Forwarded-Host", "claimed.test")
	if got := Of(r); got.Origin() != "https://inner.test" || !got.Secure() {
		t.Errorf("got %+v", got)
	}
	sent := Request{Scheme: "http", Host: "outer.test"}
	if got := Of(With(r, sent)); got != sent {
		t.Errorf("got %+v, want %+v", got, sent)
	}
}
