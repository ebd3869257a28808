// Package monitor tells operators what a server does: as Prometheus metrics,
// and as a log line for each change and each refused request.
//
// Labels come from the route table and from fixed sets, so no client can add a
// series. The log names routes and users, but never a path, a query, a header
// or a body, since secrets travel in those.
package monitor

import (
	"log/slog"
	"net/http"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/metrics"
)

// A Monitor watches one server. It is safe for concurrent use.
type Monitor struct {
	log         *slog.Logger
	registry    *metrics.Registry
	unsubscribe func()

	requests       *prometheus.CounterVec
	durations      *prometheus.HistogramVec
	commitFailures prometheus.Counter
	signInFailures prometheus.Counter
}

// New returns a Monitor that follows the store's writes until it is closed.
func New(st *store.Store, log *slog.Logger) *Monitor {
	registry := metrics.NewRegistry(func() uint64 { return st.State().Revision })
	add := promauto.With(registry)
	labels := []string{"route", "status"}
	m := &Monitor{
		log:      log,
		registry: registry,
		requests: add.NewCounterVec(prometheus.CounterOpts{
			Name: "waymark_http_requests_total",
			Help: "Requests to the console and the API.",
		}, labels),
		durations: add.NewHistogramVec(prometheus.HistogramOpts{
			Name:    "waymark_http_request_duration_seconds",
			Help:    "How long the console and the API took to answer.",
			Buckets: []float64{0.001, 0.005, 0.025, 0.1, 0.25, 1, 5, 30},
		}, labels),
		commitFailures: add.NewCounter(prometheus.CounterOpts{
			Name: "waymark_commit_failures_total",
			Help: "Accepted changes that could not be saved.",
		}),
		signInFailures: add.NewCounter(prometheus.CounterOpts{
			Name: "waymark_sign_in_failures_total",
			Help: "Sign-ins that were refused.",
		}),
	}
	m.unsubscribe = st.Subscribe(m)
	return m
}

// Close stops following the store.
func (m *Monitor) Close() { m.unsubscribe() }

// Metrics returns the handler that Prometheus scrapes.
func (m *Monitor) Metrics() http.Handler { return m.registry.Handler() }

// GatewayAnswered counts a request that the gateway resolved.
func (m *Monitor) GatewayAnswered(kind resolver.Kind) { m.registry.GatewayAnswered(kind) }

// SignInFailed counts a refused sign-in.
func (m *Monitor) SignInFailed() { m.signInFailures.Inc() }

// Saved implements [store.Watcher].
func (m *Monitor) Saved(revision uint64, change store.Change) {
	m.log.Info("revision saved",
		"revision", revision, "user", change.Author, "operations", len(change.Ops), "forced", change.Forced)
}

// SaveFailed implements [store.Watcher]. It logs nothing: the code that made the
// change gets the error, and logs it.
func (m *Monitor) SaveFailed() { m.commitFailures.Inc() }

// Audited implements [store.Watcher].
func (m *Monitor) Audited(entry store.AuditEntry) {
	changed := slog.String("account", entry.User)
	if entry.Group != "" {
		changed = slog.String("group", entry.Group)
	}
	m.log.Info("people changed", "action", entry.Action, "user", entry.Actor, changed)
}
