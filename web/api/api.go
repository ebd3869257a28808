// Package api serves the JSON API, the health check and the metrics.
//
// A handler reads from one state of the store, writes only through package
// policy, and returns its error. Signing in by bearer token, and turning an
// error into a problem document, each happen in one place around it. Cookies
// count for nothing here, so another site cannot borrow a browser's session.
//
// [Resolve], [Map], [Find] and [Check] give the same answers without HTTP, for the command line.
package api

import (
	"cmp"
	"log/slog"
	"net/http"
	"strings"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/findings"
	"github.com/waymark/waymark/web/internal/monitor"
	"github.com/waymark/waymark/web/internal/shorturls"
	"github.com/waymark/waymark/web/internal/upload"
	"github.com/waymark/waymark/web/internal/usage"
)

type server struct {
	store  *store.Store
	policy *policy.Policy
	log    *slog.Logger

	importer  *upload.Importer
	findings  *findings.Cache
	shortURLs *shorturls.Cache
	fleet     func() Fleet
	metrics   http.Handler
	document  document
	usage     *usage.Index
}

// A handler writes nothing if it returns an error.
type handler func(http.ResponseWriter, *http.Request) error

type route struct {
	method, path string
	handle       handler
}

// routes is the route table. Each line also has an entry in [operations].
func (s *server) routes() []route {
	return append([]route{
		{http.MethodGet, "/healthz", health},
		{http.MethodGet, "/metrics", s.signedIn(s.getMetrics)},
		{http.MethodGet, "/api/v1/openapi.json", s.getOpenAPI},
		{http.MethodGet, "/api/v1/gateways", s.signedIn(s.getGateways)},
		{http.MethodGet, "/api/v1/resolve", s.signedIn(s.getResolve)},
		{http.MethodGet, "/api/v1/map", s.signedIn(s.getMap)},
		{http.MethodGet, "/api/v1/nodes/{path...}", s.signedIn(s.getNode)},
		{http.MethodGet, "/api/v1/find", s.signedIn(s.getFind)},
		{http.MethodPost, "/api/v1/changes", s.signedIn(s.postChange)},
		{http.MethodGet, "/api/v1/environments", s.signedIn(s.getEnvironments)},
		{http.MethodGet, "/api/v1/hosts", s.signedIn(s.getHosts)},
		{http.MethodGet, "/api/v1/findings", s.signedIn(s.getFindings)},
		{http.MethodGet, "/api/v1/short-urls", s.signedIn(s.getShortURLs)},
		{http.MethodPost, "/api/v1/short-urls", s.signedIn(s.postShortURL)},
		{http.MethodPost, "/api/v1/short-urls/edit", s.signedIn(s.editShortURLs)},
		{http.MethodGet, "/api/v1/revisions", s.signedIn(s.getRevisions)},
		{http.MethodGet, "/api/v1/revisions/{n}", s.signedIn(s.getRevision)},
		{http.MethodPost, "/api/v1/revisions/{n}/revert", s.signedIn(s.postRevert)},
		{http.MethodGet, "/api/v1/checks", s.signedIn(s.getChecks)},
		{http.MethodPost, "/api/v1/checks/run", s.signedIn(s.runChecks)},
		{http.MethodGet, "/api/v1/traffic", s.signedIn(s.getTraffic)},
		{http.MethodPost, "/api/v1/import", s.signedIn(s.postImport)},
		{http.MethodGet, "/api/v1/export", s.signedIn(s.getExport)},
		{http.MethodGet, "/api/v1/backup", s.signedIn(s.getBackup)},
	}, s.peopleRoutes()...)
}

// Config says what the API serves. Only Store and Policy are required.
type Config struct {
	Store   *store.Store
	Policy  *policy.Policy
	Log     *slog.Logger // nil means [slog.Default]
	Fleet   func() Fleet // nil if nothing is published to gateways
	Metrics http.Handler // answers /metrics

	// The console shares its caches and its importer through these, so that
	// their bounds on memory hold for the whole process. Others leave them nil.
	Findings  *findings.Cache
	ShortURLs *shorturls.Cache
	Importer  *upload.Importer
	Usage     *usage.Index
}

// New returns the routes of /healthz, /metrics and everything below /api/.
func New(c Config) *http.ServeMux {
	s := &server{
		store: c.Store, policy: c.Policy, log: cmp.Or(c.Log, slog.Default()), fleet: c.Fleet, metrics: c.Metrics,
		importer:  cmp.Or(c.Importer, upload.NewImporter(c.Store, c.Policy)),
		usage:     cmp.Or(c.Usage, new(usage.Index)),
		findings:  cmp.Or(c.Findings, findings.NewCache(c.Store)),
		shortURLs: cmp.Or(c.ShortURLs, shorturls.NewCache(c.Store)),
	}
	s.document = describe(s.routes(), operations())
	mux := http.NewServeMux()
	methods := map[string][]string{}
	for _, r := range s.routes() {
		mux.Handle(r.method+" "+r.path, s.serve(r.handle))
		methods[r.path] = append(methods[r.path], r.method)
	}
	for path, allowed := range methods {
		mux.Handle(path, s.serve(wrongMethod(strings.Join(allowed, ", "))))
	}
	mux.Handle("/", s.serve(unknownRoute))
	return mux
}

func (s *server) serve(handle handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Cache-Control", "no-store")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		if err := handle(w, r); err != nil {
			s.writeProblem(w, r, err)
		}
	})
}

// signedIn lets through only a request with a live token, and says whose it is.
func (s *server) signedIn(handle func(http.ResponseWriter, *http.Request, store.User) error) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
		if !strings.EqualFold(scheme, "Bearer") {
			return store.Errorf(store.Unauthenticated, `send the header "Authorization: Bearer TOKEN", with a token from waymark token add`)
		}
		user, err := s.store.TokenUser(strings.TrimSpace(token))
		if err != nil {
			return err
		}
		monitor.Identify(r, user.Name)
		return handle(w, r, user)
	}
}

type healthAnswer struct {
	Status string `json:"status"`
}

func health(w http.ResponseWriter, _ *http.Request) error {
	return writeJSON(w, healthAnswer{"ok"})
}

func (s *server) getMetrics(w http.ResponseWriter, r *http.Request, _ store.User) error {
	if _, err := readQuery(r); err != nil {
		return err
	}
	if s.metrics == nil {
		return store.Errorf(store.NotFound, "this server keeps no metrics")
	}
	s.metrics.ServeHTTP(w, r)
	return nil
}

func wrongMethod(allowed string) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		w.Header().Set("Allow", allowed)
		return store.Errorf(methodNotAllowed, "this address does not take %.20s: use %s", r.Method, allowed)
	}
}

func unknownRoute(_ http.ResponseWriter, r *http.Request) error {
	return store.Errorf(store.NotFound, "the API has nothing at %.200s: /api/v1/openapi.json lists its addresses", r.URL.Path)
}
