package web

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"golang.org/x/net/idna"

	"github.com/waymark/waymark/web/internal/forwarded"
)

// A PublicURL is the scheme and host at which browsers reach the console, spelt
// as they spell it. The zero PublicURL leaves both to each request.
type PublicURL struct{ scheme, host string }

// UnmarshalText reads a URL such as https://waymark.example.com. Empty text is
// the zero PublicURL.
func (p *PublicURL) UnmarshalText(text []byte) error {
	if len(text) == 0 {
		*p = PublicURL{}
		return nil
	}
	u, err := url.Parse(string(text))
	if err != nil || defaultPorts[u.Scheme] == "" || u.Hostname() == "" {
		return fmt.Errorf("%q is not a URL such as https://waymark.example.com", text)
	}
	hasPath := strings.Trim(u.Path, "/") != ""
	if hasPath || u.User != nil || u.RawQuery != "" || u.Fragment != "" {
		return fmt.Errorf("the console needs a host of its own: give only %s://%s", u.Scheme, u.Host)
	}
	host := strings.TrimSuffix(u.Host, ":"+defaultPorts[u.Scheme])
	host, err = idna.ToASCII(strings.ToLower(host))
	if err != nil {
		return fmt.Errorf("%q is not a host: %w", u.Host, err)
	}
	*p = PublicURL{scheme: u.Scheme, host: host}
	return nil
}

// defaultPorts has the schemes that the console can be served by.
var defaultPorts = map[string]string{"http": "80", "https": "443"}

// String returns the URL with no slash at its end, or "" for the zero PublicURL.
func (p PublicURL) String() string {
	if p.host == "" {
		return ""
	}
	return p.scheme + "://" + p.host
}

// withForwarded attaches the client, scheme and host that [forwarded.Of] tells
// handlers. The public URL overrules every header, so that no client chooses
// where a link leads.
func (s *Server) withForwarded(r *http.Request) *http.Request {
	sent := s.proxies.Read(r)
	if s.publicURL.host != "" {
		sent.Scheme = s.publicURL.scheme
		sent.Host = s.publicURL.host
	}
	return forwarded.With(r, sent)
}
