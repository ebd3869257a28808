package main

import (
	"encoding/json"
	"net/http"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/waymark/waymark/cmd/waymark/internal/fleet"
	"github.com/waymark/waymark/resolver"
)

// A gatewayStatus is what --status-listen serves.
type gatewayStatus struct {
	http.ServeMux
	follower *fleet.Follower
	answers  map[resolver.Kind]prometheus.Counter
}

func newGatewayStatus(follower *fleet.Follower) *gatewayStatus {
	s := &gatewayStatus{follower: follower, answers: map[resolver.Kind]prometheus.Counter{}}
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector())
	registry.MustRegister(collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	add := promauto.With(registry)
	answers := add.NewCounterVec(prometheus.CounterOpts{
		Name: "waymark_gateway_answers_total",
		Help: "Requests that the gateway resolved.",
	}, []string{"kind"})
	for _, kind := range []resolver.Kind{resolver.Found, resolver.Missing, resolver.Redirect, resolver.Star} {
		s.answers[kind] = answers.WithLabelValues(string(kind))
	}
	add.NewGaugeFunc(prometheus.GaugeOpts{
		Name: "waymark_revision",
		Help: "The current revision.",
	}, func() float64 {
		return float64(follower.Status().Revision)
	})
	add.NewGaugeFunc(prometheus.GaugeOpts{
		Name: "waymark_gateway_following",
		Help: "1 while the gateway serves and can follow the console.",
	}, func() float64 {
		if status := follower.Status(); status.Ready && status.Fault == "" {
			return 1
		}
		return 0
	})
	s.Handle("GET /metrics", promhttp.HandlerFor(registry, promhttp.HandlerOpts{}))
	s.HandleFunc("GET /healthz", s.health)
	return s
}

// observe counts a request, for the console and for the metrics.
func (s *gatewayStatus) observe(request resolver.Request, result resolver.Result) {
	s.follower.Observe(request, result)
	if counter, ok := s.answers[result.Kind]; ok {
		counter.Inc()
	}
}

// health answers 200 whenever the gateway can serve. An outage of NATS is no
// reason for a load balancer to drop every gateway at once.
func (s *gatewayStatus) health(w http.ResponseWriter, _ *http.Request) {
	status := s.follower.Status()
	w.Header().Set("Content-Type", "application/json")
	if !status.Ready {
		w.WriteHeader(http.StatusServiceUnavailable)
	}
	_ = json.NewEncoder(w).Encode(status) // It fails only if the client has gone.
}
