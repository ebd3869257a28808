package gateway

import (
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"net/http/httputil"
	"net/url"
	"strconv"
	"strings"
	"time"
)

const (
	connectTimeout  = 5 * time.Second
	answerTimeout   = 30 * time.Second // until the origin's headers have come
	idleTimeout     = 90 * time.Second
	idleConnections = 256
)

// ParseOrigin reads the URL of an origin server. A path in it is put before
// every resolved path.
func ParseOrigin(text string) (*url.URL, error) {
	u, err := url.Parse(text)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Hostname() == "" || u.User != nil || u.RawQuery != "" || u.Fragment != "" {
		return nil, fmt.Errorf("an origin is a URL such as http://localhost:4503, with no user, query or fragment, not %q", text)
	}
	return u, nil
}

func newProxy(config Config) backend {
	shared := httputil.ReverseProxy{
		Transport: &http.Transport{
			DialContext:           (&net.Dialer{Timeout: connectTimeout}).DialContext,
			TLSHandshakeTimeout:   connectTimeout,
			ResponseHeaderTimeout: answerTimeout,
			IdleConnTimeout:       idleTimeout,
			MaxIdleConnsPerHost:   idleConnections,
			ForceAttemptHTTP2:     true,
			DisableCompression:    true, // That is between the client and the origin.
		},
		ErrorLog: slog.NewLogLogger(config.Log.Handler(), slog.LevelWarn),
		ErrorHandler: func(w http.ResponseWriter, r *http.Request, err error) {
			if r.Context().Err() == nil { // Otherwise it is the client that has gone.
				config.Log.Warn("the origin did not answer", "origin", config.Origin.Host, "error", err)
			}
			http.Error(w, "The server behind this one did not answer.", http.StatusBadGateway)
		},
	}
	return func(w http.ResponseWriter, r *http.Request, v visit) {
		proxy := shared
		proxy.Rewrite = func(p *httputil.ProxyRequest) {
			p.SetURL(config.Origin)
			p.Out.URL.RawQuery = p.In.URL.RawQuery // even if Go cannot parse it
			setForwarded(p, v, fromProxy(r, config.TrustedProxies))
		}
		// An interim answer, such as 103, wipes the headers that are set so far.
		w.Header().Del("Vary")
		proxy.ModifyResponse = func(answer *http.Response) error {
			for _, name := range v.result.Vary {
				answer.Header.Add("Vary", name)
			}
			return nil
		}
		proxy.ServeHTTP(w, r)
	}
}

// setForwarded tells the origin what the gateway believes about the client.
func setForwarded(p *httputil.ProxyRequest, v visit, trusted bool) {
	header := p.Out.Header
	for name := range header {
		if !trusted && strings.HasPrefix(name, "X-Forwarded-") {
			delete(header, name)
		}
	}
	// Some servers let these replace the path.
	header.Del("X-Original-Url")
	header.Del("X-Rewrite-Url")
	if trusted {
		header["X-Forwarded-For"] = append([]string{}, p.In.Header["X-Forwarded-For"]...)
	}
	p.SetXForwarded()
	header.Set("X-Forwarded-Proto", v.request.Scheme)
	header.Set("X-Forwarded-Host", strings.TrimPrefix(v.request.Origin(), v.request.Scheme+"://"))
	header.Set("X-Forwarded-Port", strconv.Itoa(v.request.Port))
}
