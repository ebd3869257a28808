// Package web serves the console, and mounts the JSON API beside it.
//
// One table (routes.go) lists every route with the role that it needs. A
// handler receives a visit: the request, its user, and one snapshot of the
// store that holds for the whole answer. It renders a view, redirects, or
// returns an error, which errors.go turns into a page. Handlers write only
// through the policy, which has the last word on who may change what.
package web

import (
	"cmp"
	"crypto/rand"
	"errors"
	"log/slog"
	"net/http"
	"net/netip"
	"time"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/static"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/api"
	"github.com/waymark/waymark/web/internal/findings"
	"github.com/waymark/waymark/web/internal/forwarded"
	"github.com/waymark/waymark/web/internal/hostgraph"
	"github.com/waymark/waymark/web/internal/monitor"
	"github.com/waymark/waymark/web/internal/shorturls"
	"github.com/waymark/waymark/web/internal/upload"
	"github.com/waymark/waymark/web/internal/usage"
)

// Config is what a Server is made from.
type Config struct {
	Store  *store.Store
	Policy *policy.Policy
	Log    *slog.Logger // slog.Default() if nil

	PublicURL      PublicURL
	TrustedProxies []netip.Prefix // whose X-Forwarded-For, -Host and -Proto are believed
	SignOn         SignOn

	Fleet func() api.Fleet // nil if the console publishes to no gateways
}

// A Server is an [http.Handler] for the console, /api/, /healthz and /metrics.
// It is safe for concurrent use.
type Server struct {
	store   *store.Store
	policy  *policy.Policy
	log     *slog.Logger
	fleet   func() api.Fleet
	monitor *monitor.Monitor

	mux          *http.ServeMux
	publicURL    PublicURL
	proxies      forwarded.Proxies
	crossOrigin  *http.CrossOriginProtection
	cookies      cookies
	signIns      *signInThrottle
	signOn       *identityProvider // nil without single sign-on
	setUpToken   string
	recent       recentTries
	usage        usage.Index
	hostGraphs   hostgraph.Cache
	uploads      *upload.Jobs
	jobPatience  time.Duration // how long a request waits for an import before it shows progress
	findings     *findings.Cache
	shortURLs    *shorturls.Cache
	lintPatience time.Duration // how long Problems or Short URLs waits before it says that it is working
	previewTime  time.Duration // for each half of a preview: the dry run, and the comparison
}

// New returns a Server. Once it has stopped serving, the caller closes it and then the store.
func New(c Config) (*Server, error) {
	if c.Store == nil || c.Policy == nil {
		return nil, errors.New("web: Config needs a Store and a Policy")
	}
	s := &Server{
		store:        c.Store,
		policy:       c.Policy,
		log:          cmp.Or(c.Log, slog.Default()),
		fleet:        c.Fleet,
		mux:          http.NewServeMux(),
		publicURL:    c.PublicURL,
		proxies:      c.TrustedProxies,
		crossOrigin:  http.NewCrossOriginProtection(),
		cookies:      newCookies(c.Store.CookieKey()),
		signIns:      newSignInThrottle(),
		signOn:       newIdentityProvider(c.SignOn),
		setUpToken:   rand.Text(),
		previewTime:  defaultPreviewTime,
		uploads:      upload.NewJobs(upload.NewImporter(c.Store, c.Policy)),
		jobPatience:  time.Second,
		findings:     findings.NewCache(c.Store),
		shortURLs:    shorturls.NewCache(c.Store),
		lintPatience: time.Second / 2,
	}
	s.monitor = monitor.New(s.store, s.log)
	for _, r := range s.routes() {
		s.mux.Handle(r.pattern, s.serve(r))
	}
	s.mux.Handle("/", s.serve(route{role: anyone, handle: showNoSuchAddress}))
	s.mux.Handle(static.Prefix, static.Handler())
	jsonAPI := api.New(api.Config{
		Store: s.store, Policy: s.policy, Log: s.log,
		Findings: s.findings, ShortURLs: s.shortURLs, Fleet: s.fleet, Metrics: s.monitor.Metrics(),
	})
	s.mux.Handle("/api/", jsonAPI)
	s.mux.Handle("/healthz", jsonAPI)
	s.mux.Handle("/metrics", jsonAPI)
	return s, nil
}

// Close ends the work that the server does in the background.
func (s *Server) Close() {
	s.findings.Close()
	s.shortURLs.Close()
}

const contentSecurityPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; " +
	"connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"

// ServeHTTP implements [http.Handler].
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	h := w.Header()
	h.Set("Content-Security-Policy", contentSecurityPolicy)
	h.Set("X-Content-Type-Options", "nosniff")
	h.Set("Referrer-Policy", "same-origin")
	h.Set("Cache-Control", "no-store")
	if s.publicURL.scheme == "https" {
		h.Set("Strict-Transport-Security", "max-age=31536000")
	}
	s.monitor.Serve(s.mux, w, s.asSent(r))
}
