package main

import (
	"encoding/json"
	"net/http"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"github.com/waymark/waymark/cmd/waymark/internal/fleet"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/web/metrics"
)

// A gatewayStatus is what --status-listen serves.
type gatewayStatus struct {
	http.ServeMux
	follower *fleet.Follower
	registry *metrics.Registry
}

func newGatewayStatus(follower *fleet.Follower) *gatewayStatus {
	registry := metrics.NewRegistry(func() uint64 { return follower.Status().Revision })
	s := &gatewayStatus{follower: follower, registry: registry}
	promauto.With(registry).NewGaugeFunc(prometheus.GaugeOpts{
		Name: "waymark_gateway_following",
		Help: "1 while the gateway serves and can follow the console.",
	}, s.following)
	s.Handle("GET /metrics", registry.Handler())
	s.HandleFunc("GET /healthz", s.health)
	return s
}

func (s *gatewayStatus) following() float64 {
	if status := s.follower.Status(); status.Ready && status.Fault == "" {
		return 1
	}
	return 0
}

// observe counts a request, for the console and for the metrics.
func (s *gatewayStatus) observe(request resolver.Request, result resolver.Result) {
	s.follower.Observe(request, result)
	s.registry.GatewayAnswered(result.Kind)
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
