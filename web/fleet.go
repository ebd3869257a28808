package web

import (
	"time"

	"github.com/waymark/waymark/views"
)

// A Fleet is the gateways that follow the console from other processes.
type Fleet struct {
	Followers []Follower
	Fault     string // why revisions are not being published, if they are not
}

// A Follower is a gateway as it last reported itself.
type Follower struct {
	Name, Environment string
	Heard             time.Time
	Ready, Stopped    bool
	Revision          uint64
	// Comparable says that Revision came from this run of the console. After a
	// restore from a backup, an earlier run's number can mean other content.
	Comparable bool
	Fault      string
}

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
