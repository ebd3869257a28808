package forwarded

import (
	"net/http"
	"net/url"
	"testing"
)

func FuzzHeaders(f *testing.F) {
	f.Add("198.51.100.7, 10.0.0.3", "HTTPS", "outer.test:8443")
	f.Add("[2001:db8::1]:80,,unknown", "http, javascript", "user@[::1]/a?b#c")
	f.Fuzz(func(t *testing.T, clients, scheme, host string) {
		claims := http.Header{"X-Forwarded-For": {clients}, "X-Forwarded-Proto": {scheme}, "X-Forwarded-Host": {host}}
		const stranger = "192.0.2.9:1"
		if got := read(stranger, claims); got != read(stranger, nil) {
			t.Errorf("a stranger's headers give %+v", got)
		}

		got := read(proxy, claims)
		link, err := url.Parse(got.Origin() + "/page")
		if err != nil || link.Host != got.Host || link.Path != "/page" || link.Scheme != "http" && link.Scheme != "https" || !got.Client.IsValid() {
			t.Errorf("%+v makes the link %v (%v)", got, link, err)
		}

		claims["X-Forwarded-For"][0] += ", 192.0.2.1"
		claims["X-Forwarded-Proto"][0] += ",https"
		claims.Add("X-Forwarded-Host", "outer.test")
		if got := read(proxy, claims); got.Origin() != "https://outer.test" || got.Client.String() != "192.0.2.1" {
			t.Errorf("what stands before the proxy's own values gives %+v", got)
		}
	})
}
