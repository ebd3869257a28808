// Package monitor tells operators what a server does: as Prometheus metrics,
// and as a log line for each change and each refusal.
//
// Labels come from the route table and from fixed sets, so no client can add a
// series. The log names routes and users, but never a path, a query, a header
// or a body, since secrets travel in those.
package monitor

import (
	"log/slog"
	"net/http"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// A Monitor watches one server. It is safe for concurrent use.
type Monitor struct {
	log      *slog.Logger
	registry *prometheus.Registry

	requests       *prometheus.CounterVec
	durations      *prometheus.HistogramVec
	gatewayAnswers map[resolver.Kind]prometheus.Counter
	commitFailures prometheus.Counter
	signInFailures prometheus.Counter
}

// New returns a Monitor that has become the store's watcher.
func New(st *store.Store, log *slog.Logger) *Monitor {
	m := &Monitor{log: log, registry: prometheus.NewRegistry(), gatewayAnswers: map[resolver.Kind]prometheus.Counter{}}
	m.registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	add, byRoute := promauto.With(m.registry), []string{"route", "status"}
	m.requests = add.NewCounterVec(prometheus.CounterOpts{Name: "waymark_http_requests_total", Help: "Requests to the console and the API."}, byRoute)
	m.durations = add.NewHistogramVec(prometheus.HistogramOpts{
		Name: "waymark_http_request_duration_seconds", Help: "How long the console and the API took to answer.",
		Buckets: []float64{0.001, 0.005, 0.025, 0.1, 0.25, 1, 5, 30},
	}, byRoute)
	m.commitFailures = add.NewCounter(prometheus.CounterOpts{Name: "waymark_commit_failures_total", Help: "Accepted changes that could not be saved."})
	m.signInFailures = add.NewCounter(prometheus.CounterOpts{Name: "waymark_sign_in_failures_total", Help: "Sign-ins that were refused."})
	add.NewGaugeFunc(prometheus.GaugeOpts{Name: "waymark_revision", Help: "The current revision."}, func() float64 { return float64(st.State().Revision) })

	// The gateway is spared a search by label for each request.
	answers := add.NewCounterVec(prometheus.CounterOpts{Name: "waymark_gateway_answers_total", Help: "Requests that the gateway resolved."}, []string{"kind"})
	for _, kind := range []resolver.Kind{resolver.Found, resolver.Missing, resolver.Redirect, resolver.Star} {
		m.gatewayAnswers[kind] = answers.WithLabelValues(string(kind))
	}
	st.Watch(m)
	return m
}

// Metrics returns the handler that Prometheus scrapes.
func (m *Monitor) Metrics() http.Handler {
	return promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{})
}

// GatewayAnswered counts an answer of the gateway.
func (m *Monitor) GatewayAnswered(kind resolver.Kind) {
	if counter, ok := m.gatewayAnswers[kind]; ok {
		counter.Inc()
	}
}

// SignInFailed counts a refused sign-in.
func (m *Monitor) SignInFailed() { m.signInFailures.Inc() }

// Saved implements [store.Watcher].
func (m *Monitor) Saved(revision uint64, change store.Change) {
	m.log.Info("revision saved", "revision", revision, "user", change.Author, "operations", len(change.Ops), "forced", change.Forced)
}

// SaveFailed implements [store.Watcher]. Whoever made the change gets the cause.
func (m *Monitor) SaveFailed() { m.commitFailures.Inc() }

// Audited implements [store.Watcher].
func (m *Monitor) Audited(entry store.AuditEntry) {
	subject := slog.String("account", entry.User)
	if entry.Group != "" {
		subject = slog.String("group", entry.Group)
	}
	m.log.Info("people changed", "action", entry.Action, "user", entry.Actor, subject)
}
