package gateway

import (
	"cmp"
	"errors"
	"log/slog"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"sync/atomic"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/web/internal/statuswriter"
)

// Config says what a gateway serves. Only Site is required.
type Config struct {
	// Site returns the current resolver of the environment to serve, and is called
	// for every request. While it returns nil, the response is 503.
	Site func() *resolver.Resolver
	// Origin is the server that gets whatever is not a redirect; see [ParseOrigin].
	Origin *url.URL
	// TrustedProxies are the peers whose X-Forwarded headers count.
	TrustedProxies []netip.Prefix
	// Observe is called once for each request that was resolved and not refused,
	// and must not block. The result's Kind is [resolver.Missing] exactly if the
	// response was 404, since an origin may hold more or less than the tree does.
	Observe func(resolver.Request, resolver.Result)
	// Log gets failures of rules and of the origin. Nil means [slog.Default].
	Log *slog.Logger
}

// New returns a gateway in front of config.Origin. With no origin it serves a
// plain preview of each page, and mounted files and handlers.
func New(config Config) http.Handler {
	g := newGateway(config, servePreview)
	if config.Origin != nil {
		g.backend = newProxy(g.Config)
	}
	return g
}

// Middleware returns a gateway in front of a handler, which takes the place of
// config.Origin. The handler finds the resolved path plus path info in URL.Path,
// and what the client asked for in RequestURI.
func Middleware(config Config) func(http.Handler) http.Handler {
	return func(next http.Handler) http.Handler {
		return newGateway(config, func(w http.ResponseWriter, r *http.Request, _ resolution) { next.ServeHTTP(w, r) })
	}
}

// A resolution is a request with the engine's result for it.
type resolution struct {
	env     *environment
	request resolver.Request
	result  resolver.Result
}

// A backend serves what is not a redirect. The HTTP request has the resolved path.
type backend func(http.ResponseWriter, *http.Request, resolution)

type gateway struct {
	Config
	backend backend
	lastEnv atomic.Pointer[environment] // kept for as long as Site returns the same resolver
}

func newGateway(config Config, next backend) *gateway {
	config.Log = cmp.Or(config.Log, slog.Default())
	if config.Observe == nil {
		config.Observe = func(resolver.Request, resolver.Result) {}
	}
	return &gateway{Config: config, backend: next}
}

// ServeHTTP runs for every request of the public, so it avoids allocating.
func (g *gateway) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	env := g.currentEnvironment()
	if env == nil {
		pageNotReady.send(w)
		return
	}
	request, refused := readRequest(r, g.TrustedProxies)
	if refused != nil {
		refused.send(w)
		return
	}
	request.Host = env.hostAsWritten(request.Host)
	if env.UsesHeaders() {
		request.Header = resolver.NewHeader(r.Header)
	}

	result, location, err := env.Answer(request)
	if err != nil {
		g.sendResolveError(w, err)
		return
	}
	addVary(w.Header(), result)
	if result.Kind != resolver.Redirect {
		g.passOn(w, r, resolution{env, request, result})
		return
	}
	redirect(w, location, result.Status)
	g.Observe(request, result)
}

// currentEnvironment returns nil while there is no resolver.
func (g *gateway) currentEnvironment() *environment {
	current := g.Site()
	if current == nil {
		return nil
	}
	env := g.lastEnv.Load()
	if env == nil || env.Resolver != current {
		env = newEnvironment(current)
		g.lastEnv.Store(env)
	}
	return env
}

func (g *gateway) sendResolveError(w http.ResponseWriter, err error) {
	if errors.Is(err, resolver.ErrUnsafeRedirect) {
		pageUnsafeRedirect.send(w)
		return
	}
	g.Log.Error("a request could not be resolved", "error", err)
	pageUnresolved.send(w)
}

// addVary tells caches which request headers the result depends on.
func addVary(header http.Header, result resolver.Result) {
	for _, name := range result.Vary {
		if !slices.Contains(header["Vary"], name) {
			header.Add("Vary", name)
		}
	}
}

// redirect sends 302 in place of a stored status with which HTTP cannot redirect.
func redirect(w http.ResponseWriter, location string, status int) {
	if status < 300 || status > 399 {
		status = http.StatusFound
	}
	w.Header()["Location"] = []string{location}
	w.WriteHeader(status)
}

// passOn gives a request to the backend, unless its resolved path must not be served.
func (g *gateway) passOn(w http.ResponseWriter, r *http.Request, res resolution) {
	path := res.result.Path
	if res.result.Kind != resolver.Missing { // A missing path includes its path info already.
		path += res.result.PathInfo
	}
	if hasDotDot(path) {
		pageDotDot.send(w)
		return
	}
	response := &statuswriter.Writer{ResponseWriter: w}
	if res.env.exposesPrivate(path) {
		pageNotFound.send(response)
	} else {
		g.backend(response, withPath(r, path), res)
	}

	// The backend has the last word on whether the page exists.
	if response.Status == http.StatusNotFound {
		res.result.Kind = resolver.Missing
	} else if res.result.Kind == resolver.Missing {
		res.result.Kind = resolver.Found
	}
	g.Observe(res.request, res.result)
}

// withPath returns a shallow copy of r, since a handler must not change its request.
func withPath(r *http.Request, path string) *http.Request {
	r = r.WithContext(r.Context())
	r.URL = new(*r.URL)
	r.URL.Path = path
	r.URL.RawPath = ""
	return r
}
