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
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Hostname() == "" {
		return fmt.Errorf("%q is not a URL such as https://waymark.example.com", text)
	}
	if u.User != nil || strings.Trim(u.Path, "/") != "" || u.RawQuery != "" || u.Fragment != "" {
		return fmt.Errorf("the console needs a host of its own: give only %s://%s", u.Scheme, u.Host)
	}
	usualPort := map[string]string{"http": ":80", "https": ":443"}[u.Scheme]
	host, err := idna.ToASCII(strings.ToLower(strings.TrimSuffix(u.Host, usualPort)))
	if err != nil {
		return fmt.Errorf("%q is not a host: %w", u.Host, err)
	}
	*p = PublicURL{u.Scheme, host}
	return nil
}

// String returns the URL with no slash at its end, or "" for the zero PublicURL.
func (p PublicURL) String() string {
	if p.host == "" {
		return ""
	}
	return p.scheme + "://" + p.host
}

// asSent attaches to r what [forwarded.Of] tells handlers. The public URL
// overrules every header, so that no client chooses where a link leads.
func (s *Server) asSent(r *http.Request) *http.Request {
	sent := s.proxies.Read(r)
	if s.publicURL.host != "" {
		sent.Scheme, sent.Host = s.publicURL.scheme, s.publicURL.host
	}
	return forwarded.With(r, sent)
}

// fromAnotherSite reports whether another site's page had the browser send r.
// Browsers send no Sec-Fetch-Site over plain HTTP, and the library then compares
// Origin with a Host that a proxy may have replaced.
func (s *Server) fromAnotherSite(r *http.Request) bool {
	own := r.Header.Get("Sec-Fetch-Site") == "" && r.Header.Get("Origin") == forwarded.Of(r).Origin()
	return !own && s.crossOrigin.Check(r) != nil
}
