// Package metrics declares the Prometheus metrics that the console and a
// separate gateway both have, so that one dashboard serves both.
package metrics

import (
	"net/http"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/waymark/waymark/resolver"
)

// A Registry holds the shared metrics, and takes a program's own beside them.
// It is safe for concurrent use.
type Registry struct {
	*prometheus.Registry

	// gatewayAnswers spares the gateway a search by label for each request.
	gatewayAnswers map[resolver.Kind]prometheus.Counter
}

// NewRegistry returns a Registry with the metrics of the Go runtime, the process
// and the gateway. It calls revision on each scrape.
func NewRegistry(revision func() uint64) *Registry {
	r := &Registry{
		Registry:       prometheus.NewRegistry(),
		gatewayAnswers: map[resolver.Kind]prometheus.Counter{},
	}
	r.MustRegister(collectors.NewGoCollector())
	r.MustRegister(collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))

	add := promauto.With(r)
	add.NewGaugeFunc(prometheus.GaugeOpts{
		Name: "waymark_revision",
		Help: "The current revision.",
	}, func() float64 { return float64(revision()) })

	answers := add.NewCounterVec(prometheus.CounterOpts{
		Name: "waymark_gateway_answers_total",
		Help: "Requests that the gateway resolved.",
	}, []string{"kind"})
	for _, kind := range []resolver.Kind{resolver.Found, resolver.Missing, resolver.Redirect, resolver.Star} {
		r.gatewayAnswers[kind] = answers.WithLabelValues(string(kind))
	}
	return r
}

// GatewayAnswered counts a request that the gateway resolved.
func (r *Registry) GatewayAnswered(kind resolver.Kind) {
	if counter, ok := r.gatewayAnswers[kind]; ok {
		counter.Inc()
	}
}

// Handler returns the handler that Prometheus scrapes.
func (r *Registry) Handler() http.Handler {
	return promhttp.HandlerFor(r.Registry, promhttp.HandlerOpts{})
}
