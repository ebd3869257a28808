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
	// Site returns the current resolver, and is called for every request. While it
	// returns nil, the answer is 503.
	Site func() *resolver.Resolver
	// Origin is the server that gets whatever is not a redirect; see [ParseOrigin].
	Origin *url.URL
	// TrustedProxies are the peers whose X-Forwarded headers count.
	TrustedProxies []netip.Prefix
	// Observe is called once for each request that was resolved and not refused,
	// and must not block. The result's Kind is [resolver.Missing] exactly if the
	// answer was 404, since an origin may hold more or less than the tree does.
	Observe func(resolver.Request, resolver.Result)
	// Log gets failures of rules and of the origin. Nil means [slog.Default].
	Log *slog.Logger
}

// New returns a gateway in front of config.Origin. With no origin it serves
// previews of pages, and mounted files and handlers.
func New(config Config) http.Handler {
	g := newGateway(config, preview)
	if config.Origin != nil {
		g.next = newProxy(g.Config)
	}
	return g
}

// Middleware returns a gateway in front of a handler, which takes the place of
// config.Origin. The handler finds the resolved path plus path info in URL.Path,
// and what the client asked for in RequestURI.
func Middleware(config Config) func(http.Handler) http.Handler {
	return func(next http.Handler) http.Handler {
		return newGateway(config, func(w http.ResponseWriter, r *http.Request, _ visit) { next.ServeHTTP(w, r) })
	}
}

// A visit is a request that has been resolved.
type visit struct {
	site    *site
	request resolver.Request
	result  resolver.Result
}

// A backend answers what is not a redirect. The request has the resolved path.
type backend func(http.ResponseWriter, *http.Request, visit)

type gateway struct {
	Config
	next   backend
	latest atomic.Pointer[site]
}

func newGateway(config Config, next backend) *gateway {
	config.Log = cmp.Or(config.Log, slog.Default())
	if config.Observe == nil {
		config.Observe = func(resolver.Request, resolver.Result) {}
	}
	return &gateway{Config: config, next: next}
}

func (g *gateway) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if err := g.serve(w, r); err != nil {
		g.fail(w, err)
	}
}

func (g *gateway) serve(w http.ResponseWriter, r *http.Request) (err error) {
	v := visit{site: g.currentSite()}
	if v.site == nil {
		return errNotReady
	}
	if v.request, err = readRequest(r, g.TrustedProxies); err != nil {
		return err
	}
	v.request.Host = v.site.spell(v.request.Host)
	if v.site.UsesHeaders() {
		v.request.Header = resolver.NewHeader(r.Header)
	}
	var location string
	if v.result, location, err = v.site.Answer(v.request); err != nil {
		return err
	}
	addVary(w.Header(), v.result)
	if v.result.Kind != resolver.Redirect {
		return g.handOn(w, r, v)
	}
	redirect(w, location, v.result.Status)
	g.Observe(v.request, v.result)
	return nil
}

func (g *gateway) currentSite() *site {
	current := g.Site()
	if current == nil {
		return nil
	}
	s := g.latest.Load()
	if s == nil || s.Resolver != current {
		s = newSite(current)
		g.latest.Store(s)
	}
	return s
}

func addVary(header http.Header, result resolver.Result) {
	for _, name := range result.Vary {
		if !slices.Contains(header["Vary"], name) {
			header.Add("Vary", name)
		}
	}
}

func redirect(w http.ResponseWriter, location string, status int) {
	if status < 300 || status > 399 {
		status = http.StatusFound
	}
	w.Header()["Location"] = []string{location}
	w.WriteHeader(status)
}

func (g *gateway) handOn(w http.ResponseWriter, r *http.Request, v visit) error {
	path := v.result.Path
	if v.result.Kind != resolver.Missing { // whose path includes its path info
		path += v.result.PathInfo
	}
	if climbs(path) {
		return errClimbs
	}
	answer := &statuswriter.Writer{ResponseWriter: w}
	if v.site.conceals(path) {
		notFound(answer)
	} else {
		g.next(answer, withPath(r, path), v)
	}
	if answer.Status == http.StatusNotFound {
		v.result.Kind = resolver.Missing
	} else if v.result.Kind == resolver.Missing {
		v.result.Kind = resolver.Found
	}
	g.Observe(v.request, v.result)
	return nil
}

// withPath returns a shallow copy of r, since a handler must not change its own.
func withPath(r *http.Request, path string) *http.Request {
	r = r.WithContext(r.Context())
	r.URL = new(*r.URL)
	r.URL.Path, r.URL.RawPath = path, ""
	return r
}

// A refusal is an error that the client is told about.
type refusal struct {
	status int
	text   string
}

func (e *refusal) Error() string { return e.text }

var (
	errNotReady = &refusal{http.StatusServiceUnavailable, "The site is not loaded yet. Try again shortly."}
	errTooLong  = &refusal{http.StatusRequestURITooLong, "The address is too long."}
	errBadHost  = &refusal{http.StatusBadRequest, "The request has no valid host and port."}
	errBadPath  = &refusal{http.StatusBadRequest, "The request has no valid path."}
	errClimbs   = &refusal{http.StatusBadRequest, `A path may not have a ".." segment.`}
)

func (g *gateway) fail(w http.ResponseWriter, err error) {
	if refused, ok := errors.AsType[*refusal](err); ok {
		http.Error(w, refused.text, refused.status)
	} else if errors.Is(err, resolver.ErrUnsafeRedirect) {
		http.Error(w, "This address would redirect to another site.", http.StatusBadRequest)
	} else {
		g.Log.Error("a request could not be resolved", "error", err)
		http.Error(w, "This address could not be resolved.", http.StatusInternalServerError)
	}
}

func notFound(w http.ResponseWriter) {
	http.Error(w, "There is nothing at this address.", http.StatusNotFound)
}
