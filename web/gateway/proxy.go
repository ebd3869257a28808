package gateway

import (
	"fmt"
	"log/slog"
	"maps"
	"net"
	"net/http"
	"net/http/httputil"
	"net/netip"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/web/internal/forwarded"
)

const (
	connectTimeout  = 5 * time.Second
	responseTimeout = 30 * time.Second // until the origin's headers have come
	idleTimeout     = 90 * time.Second
	idleConnections = 256
)

// ParseOrigin reads the URL of an origin server. A path in it is put before
// every resolved path.
func ParseOrigin(text string) (*url.URL, error) {
	u, err := url.Parse(text)
	if err != nil || !isOrigin(u) {
		return nil, fmt.Errorf(
			"an origin is a URL such as http://localhost:4503, with no user, query or fragment, not %q", text)
	}
	return u, nil
}

func isOrigin(u *url.URL) bool {
	isHTTP := u.Scheme == "http" || u.Scheme == "https"
	hasExtras := u.User != nil || u.RawQuery != "" || u.Fragment != ""
	return isHTTP && u.Hostname() != "" && !hasExtras
}

// newProxy returns the backend that passes requests on to config.Origin.
func newProxy(config Config) backend {
	shared := httputil.ReverseProxy{
		Transport: &http.Transport{
			DialContext:           (&net.Dialer{Timeout: connectTimeout}).DialContext,
			TLSHandshakeTimeout:   connectTimeout,
			ResponseHeaderTimeout: responseTimeout,
			IdleConnTimeout:       idleTimeout,
			MaxIdleConnsPerHost:   idleConnections,
			ForceAttemptHTTP2:     true,
			DisableCompression:    true, // Compression is between the client and the origin.
		},
		ErrorLog: slog.NewLogLogger(config.Log.Handler(), slog.LevelWarn),
		ErrorHandler: func(w http.ResponseWriter, r *http.Request, err error) {
			if r.Context().Err() == nil { // Otherwise it is the client that has gone.
				config.Log.Warn("the origin did not answer", "origin", config.Origin.Host, "error", err)
			}
			pageOriginFailed.send(w)
		},
	}
	return func(w http.ResponseWriter, r *http.Request, res resolution) {
		proxy := shared // a copy, whose hooks know this request
		proxy.Rewrite = func(p *httputil.ProxyRequest) {
			p.SetURL(config.Origin)
			p.Out.URL.RawQuery = p.In.URL.RawQuery // even if Go cannot parse it
			client := forwarded.Proxies(config.TrustedProxies).Read(r).Client
			setForwarded(p.Out.Header, res.request, client)
		}
		proxy.ModifyResponse = func(*http.Response) error {
			addVary(w.Header(), res.result) // An interim response, such as 103, wipes the headers.
			return nil
		}
		proxy.ServeHTTP(w, r)
	}
}

// setForwarded tells the origin what the gateway believes, and nothing else that
// the client claims.
func setForwarded(header http.Header, req resolver.Request, client netip.Addr) {
	maps.DeleteFunc(header, func(name string, _ []string) bool {
		// Some servers let the last two replace the path.
		return strings.HasPrefix(name, "X-Forwarded-") || name == "X-Original-Url" || name == "X-Rewrite-Url"
	})
	if client.IsValid() {
		header.Set("X-Forwarded-For", client.String())
	}
	header.Set("X-Forwarded-Proto", req.Scheme)
	header.Set("X-Forwarded-Host", strings.TrimPrefix(req.Origin(), req.Scheme+"://"))
	header.Set("X-Forwarded-Port", strconv.Itoa(req.Port))
}
