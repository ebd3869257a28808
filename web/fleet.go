package web

import (
	"time"

	"github.com/waymark/waymark/views"
)

func (s *Server) fleetRoutes() []route {
	return []route{{"GET /traffic/gateways", viewers, s.showFleet}}
}

func (s *Server) showFleet(v *visit) error {
	page := views.FleetPage{Publishing: s.fleet != nil, Revision: v.state.Revision}
	if s.fleet == nil {
		return v.render(page)
	}
	fleet := s.fleet()
	page.Fault = fleet.Fault
	for _, f := range fleet.Followers {
		page.Rows = append(page.Rows, views.FleetRow{
			Name: f.Name, Environment: f.Environment, Fault: f.Fault, Silence: time.Since(f.Heard),
			Ready: f.Ready, Stopped: f.Stopped, Comparable: f.Comparable,
			Revision: f.Revision, Behind: page.Revision - min(f.Revision, page.Revision),
		})
	}
	return v.render(page)
}
