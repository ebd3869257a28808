package web

import "github.com/waymark/waymark/resolver"

// CountGatewayAnswer adds to /metrics an answer of a gateway in this process.
// It takes no lock.
func (s *Server) CountGatewayAnswer(kind resolver.Kind) { s.monitor.GatewayAnswered(kind) }
