package web

import (
	"time"

	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/api"
)

// A Fleet is the gateways that follow the console from other processes.
type Fleet = api.Fleet

// A Follower is a gateway as it last reported itself.
type Follower = api.Follower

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
